"""The rules of coupling, cutting away and leaving: a run that breaks each, and one that keeps it.

Every consist and line here is invented.
"""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hil.examiner.check import CHECKS
from hil.examiner.examiner import Examiner
from hil.examiner.live import LiveExaminer
from hil.files.consists.switched import makeup_words
from hil.files.scenario.actions import GroundWork
from hil.files.scenario.loading import checked_step, scenario_from
from hil.railroad.switching_calls import Call, words
from hil.recording.debrief import debrief_of
from hil.recording.recorder import Recorder
from hil.run.run import virtual_run
from hil.switching import acts
from onboard.events import Event
from onboard.units import FT_PER_MILE
from tests.hil.examiner.test_examiner import STAND, beginning, event, examined

long = pytest.mark.long
FILES = "coupling", "uncoupling", "leaving"
ON_THE_GROUND = {
    *(name for name, each in CHECKS.items() if each.test.__module__.split(".")[-1] in FILES),
    *("separation_not_reported", "stall_not_reported", "cut_out_brake_not_reported"),
}
THREE_STEP = {"independent": 1, "throttle": 0, "reverser": "neutral"}
ENGINE, CARS, HEAVY = "sd40,1,190,70,,", "boxcar,4,100,50,,", "gondola,20,130,50,,"
HELPER = "sd40,1,190,70,helper,"


class Job:
    """The cab stands at MP 5, facing up the line. A `cut` is 3 ft behind the train."""

    def __init__(self, folder, train=(ENGINE, CARS), cut=(), grade=0, observers=(), **keys):
        def length_miles(rows):
            return sum(int(e.split(",")[1]) * int(e.split(",")[3]) for e in rows) / FT_PER_MILE

        for name, rows in ("train", train), ("cut", cut):
            lines = "kind,count,tons,length_ft,role,equipment", *rows
            (folder / f"{name}.csv").write_text("\n".join(lines))
        (folder / "line.toml").write_text(
            'format = 1\nname = "Invented"\nfrom_mp = 0.0\nto_mp = 20.0\n'
            f"grade = [{{ from_mp = 0.0, to_mp = 20.0, percent = {grade} }}]\n"
        )
        at_mp = 5 - length_miles([*train, *cut]) - 3 / FT_PER_MILE
        standing = {"id": "C1", "consist": "cut.csv", "milepost": at_mp, "hand_brakes": 2}
        start = {"milepost": 5, "ptc": "cut_out", "set": THREE_STEP} | keys.pop("start", {})
        cuts = [standing | keys.pop("standing", {})] if cut else []
        self.scenario = scenario_from(
            {"format": 1, "territory": "line.toml", "consist": "train.csv", "duration_s": 20_000}
            | {"start": start, "cut": cuts, **keys},
            folder,
        )
        self.live = LiveExaminer(self.scenario)
        self.run = virtual_run(
            self.scenario, self.live, *observers, hands_off="engineer" not in keys
        )
        self.world = self.run.world
        self.wait(2)

    def do(self, wait_s=2, **keys):
        self.run.script.do(checked_step(keys, self.scenario), by_hand=True)
        self.wait(wait_s)

    def set(self, wait_s=2, **handles):
        self.do(wait_s, set=handles)

    def ground(self, **work):
        self.world.work(GroundWork(**work))
        self.wait(2)
        assert not self.said("not_done")

    def wait(self, seconds):
        for _ in range(seconds):
            if self.world.cycles % 200 == 0:
                self.world.press_alerter()
            self.run.advance(1)

    def until(self, holds, most_s=900):
        for _ in range(most_s):
            if holds():
                return
            self.wait(1)
        raise AssertionError(self.run.events[-8:])

    def said(self, kind):
        return [each.text for each in self.run.events if each.kind == kind]

    @property
    def mph(self):
        return abs(self.world.train.gauges.speed_mph)

    def stop(self):
        self.set(0, throttle=0, independent=1)
        self.until(lambda: self.mph < 0.05)
        self.set(**THREE_STEP)

    def couple(self, stretch=True):
        cars = self.world.train.consist.cars
        self.set(0, reverser="reverse", independent=0, throttle=1, automatic="release")
        self.until(lambda: self.world.train.consist.cars != cars)
        self.stop()
        if stretch:
            self.set(3, reverser="forward", throttle=1, independent=0.3)
            self.stop()

    def cut_in(self, car, reduction="full_service"):
        self.set(15, automatic=reduction)
        joint = {"couple_hose_behind": car, "open_cock_behind": car, "open_cock_ahead": car + 1}
        self.ground(**joint, slowly=True)

    def cut_off(self, car, hand_brakes=1, reduction="full_service", **more):
        self.set(15, automatic=reduction)
        self.world.train.bodies["coupler_n"] = 0  # the slack is given
        self.ground(close_cock_behind=car, uncouple_behind=car, leave_as="L", **more)
        self.ground(cut="L", hand_brakes=hand_brakes)

    def draw_away(self, feet=120, notch=2):
        from_ft = self.world.train.gauges.run_ft
        self.set(0, automatic="release", reverser="forward", throttle=notch, independent=0)
        self.until(lambda: self.world.train.gauges.run_ft > from_ft + feet)

    def leave(self, mph=24):
        self.set(0, automatic="release", reverser="forward", throttle=8, independent=0)
        self.until(lambda: self.mph > mph)
        self.set(7, throttle=0)

    def test(self, name):
        """As the ground crew calls for it."""
        self.set(automatic="release")
        self.do(0, ask=name)
        radio = self.world.radio
        self.until(lambda: radio.last_words.startswith("Set them up"))
        self.set(0, automatic=20)
        self.until(lambda: radio.last_words.startswith("Release them"))
        self.set(0, automatic="release")
        self.until(lambda: not self.world.ground_crew.job)
        assert "passed" in radio.last_words

    def pick_up(self, car=4):
        self.couple()
        self.cut_in(car)
        self.ground(hand_brakes=0, move_eot=True)

    @property
    def marks(self):
        return [(e.check, e.rule) for e in self.live.examiner.findings if e.check in ON_THE_GROUND]

    @property
    def all_checks(self):
        return {each.check for each in self.live.examiner.findings}


@pytest.fixture
def job(tmp_path):
    return lambda *rows, **keys: Job(tmp_path, *rows, **keys)


UNSTRETCHED = "joint_not_stretched", "CSX 5353"
OVERCHARGE = "cut_in_without_full_service", "CSX 5005 A"


@pytest.mark.parametrize(
    "train, car, reduction, marks",
    [
        ((ENGINE, CARS), 4, "full_service", []),
        ((ENGINE, CARS), 4, 22, [OVERCHARGE]),
        pytest.param((ENGINE,), 0, "release", [], marks=long),  # it brings no cars to the train
    ],
)
def test_cars_are_cut_in_on_a_full_service_reduction(job, train, car, reduction, marks):
    at = job(train, [CARS])
    at.couple()
    at.cut_in(car, reduction)
    assert at.marks == marks


@long
def test_a_cock_that_is_opened_again_within_the_train_is_no_coupling(job):
    at = job()
    at.ground(close_cock_behind=2)
    at.ground(open_cock_behind=2)
    assert at.said(acts.AIR_CUT_IN) and not at.marks


@long
@pytest.mark.parametrize("way, marks", [("reverse", []), ("forward", [UNSTRETCHED])])
def test_a_coupling_on_the_nose_is_stretched_by_backing(job, way, marks):
    at = job(cut=[CARS], standing={"milepost": 5 + 3 / FT_PER_MILE})
    at.set(0, reverser="forward", independent=0, throttle=1)
    at.until(lambda: at.said("coupled"))
    at.stop()
    at.set(3, reverser=way, throttle=1, independent=0.3)
    at.stop()
    at.set(15, automatic="full_service")
    at.ground(couple_hose_behind=4, open_cock_behind=4, open_cock_ahead=0, slowly=True)
    assert at.said(acts.AIR_CUT_IN) and at.marks == marks


@long
def test_a_joint_that_is_not_stretched_is_marked(job):
    at = job(cut=[CARS])
    at.couple(stretch=False)
    at.cut_in(4)
    assert at.marks == [UNSTRETCHED]


@long
@pytest.mark.parametrize(
    "grade, reduction, marked", [(-1, 35, 0), (-1, "full_service", 1), (-0.5, "release", 0)]
)
def test_cp_joins_two_portions_on_35_psi_unless_the_engine_holds_them(
    job, grade, reduction, marked
):
    at = job(cut=[HEAVY], grade=grade, rules="cp")
    at.set(0, reverser="reverse", throttle=3)
    at.couple() if grade > -1 else shove_uphill(at)
    at.cut_in(4, reduction)
    at.wait(20)
    assert at.marks == [("portions_joined_unheld", "CP 1.8")] * marked
    assert "stood_beyond_full_service" not in at.all_checks


def shove_uphill(at):
    at.wait(3)
    at.set(0, independent=0, throttle=2)
    at.until(lambda: at.said("coupled"))
    at.stop()
    at.set(3, reverser="forward", throttle=1)
    at.stop()


@long
def test_the_engine_holds_about_what_the_examiner_says_it_does(job):
    for grade, rolls in (-0.70, False), (-0.95, True):  # it reckons on 0.76%
        at = job((ENGINE, HEAVY), grade=grade)
        at.wait(60)
        assert (at.mph > 0.1) == rolls


@long
@pytest.mark.parametrize(
    "train, car, psi, leaves_it, rules",
    [
        ((ENGINE,), 0, 90, True, ["CSX 5005 B"]),
        ((ENGINE,), 0, 75, True, []),
        ((ENGINE, CARS), 4, 90, True, ["CSX 5005 C"]),
        ((ENGINE, CARS), 4, 75, True, []),
        ((ENGINE, CARS), 4, 90, False, []),  # cars and a dead unit, which are picked up
    ],
)
def test_another_train_is_charged_from_its_rear_15_psi_low(job, train, car, psi, leaves_it, rules):
    at = job(train, [ENGINE, CARS], start={"regulating_psi": psi})
    at.couple()
    at.cut_in(car)
    if leaves_it:
        at.cut_off(0)
    assert at.marks == [("other_train_overcharged", rule) for rule in rules]
    assert "wrong_pipe_pressure" not in at.all_checks


@pytest.mark.parametrize(
    "handles, work, rule",
    [
        ({}, {"close_cock_behind": 2}, None),
        ({"reverser": "forward"}, {"close_cock_behind": 2}, "CSX 5354"),
        ({"independent": 0.8}, {"couple_hose_behind": 2}, "CSX 5353"),
        ({"throttle": 1}, {"move_eot": True}, "CSX 5353"),
        ({"reverser": "forward"}, {"uncouple_behind": 4, "bleed": True}, None),  # from the side
    ],
)
def test_a_step_between_the_equipment_needs_three_step(job, handles, work, rule):
    at = job((ENGINE, CARS, HELPER), start={"set": THREE_STEP | handles})
    at.ground(**work)
    assert at.marks == [("no_three_step", rule)] * bool(rule)


@long
def test_a_step_may_give_three_step_and_do_the_work_at_one_stroke(job):
    at = job(start={"set": {"independent": 1, "reverser": "forward"}})
    at.do(set=THREE_STEP, ground={"close_cock_behind": 2})
    at.do(set={"reverser": "forward"}, ground={"open_cock_behind": 2})
    at.wait(2)
    assert not at.marks


def said(name):
    return event("switching_call", words(Call(name)))


@pytest.mark.parametrize(
    "given_s, then, marked",
    [(5, {}, 1), (5, said("set_brakes"), 1), (5, said("clear"), 0), (5, {"ground_job": ""}, 0), (1, {}, 0)],
)  # fmt: skip
def test_three_step_is_kept_until_the_conductor_is_in_the_clear(given_s, then, marked):
    phases = [
        (2, STAND | {"ground_job": "set_out"}),
        (20, said("three_step")),  # he waits for it
        (given_s, THREE_STEP),
        (0.5, then),
        (2, {"reverser": "forward"}),
    ]
    assert [each.check for each in examined(phases)].count("no_three_step") == marked


@long
@pytest.mark.parametrize("waits", [False, True])
def test_the_ground_crew_s_three_step_is_marked_as_a_step_s_is(job, waits):
    at = job()
    at.cut_off(3)
    at.do(ask="move_eot")
    at.until(lambda: words(Call("three_step")) in at.said("switching_call"))
    at.wait(10)
    at.until(lambda: not waits or words(Call("clear")) in at.said("switching_call"))
    at.set(5, reverser="forward")
    assert at.marks == [("no_three_step", "CSX 5354")] * (not waits)


@pytest.mark.parametrize(
    "keys, marks",
    [
        ({}, []),
        ({"hand_brakes": 0}, ["cut_left_unsecured"]),
        pytest.param({"close_cock_ahead": 3}, ["air_bottled"], marks=long),
        pytest.param({"reduction": 22}, ["cut_away_without_full_service"], marks=long),
    ],
)
def test_cars_are_left_on_full_service_and_hand_brakes_with_the_cock_open(job, keys, marks):
    at = job()
    at.cut_off(2, **keys)
    at.draw_away()
    assert at.marks == [(each, "CSX 5556 C") for each in marks]


@long
def test_a_cut_may_be_secured_until_the_train_has_drawn_away(job):
    at = job()
    at.cut_off(2, hand_brakes=0, close_cock_ahead=3)
    at.draw_away(30, notch=1)
    at.stop()
    at.ground(cut="L", hand_brakes=1, open_cock_ahead=1)
    at.draw_away()
    assert not at.marks


@long
@pytest.mark.parametrize("hand_brakes, marked", [(3, True), (5, False)])
def test_too_few_hand_brakes_are_those_that_would_not_hold_the_cut(job, hand_brakes, marked):
    at = job((ENGINE, ENGINE, HEAVY), grade=1, start={"set": THREE_STEP | {"automatic": 26}})
    at.cut_off(0, hand_brakes)
    at.draw_away()
    assert at.marks == [("cut_left_unsecured", "CSX 5556 C")] * marked
    at.stop()
    at.ground(cut="L", bleed=True)
    at.wait(40)
    assert (at.world.yard.cuts["L"].moving_mph > 0.1) == marked


@long
@pytest.mark.parametrize("hand_brakes", [0, 1])
def test_a_locomotive_that_is_left_is_secured(job, hand_brakes):
    at = job((ENGINE, CARS, ENGINE))
    at.cut_off(4, hand_brakes, reduction="release")
    at.do(ask="leave_train")
    assert at.marks == [("cut_left_unsecured", "CSX 5354")] * (not hand_brakes)


@long
@pytest.mark.parametrize("mph, link, marked", [(0, "", 0), (8, "", 1), (8, "Helper Link", 0)])
def test_a_helper_is_detached_at_a_stand_unless_it_has_a_link(job, mph, link, marked):
    start = {"speed_mph": mph, "set": {} if mph else THREE_STEP}
    at = job((ENGINE, CARS, HELPER + link), start=start)
    at.world.train.bodies["coupler_n"] = 0
    at.ground(close_cock_behind=4, uncouple_behind=4, move_eot=True)
    at.leave()
    assert at.marks == [("helper_detached_in_motion", "CSX 5605")] * marked


def untested(rule):
    return [("left_untested_after_switching", rule)] if rule else []


@long
@pytest.mark.parametrize(
    "charged, test, rule",
    [
        (False, None, "CSX 5203"),
        (False, "class_3", "CSX 5203"),
        (False, "class_2", "CSX 5203"),  # nobody ordered one
        (False, "class_1", None),
        (True, None, "CSX 5205"),
        (True, "class_3", None),
    ],
)
def test_cars_that_are_picked_up_are_tested_before_leaving(job, charged, test, rule):
    at = job(cut=[CARS], standing={"charged": charged})
    at.pick_up()
    if test:
        at.test(test)
    at.leave()
    assert at.marks == untested(rule)


@long
def test_a_class_two_test_serves_on_the_dispatcher_s_word(job):
    at = job(cut=[CARS])
    at.pick_up()
    at.do(radio="Give those cars a Class II.")
    at.test("class_2")
    at.leave()
    assert not at.marks


@long
@pytest.mark.parametrize("when, rule", [("before", "CSX 5205"), ("after", None)])
def test_a_set_out_is_followed_by_a_class_three_test(job, when, rule):
    at = job()
    if when == "before":
        at.test("class_3")
    at.cut_off(3, move_eot=True)
    at.draw_away(1500, notch=1)  # moving about is not leaving
    at.stop()
    assert not at.marks
    if when == "after":
        at.test("class_3")
    at.leave()
    assert at.marks == untested(rule)


@long
@pytest.mark.parametrize("cuts_in, rule", [(True, None), (False, "CSX 5205")])
def test_a_train_that_is_only_recoupled_needs_its_rear_seen_to_charge(job, cuts_in, rule):
    at = job()
    at.cut_off(2)
    at.draw_away(3, notch=1)
    at.stop()
    at.couple()
    if cuts_in:
        at.cut_in(2)
    at.ground(hand_brakes=0, bleed=not cuts_in)
    at.leave()
    assert at.marks == untested(rule)


@long
@pytest.mark.parametrize("grade, rule", [(1, None), (0, "CSX 5205")])
def test_doubling_a_hill_is_not_leaving(job, grade, rule):
    at = job(grade=grade)
    at.cut_off(2, hand_brakes=2)
    at.set(0, automatic="release", reverser="forward", throttle=2)
    at.wait(20)
    at.draw_away(3400)
    assert at.marks == untested(rule)


@long
@pytest.mark.parametrize(
    "moved, mph, grade, service, rule",
    [
        (True, 33, 0, "through", None),
        (False, 33, 0, "through", "CSX 5700"),
        (False, 28, 0, "through", None),
        (False, 33, 0, "local", None),
        (False, 24, -1.5, "through", None),
        (False, 24, -2, "local", "CSX 5701"),
    ],
)
def test_the_device_goes_with_a_train_that_needs_it(job, moved, mph, grade, service, rule):
    at = job(grade=grade, start={"service": service})
    at.cut_off(3, move_eot=moved)
    at.leave(mph)
    found = [cited for check, cited in at.marks if check == "left_without_the_device"]
    assert found == [rule] * bool(rule)
    assert not [each for each in at.all_checks if "telemetry" in each]


def parted(job, **keys):
    at = job(start={"speed_mph": 10, "set": {}}, **keys)
    at.world.train.bodies[2].knuckle_n = 1.0  # a flaw
    at.set(0, throttle=2)
    at.until(lambda: at.said("knuckle"))
    at.stop()
    return at


def stalled(job, notch=8, **keys):
    start = {"speed_mph": 8, "set": {"throttle": notch}}
    at = job((ENGINE, HEAVY), grade=2.2, start=start, **keys)
    at.until(lambda: at.mph < 0.4)
    at.set(0, automatic="full_service")
    at.stop()
    return at


@long
@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize(
    "begin, call, check",
    [(parted, "separation", "separation_not_reported"), (stalled, "stall", "stall_not_reported")],
)
def test_a_separation_or_a_stall_is_reported(job, tmp_path, begin, call, check, late):
    (tmp_path / "own.toml").write_text(f'format = 1\nbase = "csx"\nlimits.{check} = 90\n')
    at = begin(job, rules="own.toml")
    [due_s] = (e.t_s for e in at.run.events if e.kind == "report_due" and call in e.text)
    at.wait(round(due_s + 90 - at.world.now_s) + (5 if late else -5))
    at.do(10, transmit=call)
    assert at.marks == [(check, "CSX 5656")] * late


@long
def test_the_crew_reports_them_by_itself_and_a_stop_on_a_light_throttle_is_no_stall(job):
    assert "Reported a separation" in after(parted(job, engineer="vigilant")).said("reported")
    assert after(stalled(job, engineer="vigilant")).said("reported") == ["Reported a stall"]
    assert not stalled(job, notch=3).said("report_due")


def after(at):
    at.wait(40)
    return at


@long
@pytest.mark.parametrize("then", ["nothing", "tell", "set out", "cut in", "had not left"])
def test_a_car_whose_brake_was_cut_out_on_the_way_is_set_out_or_reported(job, then):
    at = job()
    if then != "had not left":
        at.draw_away(250)
        at.stop()
    at.ground(cut_out_car=3)
    if then == "tell":
        at.do(10, transmit="brake_cut_out")
        assert "It is on car 3." in at.said("call")[0]
    elif then == "set out":
        at.cut_off(2)
    elif then == "cut in":
        at.ground(cut_in_car=3)
    at.do(ask="leave_train")
    assert at.marks == [("cut_out_brake_not_reported", "CSX 4202")] * (then == "nothing")


@pytest.mark.parametrize("seconds, marked", [(290, False), (310, True)])
def test_the_dispatcher_hears_of_a_cut_out_brake_within_five_miles(seconds, marked):
    due = event("report_due", "To be reported: a car's brake that was cut out")
    found = examined([(1, {"speed_mph": 60}), (seconds, due)])
    assert ("CSX 4202" in [each.rule for each in found]) == marked


def owed(*happenings, **start):
    """Each is the cars that the train then has, an event, or a wait in hours."""
    phases = [(1, STAND)]
    for each in happenings:
        if isinstance(each, str):
            each = event("makeup", f"Vehicles now: train {each}")
        phases.append((1, each if isinstance(each, dict) else {"t_s": each * 3600}))
    found = examined([*phases, (2, {"speed_mph": 25})], cars=8, **start)
    return [each.rule for each in found if each.check == "left_untested_after_switching"]


def passed(title):
    return event("certificate", f"{title} brake test passed: day 1")


def test_the_test_that_is_due_follows_from_what_was_done():
    three, shuffled = passed("Class III"), ("1 to 6", "1 to 2", "1 to 2, train 7 to 10")
    assert owed("1 to 6", 3.9, "1 to 10", three) == []
    assert owed("1 to 6", 4.1, "1 to 10", three) == ["CSX 5203"]
    assert owed("1 to 6", 4.1, "1 to 10", passed("Class IA")) == ["CSX 5203"]
    assert owed("1 to 6", 4.1, "1 to 10", passed("Transfer train")) == ["CSX 5203"]
    assert owed("1 to 6", 4.1, "1 to 10", passed("Transfer train"), service="yard") == []
    assert owed("1 to 6", 4.1, "1 to 10", event("test_due", "class_2: ordered")) == ["CSX 5204"]
    called = [event("test_due", f"{name}: it is due") for name in ("class_1", "class_3")]
    assert owed("1 to 6", 4.1, "1 to 10", *called, three) == ["CSX 5203"]
    assert owed(*shuffled, three) == []
    assert owed(*shuffled, "1 to 2, train 7 to 10, train 3 to 6", three) == ["CSX 5203"]
    assert owed("1 to 2") == []  # a light engine


@long
def test_a_recording_is_marked_as_the_run_was_and_the_examiner_pickles(job, tmp_path):
    path = tmp_path / "run.mcap"
    at = job(cut=[CARS], observers=[Recorder(path.open("wb"))])
    at.couple(stretch=False)
    at.cut_in(4, "release")
    at.ground(hand_brakes=0)
    at.cut_off(6, hand_brakes=0)
    at.live.examiner = pickle.loads(pickle.dumps(at.live.examiner))
    at.leave(33)
    at.run.conclude()
    at.run.close()
    assert len(at.marks) == 5
    assert sorted(debrief_of(path).verdict.findings) == sorted(at.live.examiner.findings)


KINDS = st.sampled_from(
    [*acts.BETWEEN_THE_EQUIPMENT, acts.UNCOUPLED, acts.AIR_CUT_IN, acts.CUT_LEFT, "certificate",
     "test_due", "switching_call", "unattended", "makeup", "ground"]
)  # fmt: skip
LEFT = st.builds(acts.Left, st.just("L1"), *[st.integers(0, 30)] * 3, st.booleans())
TEXTS = st.text(max_size=9) | LEFT.map(acts.left_words) | st.just("Changed ends")
MAKEUPS = st.tuples(st.integers(0, 3), st.integers(0, 25)).map(
    lambda ends: ("makeup", makeup_words([("train", n) for n in range(*ends)]))
)


@long
@settings(max_examples=40)
@given(st.lists(st.lists(st.tuples(KINDS, TEXTS) | MAKEUPS, max_size=4), max_size=6), LEFT)
def test_no_order_of_events_upsets_the_examiner(batches, left):
    assert acts.left_told(acts.left_words(left)) == left
    scenario, sample = beginning()
    examiner = Examiner(scenario)
    for batch in batches:
        examiner.see(sample, [Event(sample.t_s, *each) for each in batch])
    assert all(each.rule for each in examiner.findings)


UNSECURED = "cut_left_unsecured", "CSX 5556 C"
HELD = {"set": THREE_STEP | {"automatic": 26}}


@long
@pytest.mark.parametrize("grade", [1.5, -1.5])  # it rolls away, or leans on the engine
@pytest.mark.parametrize("hand_brakes", [0, 3])
def test_a_bled_cut_is_tied_down_though_the_train_stays_by_it(job, grade, hand_brakes):
    at = job(grade=grade, start=HELD)
    at.cut_off(1, hand_brakes)
    at.ground(cut="L", bleed=True)
    at.wait(65)
    assert at.marks == [UNSECURED] * (not hand_brakes)


@long
def test_a_bled_cut_on_the_level_waits_for_the_train_to_draw_away(job):
    at = job()
    at.cut_off(1, hand_brakes=0, bleed=True)
    at.wait(65)
    assert not at.marks


@long
@pytest.mark.parametrize("left_with, then", [(3, 0), (3, 2), (0, 0)])
def test_a_cut_that_was_left_stays_secured_and_is_marked_once(job, left_with, then):
    at = job(grade=1, start=HELD)
    at.cut_off(1, left_with)
    at.draw_away()
    at.stop()
    at.wait(35)
    at.ground(cut="L", hand_brakes=then)
    assert at.marks == [UNSECURED] * (not then)


@pytest.mark.parametrize(
    "grade, milepost, marked",
    [(1, 4.8, True), *(pytest.param(*e, False, marks=long) for e in ((1, 3), (0, 4.8)))],
)
def test_the_crew_answers_for_letting_go_a_cut_within_reach(job, grade, milepost, marked):
    at = job(cut=[CARS], grade=grade, standing={"milepost": milepost})
    at.ground(cut="C1", hand_brakes=0)
    assert at.marks == [UNSECURED] * marked


@long
def test_a_cut_that_runs_to_a_wreck_is_marked_though_every_hand_brake_is_on(job):
    at = job((ENGINE, ENGINE, CARS), grade=7, start=HELD | {"milepost": 0.2})
    at.world.train.bodies["coupler_n"] = 0
    at.cut_off(3)
    at.ground(cut="L", bleed=True)
    at.until(lambda: at.said("derailment"), 200)
    at.wait(1)
    assert UNSECURED in at.marks


@long
@pytest.mark.parametrize("cock", [{}, {"close_cock_ahead": 3}])
def test_the_emergency_from_an_open_hose_is_no_part_of_the_reduction(job, cock):
    at = job()
    at.set(15, automatic=20)
    at.ground(uncouple_behind=2, **cock)
    [found] = (e for e in at.live.examiner.findings if e.check == "cut_away_without_full_service")
    assert found.done.endswith(" 20 psi")


@long
def test_a_standing_train_is_not_marked_for_the_blow_of_a_runaway(job):
    runaway = {"milepost": 4.725, "hand_brakes": 0}
    at = job((ENGINE, ENGINE, CARS), [HEAVY], grade=-1.5, standing=runaway, start=HELD)
    at.until(lambda: at.said("coupling_damage"))
    blow_klb = 0
    for _ in range(30):
        at.run.advance(0.1)
        blow_klb = max(blow_klb, at.run.row["max_buff_klb"])
    assert blow_klb > 250 and not at.all_checks & {"heavy_buff", "coupled_too_hard"}
