"""The checks of switching moves, on each side of their thresholds, against made-up samples."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hil.files.consists.consist import Consist, unit_train
from hil.files.consists.report import consist_report
from onboard.ptc.train_data import TrainData, figures_told, figures_words
from tests.hil.examiner.test_cp_thresholds import REMOTE, gaining
from tests.hil.examiner.test_csx_thresholds import CAR, DC_UNIT, UNIT
from tests.hil.examiner.test_examiner import RELEASE, STAND, air, event, examined, mph

RESTRICTED, ACTIVE = {"ptc_state": "restricted"}, {"ptc_state": "active"}
JOB = (1, STAND | RESTRICTED | {"ground_job": "set_out"})
NO_JOB = {"ground_job": ""}
AHEAD = {"independent": 0, "reverser": "forward", "sign": 1}
BACK = {"independent": 0, "reverser": "reverse", "sign": -1}
NO_AIR = {"aux_rear_psi": 0, "independent": 1}
SHOVE = {"throttle": 4, "reverser": "reverse"}
TEN = {"cars": 10}
HELPED = {"consist": Consist((UNIT, UNIT, *[CAR] * 10, replace(UNIT, role="helper")))}
FIGURES = TrainData.of(consist_report(unit_train(10, locomotives=2))).figures


def call(words, kind="switching_call"):
    return 0.5, event(kind, words)


def made_up(cars=10, **more):
    return 1, STAND | event("makeup", f"Vehicles now: train 1 to {cars + 2}") | more


def moved(feet, way=BACK, speed=3.409):
    """Five feet a second, unless told otherwise."""
    return feet / (speed * 5280 / 3600), mph(speed, **way)


def coupling(speed, own=None):
    return [(1, mph(own or speed)), (1, event("coupled", f"Coupled to cut C at {speed:.1f} mph"))]


def accepted(**wrong):
    return 1, ACTIVE | event("ptc_consist", figures_words(FIGURES | wrong))


def shoved(klb, *vehicles, **more):
    return gaining(8, **SHOVE, effort_klb=klb, **more), {
        "consist": Consist(vehicles),
        "rules": "cp",
    }


def slowing(mph_per_s, **more):
    return [(1, mph(8 - mph_per_s * each, **more)) for each in range(22)]


def released_at(speed, *before, cars=10):
    return [*before, (30, mph(speed, **AHEAD) | air(7)), (1, RELEASE)], {"cars": cars}


COUNT = [JOB, call("Back up, 10 cars.")]
STOP = [*COUNT, moved(50), call("That will do.")]
LEFT = (5, mph(25, **AHEAD))
PERMITTED = call("Dispatcher: you have permission for the reverse move.", "radio")

# The check, a value that keeps it, one that breaks it, and the run with what else it needs.
CASES = [
    ("coupled_too_hard", 4.0, 4.1, lambda v: (coupling(v), {})),
    ("coupled_too_hard", 0.1, 6, lambda own: (coupling(6, own), {})),
    ("slack_snatched", 50, 51, lambda klb: ([JOB, (1, mph(3, bc_psi=0, max_buff_klb=klb))], {})),
    ("slack_snatched", 100, 99, lambda klb: ([JOB, (1, mph(3, bc_psi=0, effort_klb=klb, max_draft_klb=150))], {})),
    ("slack_snatched", "Release the brakes.", "Stretch it.", lambda words: ([JOB, call(words), (1, mph(0.6, bc_psi=0, max_draft_klb=60))], {})),
    ("slack_snatched", "", "shove", lambda job: ([(1, STAND | {"ground_job": job}), (1, mph(3, bc_psi=0, max_buff_klb=150))], {})),
    ("switched_without_enough_air", 0.06, 0.04, lambda rate: ([made_up(), *slowing(rate, **NO_AIR)], {})),
    ("switched_without_enough_air", 90, 0, lambda psi: ([made_up(), *slowing(0, independent=1, aux_rear_psi=psi)], {})),
    ("switched_without_enough_air", 50, 0, lambda psi: ([made_up(), *slowing(0, **air(26), independent=1, car_bc_rear_psi=psi)], {})),
    ("switched_without_enough_air", 0.5, 1, lambda on: ([made_up(), *slowing(0, independent=on, aux_rear_psi=0)], {})),
    ("ran_past_half_the_count", 270, 280, lambda ft: ([*COUNT, moved(ft)], {})),
    ("ran_past_half_the_count", 290, 305, lambda ft: ([*COUNT, moved(ft, speed=10)], {})),
    ("ran_past_half_the_count", "Back up, 5 cars.", "Release the brakes.", lambda words: ([*COUNT, moved(200), call(words), moved(120)], {})),
    ("ran_past_half_the_count", 45, 55, lambda ft: ([JOB, call("Back up, 1 car to a joint."), moved(ft)], {})),
    ("ran_past_half_the_count", 80, 90, lambda ft: ([JOB, call("Stretch it."), moved(ft, AHEAD)], TEN)),
    ("ran_past_half_the_count", "Back up.", "Conductor: Back up, 4 cars.", lambda words: ([(1, STAND), call(words, "radio"), moved(200)], {})),
    ("moved_without_direction", 20, 30, lambda ft: ([JOB, moved(ft)], TEN)),
    ("moved_without_direction", 60, 10, lambda cars: ([JOB, moved(40)], {"cars": cars})),
    ("moved_without_direction", BACK, AHEAD, lambda way: ([*COUNT, moved(60, way)], {})),
    ("moved_without_direction", 20, 30, lambda ft: ([*STOP, moved(15), (2, STAND), moved(ft)], TEN)),
    ("moved_without_direction", "That is all the work. I am back on board.", "Release the brakes.", lambda words: ([*STOP, (2, STAND), call(words), moved(99)], {})),
    ("moved_without_direction", "Give me three-step.", "That will do.", lambda words: ([JOB, call(words), moved(99)], {})),
    ("moved_without_direction", "Set the brakes, 20 pounds.", "I am in the clear. Release three-step.", lambda words: ([JOB, call("Give me three-step."), call(words), moved(99)], {})),
    ("moved_without_direction", 5, 10, lambda ft: ([JOB, moved(2.5, BACK | {"throttle": 1}), (0.5, BACK | event("switching_call", "That will do.")), moved(ft)], {})),
    ("moved_without_direction", NO_JOB, {}, lambda ended: ([*STOP, (2, STAND | ended), moved(99)], {})),
    ("went_on_after_the_stop_call", 5.5, 7, lambda s: ([*STOP, moved(5 * s), (2, STAND)], {})),
    ("went_on_after_the_stop_call", 0.05, 0, lambda rate: ([*STOP, *slowing(rate, independent=0.5)], {})),
    ("went_on_after_the_stop_call", 0.3, 0.1, lambda rate: ([*COUNT, (6, mph(8, **BACK)), call("That will do."), *slowing(rate)], {})),
    ("went_on_after_the_stop_call", "Back up, 9 cars.", "Come ahead, 9 cars.", lambda words: ([*COUNT, moved(50), (0.5, BACK | event("switching_call", words)), moved(50)], {})),
    ("switched_without_restricted_mode", RESTRICTED, ACTIVE, lambda state: ([JOB, (1, state), call("Back up, 9 cars."), moved(60)], {})),
    ("switched_without_restricted_mode", {"ptc_state": "cut_out"}, ACTIVE, lambda state: ([(1, state), *coupling(2)], {})),
    ("switched_without_restricted_mode", RESTRICTED, ACTIVE, lambda state: ([made_up(), (9, state), (1, ACTIVE), moved(60, AHEAD)], {})),
    ("switched_without_restricted_mode", 45, 55, lambda ft: ([made_up(), moved(ft)], {})),
    ("switched_without_restricted_mode", "line_switch", "pick_up", lambda job: ([(1, STAND | {"ground_job": job}), call("Come ahead, 9 cars."), moved(60, AHEAD)], {})),
    ("switched_without_restricted_mode", PERMITTED, (1, {}), lambda said: ([(1, STAND | BACK), said, call("Back up, 9 cars.", "radio"), moved(60)], {})),
    ("switched_without_restricted_mode", 900, 1100, lambda ft: ([PERMITTED, moved(ft, AHEAD, 30), (1, STAND), call("Back up, 9 cars.", "radio"), moved(60)], {})),
    ("switched_without_restricted_mode", "shove", "set_out", lambda job: ([(1, STAND | {"ground_job": job}), PERMITTED, call("Back up, 9 cars."), moved(60)], {})),
    ("switched_without_restricted_mode", 10, 9, lambda cars: ([made_up(cars), moved(60, AHEAD)], HELPED)),
    ("left_with_a_stale_consist", {}, STAND, lambda how: ([(1, how | event("makeup", "Vehicles now: train 1 to 12")), LEFT], HELPED)),
    ("too_few_brakes", 22, 23, lambda v: ([call("Come ahead, 99 cars.", "radio"), (12, mph(v, cars_cut_out=4))], TEN)),
    ("too_many_units_shoving", "1 to 5", "5 to 1", lambda span: ([(1, event("makeup", f"Vehicles now: train {span}")), (1, {"throttle": 1})], {"units": 4, "rules": "cp"})),
    ("left_in_restricted_mode", 5700, 5900, lambda ft: ([made_up(**RESTRICTED), moved(ft, AHEAD, 18)], {})),
    ("left_in_restricted_mode", BACK, AHEAD, lambda way: ([(1, STAND | RESTRICTED), moved(5900, way, 18)], {})),
    ("left_with_a_stale_consist", accepted(), (1, {}), lambda keys: ([made_up(), keys, LEFT], {})),
    ("left_with_a_stale_consist", 60, 59, lambda cars: ([made_up(cars), LEFT], {})),
    ("left_with_a_stale_consist", 99, 100, lambda tons: ([made_up(), accepted(TONS=FIGURES["TONS"] - tons), LEFT], {})),
    ("left_with_a_stale_consist", 22, 23, lambda v: ([made_up(), (5, mph(v))], {})),
    ("left_with_a_stale_consist", 950, 1050, lambda ft: ([made_up(**RESTRICTED), (1, {"ptc_state": "disengaged"}), moved(ft, AHEAD, 10)], {})),
    # CP 8.1's table, and 8.2
    ("shoved_with_too_much_effort", 225, 226, lambda klb: shoved(klb, *[UNIT] * 3, CAR)),
    ("shoved_with_too_much_effort", 1, 2, lambda units: shoved(240, *[UNIT] * units, CAR)),
    ("shoved_with_too_much_effort", 70, 71, lambda klb: shoved(klb, DC_UNIT, CAR)),
    ("shoved_with_too_much_effort", 93, 94, lambda klb: shoved(klb, DC_UNIT, DC_UNIT, CAR)),
    ("shoved_with_too_much_effort", 35, 34, lambda cars: shoved(300, UNIT, UNIT, *[CAR] * cars, REMOTE, CAR)),
    ("shoved_with_too_much_effort", 0, 0.5, lambda on: ([(12, mph(3, **SHOVE, effort_klb=240, independent=on))], {"rules": "cp"})),
    ("too_many_units_shoving", 35, 34, lambda cars: shoved(9, UNIT, UNIT, *[CAR] * cars, REMOTE, REMOTE, CAR)),
    ("too_many_units_shoving", "dead", "trail", lambda role: shoved(9, *[UNIT] * 3, replace(UNIT, role=role), CAR)),
    # Road rules give way to switching, and no further
    ("stood_without_train_brakes", "pick_up", "line_switch", lambda job: ([(1, {}), (100, STAND | {"ground_job": job})], {})),
    ("stood_without_train_brakes", made_up(), (1, STAND | RESTRICTED), lambda begun: ([(1, {}), begun, (100, {})], {})),
    ("release_too_light", 10, 10.1, lambda v: released_at(v, JOB)),
    ("release_too_light", 30, 31, lambda cars: released_at(8, JOB, cars=cars)),
    ("release_too_light", JOB, (1, STAND | RESTRICTED), lambda begun: released_at(8, begun)),
    ("release_too_light", STAND, {}, lambda stood: released_at(8, (1, stood | {"ground_job": "shove"}))),
    ("release_too_light", 5000, 6000, lambda ft: released_at(8, JOB, moved(ft, AHEAD, 20))),
    ("release_too_light", {}, NO_JOB, lambda ended: released_at(8, JOB, (1, ended))),
    ("throttle_closed_too_fast", 400, 700, lambda ft: ([(1, mph(3, throttle=4) | event("obstruction_in_sight", f"Cut C in sight at {ft} ft")), (2, {}), (1, {"throttle": 0})], {})),
    ("too_few_brakes", 22, 23, lambda v: ([made_up(3), (12, mph(v, cars_cut_out=1))], {})),
    ("test_not_made", 22, 23, lambda v: ([made_up(), (12, mph(v))], {"tests_due": ["class_1"]})),
    ("rear_pressure_lost", 10, 11, lambda v: ([JOB, (25, mph(v, eot_psi=0))], {})),
    ("standing_without_independent", "Release the brakes.", "That will do.", lambda words: ([JOB, call(words), (50, {"independent": 0})], {})),
    ("started_too_fast", "coupled", "ground", lambda kind: ([(1, {"speed_mph": 3, "rear_speed_mph": 0, "throttle": 1} | event(kind))], {})),
    ("signal_not_called", BACK, AHEAD, lambda way: ([JOB, call("S shows clear", "signal_in_sight"), moved(60, way), (1, way | event("signal_passed", "Passed S at clear"))], {})),
    ("passed_a_stop_signal", "Come ahead past the signal.", "Come ahead, 5 cars.", lambda words: ([call(words, "radio"), call("Passed S at stop", "signal_passed")], {})),
]  # fmt: skip


def by_its_length(name, kept, broken, run):
    slow = sum(seconds for seconds, _ in run(broken)[0]) > 25
    return pytest.param(name, kept, broken, run, id=name, marks=[pytest.mark.long] * slow)


@pytest.mark.parametrize(("name", "kept", "broken", "run"), [by_its_length(*e) for e in CASES])
def test_a_switching_check_is_silent_on_one_side_of_its_threshold_only(name, kept, broken, run):
    for value, findings in (kept, 0), (broken, 1):
        phases, options = run(value)
        assert [each.check for each in examined(phases, **options)].count(name) == findings, value


def test_the_figures_that_ptc_logs_read_back():
    assert figures_told(figures_words(FIGURES)) == FIGURES


@pytest.mark.long
@given(st.lists(st.sampled_from(CASES), max_size=4), st.sampled_from(["csx", "cp"]))
def test_any_muddle_of_switching_is_examined_without_a_crash(cases, rules):
    phases = [(min(s, 6), each) for *_, broken, run in cases for s, each in run(broken)[0]]
    assert all(each.done and "{" not in each.asks for each in examined(phases, rules))
