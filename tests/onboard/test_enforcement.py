from math import inf

import numpy as np
import pytest

from hil.files.consists.consist import Consist, Vehicle
from hil.files.consists.report import consist_report
from hil.lab import direct
from hil.train.conditions import Conditions
from hil.train.train import Train
from onboard.ptc.braking.layout import Sensed
from onboard.ptc.braking.predictor import Predictor
from onboard.ptc.braking.stop import LONGEST_STOP_STEPS, NEVER_S
from onboard.ptc.enforcement import SAFE_SIGMAS, Enforcement, curve_of, slowed_at_ft
from onboard.ptc.targets import Target
from onboard.rules.profile import rules_of
from onboard.track.profile import Profile
from onboard.units import FPS_PER_MPH, FT_PER_MILE

RULES = rules_of("csx")

LONG_GRAIN, LONG_EMPTIES, LONG_MANIFEST, LONG_COAL = (
    pytest.param(name, marks=pytest.mark.long) for name in ("grain", "empties", "manifest", "coal")
)


@pytest.fixture
def line(write):
    """Something to obey at MP 10, whichever way the train comes."""

    def line(percent, direction, mph=None):
        sign = 1 if direction == "increasing" else -1
        slow = (
            f", {{ from_mp = {9.75 + sign / 4}, to_mp = {10.25 + sign / 4}, mph = {mph} }}"
            if mph
            else ""
        )
        text = f"""format = 1\nname = "x"\nfrom_mp = 0\nto_mp = 20
            grade = [{{ from_mp = 0, to_mp = 20, percent = {sign * percent} }}]
            speed = [{{ from_mp = 0, to_mp = 20, mph = 79 }}{slow}]
            signal = [{{ id = "S", mp = 10, direction = "{direction}" }}]"""
        start = {
            "territory": write("line.toml", text),
            "milepost": 10 - sign * 2.5,
            "direction": direction,
        }
        return start, f"head_mp {'>' if sign > 0 else '<'} 10"

    return line


@pytest.mark.parametrize(
    "consist", ["grain", LONG_EMPTIES, LONG_MANIFEST, "passenger", "light-engine", LONG_COAL]
)
@pytest.mark.parametrize(
    ("percent", "direction", "mph"), [(0, "increasing", 50), (-1.5, "decreasing", 25)]
)
async def test_an_unattended_train_is_warned_and_stopped_short(
    rig, line, consist, percent, direction, mph
):
    start, past = line(percent, direction)
    await rig.start(consist=consist, speed_mph=mph, seed=len(consist), **start)
    rig.signal("S", "stop")
    await rig.until("ptc_banner contains 'WARNING: BRAKING IN' and penalty == 0")
    await rig.until(f"speed_mph == 0 or {past}")
    assert rig["penalty"] == 1 and rig["speed_mph"] == 0
    assert abs(rig["head_mp"] - 10) * 5280 < (3200 if percent else 1200)


@pytest.mark.parametrize("consist", [LONG_GRAIN, LONG_EMPTIES, LONG_MANIFEST, "passenger"])
@pytest.mark.parametrize(
    ("percent", "direction", "mph"), [(0, "decreasing", 50), (-1.5, "increasing", 25)]
)
async def test_an_unattended_train_is_slowed_before_a_limit(
    rig, line, consist, percent, direction, mph
):
    start, past = line(percent, direction, mph=20)
    await rig.start(consist=consist, speed_mph=mph, **start)
    await rig.until(f"speed_mph == 0 or {past}")
    assert rig["penalty"] == 1 and rig["speed_mph"] <= 20


@pytest.mark.parametrize("consist", [LONG_GRAIN, LONG_EMPTIES, LONG_MANIFEST, "passenger"])
@pytest.mark.parametrize(("percent", "mph"), [(0, 45), (-1.5, 20)])
async def test_a_train_braked_on_the_warning_is_not_penalised(rig, line, consist, percent, mph):
    start, past = line(percent, "increasing")
    await rig.start(consist=consist, speed_mph=mph, **start)
    rig.signal("S", "stop")
    await rig.until("ptc_banner contains WARNING")
    rig.set(automatic=7)
    await rig.wait(20)
    rig.set(automatic=20)
    await rig.until(f"speed_mph == 0 or penalty == 1 or {past}")
    assert (rig["speed_mph"], rig["penalty"]) == (0, 0)


async def test_the_countdown_tells_the_truth(rig):
    await rig.start(consist="grain", milepost=7.5, speed_mph=45)
    rig.signal("E10", "stop")
    await rig.until("ptc_banner == 'WARNING: BRAKING IN 45 SEC'")
    assert await rig.until("penalty == 1") == pytest.approx(45, abs=2)


async def test_a_penalty_outlasts_the_signal_that_caused_it(rig):
    await rig.start(milepost=9.3, speed_mph=45)
    rig.signal("E10", "stop")
    await rig.until("penalty == 1")
    rig.signal("E10", "clear")
    rig.set(automatic="suppression")
    await rig.until("speed_mph == 0 or penalty == 0")
    assert rig["penalty"] == 1


async def test_a_signal_dropped_too_near_brings_the_emergency(rig):
    await rig.start(consist="grain", milepost=9.45, speed_mph=45)
    rig.signal("E10", "stop")
    await rig.until("emergency == 1", within_s=3)
    await rig.until("speed_mph == 0")
    assert rig["head_mp"] < 10


async def test_a_silent_wayside_is_a_stop_target_that_permission_lifts(rig):
    await rig.start(milepost=9.3, speed_mph=30)
    rig.fault("wayside_silent", id="E10")
    await rig.until("ptc_target == 'unknown signal E10'", within_s=3)
    await rig.until("ptc_prompt contains 'PASS THE STOP SIGNAL'")
    assert rig["head_mp"] < 10
    rig.press("RECEIVED", "CONFIRM")
    await rig.until("ptc_target == 'restricted speed'", within_s=3)


async def test_signals_follow_the_train_ahead(rig):
    await rig.start(milepost=9.0)
    rig.do(train={"id": "A", "milepost": 11.5, "speed_mph": 30, "length_ft": 1000})
    await rig.until("ptc_target == 'stop signal E10'", within_s=1)
    assert await rig.until("ptc_target == 'restricted speed'") == pytest.approx(83, abs=3)
    await rig.until("ptc_target == 'stop signal E14'", within_s=250)


@pytest.mark.parametrize("car", [5, 60])
async def test_a_closed_angle_cock_brings_the_emergency_before_a_limit(rig, line, car):
    start, past = line(0, "increasing", mph=25)
    await rig.start(consist="grain", speed_mph=50, **start)
    rig.fault("angle_cock_closed", car=car)
    await rig.until(f"speed_mph == 0 or {past}")
    assert rig["emergency"] == 1 and rig["speed_mph"] <= 30


async def test_a_penalty_that_cannot_hold_a_limit_brings_the_emergency(rig, line):
    start, _ = line(-1.5, "increasing", mph=20)
    await rig.start(consist="grain", speed_mph=20, **start | {"milepost": 10.1})
    rig.fault("angle_cock_closed", car=5)
    await rig.until("penalty == 1")
    await rig.until("emergency == 1", within_s=25)
    await rig.until("speed_mph == 0")


class Cab:
    """An invented train of hoppers and its predictor, with no wires between them."""

    def __init__(self, cars=100, mph=30.0, percent=0.0, remote=False):
        unit, car = ("ac4400", 210, 73, 6), Vehicle("hopper", 143, 53, 4, None)
        rear = [Vehicle(*unit, "remote")] * remote
        consist = Consist((Vehicle(*unit, "lead"), Vehicle(*unit, "trail"), *[car] * cars, *rear))
        profile, report = Profile.constant(percent), consist_report(consist)
        self.train = Train(consist, Conditions(speed_mph=mph), profile, 20)
        self.train.drive.reverser = 1
        self.predictor = Predictor(report.blocks, report.train_type, profile)
        self.predictor.observe(0.0, direct.sensed_on(self.train), 1)

    def run(self, seconds, every_s=1.0):
        for _ in range(round(seconds / every_s)):
            self.train.run(every_s)
            self.predictor.observe(every_s, direct.sensed_on(self.train), 1)

    def predicted_ft(self, emergency_in_s=NEVER_S, sigmas=0.0):
        return self.predictor.path(0.0, emergency_in_s, sigmas)[-1, 0]

    def penalty_ft(self):
        """The furthest that the train gets."""
        train, from_ft, reached_ft = self.train, self.train.gauges.forward_ft, []
        direct.penalty(train)
        for _ in range(240):
            train.run(1)
            reached_ft.append(train.gauges.forward_ft - from_ft)
        return max(reached_ft)


@pytest.mark.parametrize("released_s", [1, 4, 12])
def test_a_release_that_is_still_travelling_is_allowed_for(released_s):
    cab = Cab(mph=25, percent=-0.5)
    direct.reduce(cab.train, 12)
    cab.run(40)
    held_ft = cab.predicted_ft()
    direct.reduce(cab.train, 0)
    cab.run(released_s)
    assert held_ft < cab.penalty_ft() < cab.predicted_ft(sigmas=SAFE_SIGMAS)


def test_a_stop_is_not_final_while_the_brakes_release():
    cab = Cab(mph=10, percent=-1)
    direct.full_service(cab.train)
    while cab.train.gauges.speed_mph > 2.5:
        cab.run(1)
    direct.reduce(cab.train, 0)
    cab.run(1)
    speeds_fps = cab.predictor.path(60.0)[:, 1]
    assert speeds_fps[:10].min() == 0 and speeds_fps[10:].max() > 5


def test_unlinked_remotes_are_taken_to_pull_on():
    cab = Cab(mph=15, remote=True)
    cab.train.drive.throttle = cab.train.drive.remote_throttle = 8
    cab.run(30)
    linked_ft = cab.predicted_ft(sigmas=SAFE_SIGMAS)
    cab.train.groups["linked"][1:] = False
    cab.run(1)
    assert linked_ft < cab.penalty_ft() < cab.predicted_ft(sigmas=SAFE_SIGMAS)


@pytest.mark.parametrize("cars", [10, 100, 180])
@pytest.mark.parametrize("closed", [False, True])
def test_the_rear_shows_whether_the_pipe_is_blocked(cars, closed):
    cab, blocked = Cab(cars), []
    if closed:
        cab.train.pipework.closed_cocks.add(cars // 2)
        cab.train.pipework.refit()
    direct.full_service(cab.train)
    for _ in range(35):
        cab.run(1)
        blocked.append(cab.predictor.pipe_blocked)
    assert any(blocked) == closed


@pytest.mark.parametrize("every_s", [0.05, 0.25])
def test_the_prediction_does_not_depend_on_how_often_the_train_is_read(every_s):
    often, seldom = Cab(), Cab()
    for cab, step_s in ((often, every_s), (seldom, 1.0)):
        cab.run(5, step_s)
        direct.reduce(cab.train, 12)
        cab.run(20, step_s)
    often.predictor.observe(0.0, often.predictor.sensed, 1)
    assert often.predicted_ft(sigmas=3.0) == pytest.approx(seldom.predicted_ft(sigmas=3.0), 0.03)


def test_the_longest_train_may_creep_to_within_100_ft():
    cab = Cab(cars=180, mph=1)
    assert 30 < cab.predicted_ft(0.0, SAFE_SIGMAS) < 80


def test_power_that_is_building_lengthens_the_stop():
    building, steady = Cab(cars=5, mph=3), Cab(cars=5, mph=3)
    building.train.drive.throttle = 8
    building.run(2, 0.25)
    for _ in range(2):
        steady.predictor.observe(10.0, building.predictor.sensed, 1)
    assert building.predicted_ft(0.0) == pytest.approx(steady.predicted_ft(0.0), abs=3)
    assert building.predictor.path(3.0)[-1, 0] > steady.predictor.path(3.0)[-1, 0] + 10


class Ruler:
    """An invented predictor, in round figures: from 50 ft/s a penalty takes 2,000 ft.

    An emergency takes 1,500 ft. Each standard deviation adds 10 ft.
    """

    pipe_blocked, steps = False, 2

    def __init__(self, **sensed):
        self.sensed = Sensed(**{"speed_fps": 50.0, "er_psi": 90.0} | sensed)

    def path(self, penalty_in_s=0.0, emergency_in_s=NEVER_S, sigmas=0.0):
        fps = self.sensed.speed_fps
        feet = min(fps * (penalty_in_s + 40), fps * (emergency_in_s + 30)) + 10 * sigmas
        return np.linspace((0, fps), (feet, 0), self.steps)


def reviewed(predictor, room_ft, mph=0, freight=True):
    enforcement = Enforcement(predictor, RULES, freight)
    enforcement.review(100.0, [Target(room_ft / FT_PER_MILE, mph, "T")], 1)
    return enforcement


def applied(enforcement):
    return "emergency" if enforcement.emergency else "penalty" if enforcement.penalty else None


@pytest.mark.parametrize(
    ("room_ft", "brake"),
    [(2039, None), (2037, "penalty"), (1589, "penalty"), (1587, "emergency"), (-5, "emergency")],
)
def test_a_new_stop_target_gets_the_brake_that_it_needs_in_the_same_review(room_ft, brake):
    assert applied(reviewed(Ruler(), room_ft)) == brake


@pytest.mark.parametrize(("room_ft", "due_s"), [(2538, 110), (5037, 159.98), (5039, inf)])
def test_the_penalty_falls_due_when_the_room_runs_out(room_ft, due_s):
    assert reviewed(Ruler(), room_ft).due_s == pytest.approx(due_s)


def test_a_penalty_falls_due_between_reviews():
    enforcement = reviewed(Ruler(), 2063)
    enforcement.tick(100.45)
    assert enforcement.warning and applied(enforcement) is None
    enforcement.tick(100.55)
    assert enforcement.warning is None and applied(enforcement) == "penalty"
    enforcement.release()
    assert applied(enforcement) is None


@pytest.mark.parametrize("braking", [{"penalty": True}, {"er_psi": 64.0}])
@pytest.mark.parametrize(
    ("room_ft", "mph", "brake"),
    [
        (1589, 0, None),
        (1587, 0, "emergency"),
        (422, 20, None),
        (420, 20, "emergency"),
        (-5, 30, None),
    ],
)
def test_a_full_application_is_followed_by_an_emergency_at_the_last(braking, room_ft, mph, brake):
    assert applied(reviewed(Ruler(**braking), room_ft, mph)) == brake


@pytest.mark.parametrize(("room_ft", "brake"), [(840, None), (838, "penalty"), (420, "emergency")])
def test_a_penalty_aims_at_a_limit_and_an_emergency_at_its_margin(room_ft, brake):
    assert applied(reviewed(Ruler(), room_ft, mph=20)) == brake


@pytest.mark.parametrize("trouble", [{"pipe_blocked": True}, {"steps": LONGEST_STOP_STEPS}])
def test_any_penalty_that_will_not_stop_the_train_asks_for_an_emergency(trouble):
    predictor = Ruler(penalty=True)
    enforcement = reviewed(predictor, 9000)
    assert not enforcement.emergency
    vars(predictor).update(trouble)
    enforcement.review(101.0, [], 1)
    assert enforcement.emergency
    predictor.sensed.penalty = False
    enforcement.review(102.0, [], 1)
    assert not enforcement.emergency


@pytest.mark.parametrize(
    ("cab", "room_ft", "brake"),
    [
        ({}, 100, None),
        ({"effort_klb": 1}, 3037, "penalty"),
        ({"effort_klb": 1}, 3039, None),
        ({"bail": True}, 3037, "penalty"),
    ],
)
def test_a_penalty_ends_the_power_and_the_bail_in_an_emergency(cab, room_ft, brake):
    assert applied(reviewed(Ruler(emergency=True, **cab), room_ft)) == brake


@pytest.mark.parametrize("freight", [True, False])
@pytest.mark.parametrize(("fps", "brake"), [(0.0, None), (0.01, "emergency")])
def test_any_speed_above_zero_is_reviewed(freight, fps, brake):
    assert applied(reviewed(Ruler(speed_fps=fps), 10, freight=freight)) == brake


@pytest.mark.parametrize(
    ("mph", "room_ft", "freight", "managed"),
    [(9, 999, True, True), (9.6, 999, True, False), (9, 1001, True, False), (9, 999, False, False)],
)
def test_a_slow_freight_near_a_stop_is_told_its_room(mph, room_ft, freight, managed):
    enforcement = reviewed(Ruler(speed_fps=mph * FPS_PER_MPH), room_ft, freight=freight)
    assert enforcement.emergency_in_ft == (pytest.approx(565) if managed else None)


def test_a_train_that_will_stop_short_by_itself_is_told_its_room_and_nothing_falls_due():
    predictor = Ruler(speed_fps=1.0)
    predictor.path = lambda *_: np.array([[0, 1.0], [60, 0]])
    enforcement = reviewed(predictor, 100)
    assert enforcement.warning and enforcement.due_s == inf
    assert enforcement.emergency_in_ft == pytest.approx(40)


def test_the_curve_ends_where_the_penalty_is_due():
    curve = curve_of(Ruler(), RULES)
    assert (curve.stopping_ft, curve.warning_ft, curve.path[-1, 0]) == (2038, 5038, 2038)
    assert curve_of(Ruler(penalty=True), RULES).warning_ft == 2025
    assert curve_of(Ruler(speed_fps=0.0), RULES).warning_ft == 0


@pytest.mark.parametrize(("fps", "feet"), [(25, 150), (31, -100), (5, 200)])
def test_a_path_is_slowed_where_it_last_falls_to_the_speed(fps, feet):
    assert slowed_at_ft(np.array([[0, 10], [100, 30], [200, 20.0]]), fps) == feet
