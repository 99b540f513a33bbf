"""The dispatcher and the foreman, and the marks for what a crew does on the radio."""

import pickle
from random import Random
from typing import get_args

import pytest

from hal.files.bad_input import BadInput
from hil.examiner.checks import radio as radio_checks
from hil.examiner.live import LiveExaminer
from hil.examiner.permissions import Permissions
from hil.files.scenario.calls import CALLS, Call
from hil.files.scenario.loading import checked_step, scenario_from
from hil.railroad.permission import MATTERS, Permission, SpeedLimit, permission_in
from hil.run.run import virtual_run
from hil.training.calls import answers_to_a_directive
from onboard.events import Event

long = pytest.mark.long
SLOW_ORDER = {"bulletin": {"id": "B1", "from_mp": 7, "to_mp": 8, "mph": 10}}
ZONE = {"id": "Z", "kind": "work_zone", "from_mp": 2.2, "to_mp": 2.4}
HELD = {"independent": 1}


class Cab:
    """A person drives, unless `engineer` is given."""

    def __init__(self, *steps, mph=0, ptc="active", mp=2, **keys):
        start = {"milepost": mp, "speed_mph": mph, "ptc": ptc, "set": {} if mph else HELD}
        self.scenario = scenario_from(
            {"format": 1, "territory": "test-track", "consist": "local", "duration_s": 3000}
            | {"start": start, "step": [{"at_s": 0, **each} for each in steps], **keys}
        )
        self.live = LiveExaminer(self.scenario)
        self.run = virtual_run(self.scenario, self.live, hands_off="engineer" not in keys)
        self.channel, self.railroad = self.run.world.channel, self.run.world.railroad
        self.wait(1)

    def do(self, **keys):
        self.run.script.do(checked_step(keys, self.scenario), by_hand=True)

    def wait(self, seconds):
        for _ in range(seconds):
            if self.run.world.cycles % 200 == 0:
                self.run.world.press_alerter()
            self.run.advance(1)

    def until(self, holds, most_s=600):
        for _ in range(most_s):
            if holds():
                return
            self.wait(1)
        raise AssertionError(self.run.events[-8:])

    def call(self, name):
        self.do(transmit=name)
        self.wait(10)
        return self.run.world.radio.last_words

    def said(self, kind):
        return [each.text for each in self.run.events if each.kind == kind]

    def stop(self):
        self.until(lambda: self.channel.rulings.standing)

    @property
    def marks(self):
        findings = self.live.examiner.findings
        return [each.check for each in findings if hasattr(radio_checks, each.check)]


def first_signal():
    signals = Cab().scenario.territory.signal
    ours = (each for each in signals if each.direction == "increasing" and each.mp > 2)
    return min(ours, key=lambda each: each.mp)


def at_a_stop_signal(*steps, short_miles=0.1, **keys):
    signal = first_signal()
    held = {"signal": {"id": signal.id, "aspect": "stop"}}
    return signal, Cab(held, *steps, mp=signal.mp - short_miles, **keys)


@pytest.mark.parametrize("keys", [{"mph": 3}, {"short_miles": 0.4}])
def test_a_train_that_is_not_stopped_at_the_signal_is_not_let_past_it(keys):
    _, cab = at_a_stop_signal(ptc="cut_out", **keys)
    assert "Stop at the signal" in cab.call("stop_signal") and not cab.said("permission")


def test_the_dispatcher_has_a_train_wait_for_an_occupied_block_and_calls_back():
    signal, cab = at_a_stop_signal()
    cab.do(train={"id": "X", "milepost": signal.mp + 0.5, "length_ft": 500})
    assert "train in the block" in cab.call("stop_signal") and not cab.said("permission")
    cab.do(void="X")
    cab.wait(8)
    assert cab.said("permission") == [Permission("dispatcher", "stop_signal", signal.id).text]


@pytest.mark.parametrize("answers, given", [("when_safe", 0), ("grant", 1)])
def test_sound_ptc_is_cut_out_only_if_the_scenario_says_so(answers, given):
    cab = Cab({"dispatcher": {"answers": answers}})
    cab.call("cut_out")
    assert len(cab.said("permission")) == given


def test_the_foreman_gives_his_limits_after_his_wait_and_his_red_flag_apart():
    foreman = {"foreman": {"wait_s": 20, "mph": 15, "why": "Machine on the track."}}
    cab = Cab({"bulletin": ZONE}, {"flag": {"id": "F", "mp": 2.2}}, foreman)
    assert "Machine on the track" in cab.call("work_zone")
    cab.wait(12)
    assert list(cab.channel.permissions.values()) == [
        Permission("foreman", "work_zone", "Z", SpeedLimit(15, 2.2, 2.4))
    ]
    cab.do(foreman={"wait_s": 0})
    cab.call("red_flag")
    assert cab.live.examiner.trip.permissions.passes_flag("F")
    assert not cab.live.examiner.trip.permissions.passes_flag("G")


@pytest.mark.parametrize("matter", MATTERS)
@pytest.mark.parametrize("place", ["", "W1", "WZ (1), at 5"])
def test_a_permission_reads_back_from_its_event(matter, place):
    for limit in None, SpeedLimit(12.5, -1, 400.25):
        given = Permission("foreman", matter, place, limit)
        assert permission_in(given.text) == given


def test_a_permission_for_one_place_serves_no_other_and_a_signal_s_serves_once():
    permissions = Permissions()
    permissions.see([Event(0, "permission", Permission("dispatcher", "stop_signal", "A").text)])
    assert not permissions.passes("B") and not permissions.enters("A")
    assert permissions.passes("A") and not permissions.passes("A")


def test_a_directive_is_in_force_only_once_repeated_rightly_and_acknowledged():
    cab = Cab({"directive": SLOW_ORDER})
    assert "10 mph, MP 7 to MP 8" in cab.call("ready_to_copy")
    repeats = [each.call for each in answers_to_a_directive(cab.channel)]
    assert sorted(repeats) == ["repeat", "repeat_wrongly", "repeat_wrongly", "say_again"]
    assert "not correct" in cab.call("repeat_wrongly")
    assert "Complete at 1200" in cab.call("repeat") and not cab.railroad.bulletins
    cab.call("acknowledge")
    assert any("NEW BULLETIN B1" in each for each in cab.said("ptc_prompt")) and not cab.marks


@pytest.mark.parametrize("mph, marks", [(0.7, []), (2, ["directive_copied_while_moving"])])
def test_a_directive_is_not_copied_at_the_controls_of_a_moving_train(mph, marks):
    cab = Cab({"directive": SLOW_ORDER}, mph=mph)
    cab.call("ready_to_copy")
    assert cab.marks == marks


@long
def test_the_conductor_copies_under_way_in_a_lesson_that_does_not_teach_it():
    cab = Cab({"directive": SLOW_ORDER}, mph=10, lesson={})
    cab.wait(40)
    assert "B1" in cab.railroad.bulletins and not cab.marks


@long
@pytest.mark.parametrize("keyed", [False, True])
def test_keying_the_radio_resets_the_alerter(keyed):
    cab = Cab(mph=40)
    for _ in range(4):
        cab.run.advance(25)
        if keyed:
            cab.do(transmit="work_zone")
    assert bool(cab.said("alerter")) != keyed


@pytest.mark.parametrize(
    "step", [{"directive": {}}, {"transmit": "hello"}, {"dispatcher": {"stuck": "nowhere"}}]
)
def test_a_step_that_makes_no_sense_is_refused(step):
    with pytest.raises(BadInput):
        Cab(step)


def emergency(**keys):
    cab = Cab(mph=10, **keys)
    cab.do(set={"automatic": "emergency"})
    return cab


def enforcement(**keys):
    _, cab = at_a_stop_signal(mph=20, short_miles=0.6, **keys)
    cab.until(lambda: cab.said("ptc_enforcement"))
    cab.stop()
    return cab


def ptc_failure():
    cab = Cab(mph=5)
    cab.do(set={"ptc_penalty_cut_out": True})
    cab.wait(2)
    cab.do(press="ACKNOWLEDGE")
    return cab


def wrong_position(feet=510):
    cab = Cab({"fault": {"kind": "sensor_drift", "device": "gps", "per_s": 5}})
    world = cab.run.world
    cab.until(lambda: (world.view().head_mp - world.train.head_mp) * 5280 > feet)
    return cab


def signal_dropped():
    signal = first_signal()
    cab = Cab(mph=5, mp=signal.mp - 0.3, ptc="cut_out")
    cab.wait(2)
    cab.do(signal={"id": signal.id, "aspect": "stop"}, set=HELD)
    return cab


def announced():
    return Cab({"directive": SLOW_ORDER})


def put_off():
    cab = announced()
    cab.do(transmit="stand_by")
    return cab


@long
@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize(
    "begin, call, check",
    [
        (emergency, "emergency", "emergency_not_reported"),
        (enforcement, "enforcement", "enforcement_not_reported"),
        (ptc_failure, "ptc_failure", "ptc_failure_not_reported"),
        (wrong_position, "wrong_position", "wrong_position_not_reported"),
        (signal_dropped, "signal_dropped", "dropped_signal_not_reported"),
        (announced, "stand_by", "directive_unanswered"),
        (put_off, "ready_to_copy", "directive_put_off"),
    ],
)
def test_a_call_is_marked_only_when_it_is_late(begin, call, check, late):
    cab = begin()
    cab.wait(round(cab.scenario.rules.checks[check].limit) + (5 if late else -5))
    cab.call(call)
    assert cab.marks == [check] * late


@long
def test_a_position_that_is_out_by_less_than_500_ft_needs_no_report():
    for feet, due in (450, 0), (550, 1):
        cab = wrong_position(feet)
        cab.wait(2)
        assert len(cab.said("report_due")) == due


@long
@pytest.mark.parametrize("asks, feet, marked", [(False, 30, 0), (False, 70, 1), (True, 70, 0)])
def test_an_enforced_train_stays_until_the_dispatcher_s_word(asks, feet, marked):
    cab = enforcement()
    cab.do(signal={"id": first_signal().id, "aspect": "clear"}, set={"automatic": "suppression"})
    if asks:
        cab.call("enforcement")
    cab.until(lambda: not cab.run.world.view().application)
    cab.do(set={"automatic": "release", "reverser": "forward"})
    cab.wait(5)
    cab.do(set={"throttle": 2})
    from_mp = cab.run.world.train.head_mp
    cab.until(lambda: (cab.run.world.train.head_mp - from_mp) * 5280 > feet)
    assert cab.marks.count("moved_after_an_enforcement") == marked


@pytest.mark.parametrize(
    "keys, reports",
    [
        ({"engineer": "vigilant"}, True),
        ({"engineer": "none"}, False),
        ({"engineer": "vigilant", "step": [{"at_s": 99, "transmit": "emergency"}]}, False),
        ({"lesson": {"teaches": ["CSX 5653"]}}, True),
        ({"lesson": {"teaches": ["Frisco 1103"]}}, False),
        ({}, False),
    ],
)
def test_who_reports_unasked(keys, reports):
    cab = emergency(**keys)
    cab.wait(3)
    assert bool(cab.said("reported")) == reports and cab.run.row["radio"] == ""


@long
@pytest.mark.parametrize(
    "asks, mph, marks",
    [
        (False, 16, []),
        (True, 16.5, []),
        (True, 19, ["too_fast_for_the_foreman"]),
    ],
)
def test_a_work_zone_is_the_foreman_s_even_without_ptc(asks, mph, marks):
    cab = Cab({"bulletin": ZONE}, {"foreman": {"mph": 15}}, mph=mph, ptc="cut_out")
    if asks:
        cab.call("work_zone")
    cab.wait(70)
    assert cab.said("work_zone_entered") and cab.marks == marks
    unasked = [each for each in cab.live.examiner.findings if "work zone Z without" in each.done]
    assert len(unasked) == (not asks)


@long
def test_the_automatic_engineer_stops_to_copy_and_is_talked_past_a_stuck_signal():
    signal = first_signal()
    stuck = {"dispatcher": {"stuck": signal.id}}
    cab = Cab(stuck, {"directive": SLOW_ORDER}, mph=15, mp=signal.mp - 1.2, engineer="auto")
    cab.until(lambda: cab.said("signal_passed"), most_s=2500)
    cab.wait(2)
    assert cab.said("signal_passed") == [f"Passed {signal.id} at stop"]
    assert "B1" in cab.railroad.bulletins and not cab.marks
    assert "authority_overrun" not in [each.check for each in cab.live.examiner.findings]


@long
@pytest.mark.parametrize("seed", range(12))
def test_whatever_is_said_nothing_unsafe_is_granted_and_no_directive_skips_a_step(seed):
    draws, (signal, cab) = Random(seed), at_a_stop_signal(seed=seed)
    cab.do(train={"id": "X", "milepost": signal.mp + 0.5, "length_ft": 500})
    assert set(CALLS) == set(get_args(Call))
    for _ in range(60):
        due = [each.call for each in answers_to_a_directive(cab.channel)]
        cab.do(transmit=draws.choice(due if due and draws.random() < 0.6 else list(CALLS)))
        if draws.random() < 0.2:
            answers = draws.choice(["when_safe", "when_safe", "refuse", "by_hand"])
            cab.do(directive=SLOW_ORDER, dispatcher={"answers": answers})
        cab.wait(draws.choice([1, 1, 6]))
        assert not {"stop_signal", "cut_out", "work_zone"} & {m for m, _ in cab.channel.permissions}
        assert len(cab.channel.requests) <= len(CALLS)
    stages = [each.rpartition(": ")[2] for each in cab.said("directive")]
    for n in (n for n, stage in enumerate(stages) if stage == "in force"):
        assert stages[n - 3 : n] == ["read", "repeated", "complete"]
    assert ("B1" in cab.railroad.bulletins) == ("in force" in stages)
    assert pickle.loads(pickle.dumps(cab.channel.requests)) == cab.channel.requests
