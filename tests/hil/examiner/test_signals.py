"""Signals, calls, flags and the revocable errors, each side of the threshold, on made-up samples."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hil.examiner.check import CHECKS
from hil.examiner.examiner import Examiner, Finding
from hil.examiner.revocable import _ERRORS, revocable
from hil.files.consists.consist import unit_train
from hil.files.scenario.file import Lesson
from onboard.events import Event
from onboard.track.aspects import ASPECTS
from onboard.track.territory import Territory
from tests.hil.examiner.test_examiner import STAND, air, beginning, event, mph

LINE = Territory.model_validate(
    {
        "format": 1, "name": "Invented", "from_mp": 0.0, "to_mp": 90.0,
        "speed": [{"from_mp": 80.0, "to_mp": 90.0, "mph": 25}],
        "track": [
            {"id": "main", "from_mp": 0.0, "to_mp": 90.0},
            {"id": "siding", "from_mp": 10.0, "to_mp": 12.0, "kind": "siding"},
        ],
        "switch": [
            {"id": "east", "mp": 10.0, "track": "main", "facing": "increasing", "reverse": "siding", "mph": 15},
            {"id": "west", "mp": 12.0, "track": "main", "facing": "decreasing", "reverse": "siding"},
        ],
        "signal": [{"id": "FAR", "mp": 70.0, "direction": "increasing"}],
        "limit": [
            {"kind": "ctc", "from_mp": 18.0, "to_mp": 20.0},
            {"kind": "yard", "from_mp": 20.0, "to_mp": 25.0},
            {"kind": "yard", "from_mp": 30.0, "to_mp": 35.0, "hours": "1801-0800"},
            {"kind": "tunnel", "from_mp": 40.0, "to_mp": 42.0},
        ],
    }
)  # fmt: skip
YARD, NIGHT_YARD, TUNNEL = {"head_mp": 21.0}, {"head_mp": 31.0}, {"head_mp": 40.5}
TRAIN, FULL = unit_train(20), air(26)


def examined(phases, **start):
    """Each phase is how long it lasts, and what changes as it begins."""
    scenario, sample = beginning()
    file = scenario.file.model_copy(
        update={"start": scenario.file.start.model_copy(update=start), "lesson": Lesson()}
    )
    examiner = Examiner(replace(scenario, file=file, territory=LINE, consist=TRAIN))
    sample = replace(sample, dynamic_axles=18, track="main")
    for seconds, changes in phases:
        changes = dict(changes)
        events = [Event(sample.t_s, *changes.pop("event"))] if "event" in changes else []
        sample = replace(sample, **changes)
        for _ in range(round(seconds * 2)):
            miles = sample.speed_mph / 7200
            mp, feet = sample.head_mp + miles, sample.head_ft + 5280 * miles
            sample = replace(
                sample, t_s=sample.t_s + 0.5, head_mp=mp, rear_mp=mp - 0.2, head_ft=feet
            )
            examiner.see(sample, events)
            events = []
    return examiner.findings


def sees(aspect, signal="S"):
    return event("signal_in_sight", f"{signal} shows {aspect}")


def calls(aspect):
    return event("signal_called", f"Called {aspect}")


def passes(aspect, signal="S"):
    return event("signal_passed", f"Passed {signal} at {aspect}")


def stop_signal(before, seconds, handle=FULL):
    """At 30 mph this train needs about 20 s of running to stop in, and its engineer 8 s more."""
    return [(1, passes(before, "R")), (1, sees("stop")), (seconds, handle), (1, passes("stop"))]


def dropped(seconds):
    return [(1, passes("approach", "R")), (1, sees("clear")), *stop_signal("", seconds)[1:]]


def red_flag(seconds, **more):
    seen = event("flag_in_sight", "Red flag F in sight at 600 ft") | more
    return [(1, seen), (seconds, FULL), (1, event("flag_passed", "Passed red flag F"))]


def ordered(kind, text, seconds):
    return [(60, FULL), (1, event(kind, f"{text}, given {seconds} s before"))]


def slowing(seconds, from_mph):
    return [(1, mph(from_mph - 0.1 * each)) for each in range(seconds)]


def emergency(seen):
    return [(100, {}), (5, seen), (1, event("emergency", "Emergency brake from the handle"))]


VISION, OVER_20, STOP = (
    "too_fast_for_the_range_of_vision",
    "over_restricted_speed",
    "passed_a_stop_signal",
)
MAIN = "occupied_main_without_authority"
# A check, a value that keeps the rule, one that breaks it, and the run.
CASES = [
    ("signal_not_called", calls("clear"), {}, lambda call: [(3, sees("clear")), (9, call), (1, passes("clear"))]),
    ("signal_not_called", 8, 8.5, lambda s: [(s, sees("clear")), (1, passes("clear"))]),
    ("signal_not_called", calls("approach"), {}, lambda call: [(1, sees("clear")), (9, calls("clear")), (1, sees("approach")), (9, call), (1, passes("approach"))]),
    ("signal_not_called", 2, 2.5, lambda s: [(s, calls("clear")), (20, sees("clear")), (1, passes("clear"))]),
    ("signal_called_wrongly", "approach medium", "approach", lambda call: [(3, sees("approach medium")), (1, calls(call))]),
    ("signal_called_wrongly", 8, 8.5, lambda s: [(3, sees("clear")), (s, sees("approach")), (1, calls("clear"))]),
    ("approach_not_obeyed", 42, 42.1, lambda v: [(40, mph(v) | passes("approach"))]),
    ("approach_not_obeyed", 30, 37, lambda s: [(s, mph(48) | passes("approach"))]),
    ("approach_not_obeyed", slowing(60, 50), [(60, {})], lambda then: [(1, mph(50) | passes("approach")), *then]),
    ("approach_not_obeyed", "clear", "stop", lambda aspect: [(9, mph(48) | passes("approach", "R")), (40, sees(aspect))]),
    ("too_fast_at_the_next_signal", 42, 42.1, lambda v: [(9, mph(v) | passes("approach medium", "R")), (1, passes("approach"))]),
    ("too_fast_at_the_next_signal", 42, 42.1, lambda v: [(9, mph(v) | passes("approach medium", "R")), (1, passes("clear"))]),
    ("too_fast_through_a_turnout", 17, 17.1, lambda v: [(1, mph(v, head_mp=9.999)), (5, {"track": "siding"})]),
    ("too_fast_through_a_turnout", 50, 40, lambda s: [(1, mph(15, head_mp=9.999)), (s, {"track": "siding"}), (3, mph(20))]),
    ("headlight_off", "dim", "off", lambda light: [(12, {"headlight": light})], {"time": "2200"}),
    ("headlight_off", {}, TUNNEL, lambda place: [(12, place | {"headlight": "off"})]),
    (OVER_20, 22, 22.1, lambda v: [(7, YARD | mph(v))]),
    (OVER_20, "approach", "restricting", lambda aspect: [(7, mph(25) | passes(aspect))]),
    (OVER_20, passes("approach", "T"), {}, lambda then: [(7, mph(15) | passes("restricting")), (7, mph(25) | then)]),
    (OVER_20, "clear", "approach", lambda aspect: [(7, YARD | mph(25) | passes(aspect))]),
    (OVER_20, 20.01, 19.99, lambda mp: [(9, mph(25, head_mp=mp) | passes("clear"))]),
    (OVER_20, 45, 55, lambda s: [(1, passes("clear", "R")), (9, sees("clear")), (2, sees("restricting")), (s, passes("restricting"))]),
    (OVER_20, 15, 25, lambda v: [(1, event("radio", "You may pass the signal")), (7, mph(v) | passes("stop"))]),
    (OVER_20, 30, 70, lambda s: [(s, NIGHT_YARD | mph(25))], {"time": "1800"}),
    (VISION, None, 600, lambda ft: [(7, YARD | mph(19, sight_ft=ft))]),
    (VISION, {}, YARD, lambda place: [(7, place | mph(19, sight_ft=600))]),
    (VISION, 45, 55, lambda s: [(5, YARD | mph(19, sight_ft=5000)), (s, {"sight_ft": 300})]),
    (VISION, "bright", "dim", lambda light: [(5, YARD | mph(19, sight_ft=5000)), (7, {"sight_ft": 300, "headlight": light})]),
    (VISION, 1200, 400, lambda ft: [(1, YARD | mph(19, sight_ft=1500)), *((1, {"sight_ft": each}) for each in range(1500, ft, -28))]),
    (VISION, air(15, car_bc_front_psi=35, car_bc_rear_psi=35), {}, lambda brakes: [(7, YARD | brakes | mph(16, sight_ft=600))]),
    (VISION, 90, 76, lambda psi: [(1, YARD | mph(12, sight_ft=520)), (7, {"aux_rear_psi": psi})]),
    (STOP, "restricting", "stop", lambda aspect: [(1, passes(aspect))]),
    (STOP, STAND, mph(1), lambda speed: [(5, speed), (9, mph(5)), (1, passes("stop and proceed"))]),
    (STOP, 130, 140, lambda s: [(1, STAND), (s, mph(10)), (1, passes("stop and proceed"))]),
    (STOP, "clear", "approach", lambda before: stop_signal(before, 15)),
    (STOP, 15, 40, lambda s: stop_signal("clear", s)),
    (STOP, FULL, {}, lambda handle: stop_signal("clear", 15, handle)),
    (STOP, 15, 40, dropped),
    (STOP, 15, 40, red_flag),
    (STOP, {}, YARD, lambda place: red_flag(15, sight_ft=700, **place, **mph(19))),
    (STOP, "yellow", "red", lambda colour: [(1, event("flag_passed", f"Passed {colour} flag F"))]),
    ("authority_overrun", 15, 40, dropped),
    ("ten_mph_over", 34.9, 35, lambda v: [(3, mph(v, head_mp=82.0))]),
    ("ten_mph_over", 29.9, 30, lambda v: [(3, YARD | mph(v))]),
    ("ten_mph_over", 24.9, 25, lambda v: [(1, mph(v, head_mp=9.999)), (5, {"track": "siding"})]),
    ("ten_mph_over", 5, 50, lambda s: [*ordered("short_notice", "Reached slow order B", s), (5, {"slow_order_mph": 10})]),
    (MAIN, 5, 50, lambda s: ordered("authority_exceeded", "Ran outside the authority", s)),
    (MAIN, "Foreman: come ahead", "Foreman: stand by", lambda words: [(1, event("radio", words)), (1, event("work_zone_entered", "Entered work zone B"))]),
    (MAIN, "main", "siding", lambda track: [(1, {"head_mp": 11.99, "track": track}), (1, {"track": "main"} | event("switch_run_through", "Ran through switch west"))]),
    ("emergency_for_a_service_stop", 900, 5000, lambda ft: emergency(event("obstruction_in_sight", f"Red flag F in sight at {ft} ft"))),
    ("emergency_for_a_service_stop", 69.9, 67.0, lambda mp: emergency({"head_mp": mp} | sees("stop", "FAR"))),
]  # fmt: skip


@pytest.mark.parametrize("case", CASES, ids=[each[0] for each in CASES])
def test_a_check_is_silent_on_one_side_of_its_threshold_and_not_the_other(case):
    name, kept, broken, run, start = (*case, {})[:5]
    for value, findings in (kept, 0), (broken, 1):
        assert [each.check for each in examined(run(value), **start)].count(name) == findings, value


def test_a_wrong_call_costs_more_than_none_and_is_one_finding():
    (none,), (wrong,) = (
        examined([(3, sees("approach")), (9, call), (1, passes("approach"))])
        for call in ({}, calls("clear"))
    )
    assert wrong.points > none.points and wrong.rule == none.rule == "Frisco 34"


def test_one_incident_is_one_revocable_finding_beside_the_railroad_s_own():
    overrun = event("authority_exceeded", "Ran outside the authority")
    findings = examined([(1, passes("stop")), (1, overrun), (60, YARD)])
    assert [each.check for each in findings if revocable(each)] == [STOP]
    assert ("authority_overrun", "CSX PTC item 2") in [(e.check, e.rule) for e in findings]


def test_the_five_revocable_errors_are_all_examined():
    assert set(_ERRORS) <= set(CHECKS) and len(set(_ERRORS.values())) == 5
    assert revocable(Finding(0, 0, "CSX 5552", "over_the_speed_limit", "", "", 25)) is None


@settings(max_examples=15)
@given(st.lists(st.tuples(st.sampled_from(ASPECTS), st.integers(1, 12)), max_size=4))
def test_signals_that_are_rightly_called_give_no_finding_for_calling(shown):
    phases = [each for aspect, s in shown for each in ((1, sees(aspect)), (s, calls(aspect.replace("_", " "))), (1, passes(aspect)))]  # fmt: skip
    assert [each for each in examined(phases) if "called" in each.check] == []
