"""The clauses that one check cites under different rules, and that no check goes untried."""

import inspect

import pytest

from hil.crew.ground.chores import HOT_BEARING_MPH
from hil.examiner.check import CHECKS
from hil.files.scenario.file import Lesson
from hil.files.scenario.loading import scenario_from
from tests.hil.examiner import (
    test_cp_thresholds,
    test_csx_thresholds,
    test_examiner,
    test_ground_runs,
    test_signals,
    test_switching_thresholds,
)
from tests.hil.examiner.test_cp_thresholds import BIG_HOLE, BY_HAND
from tests.hil.examiner.test_emergency_horn_and_ptc_runs import at, drive, fault, rules_broken
from tests.hil.examiner.test_examiner import STAND, event, examined, mph
from tests.hil.examiner.test_ground_runs import ON_THE_GROUND
from tests.hil.railroad import test_radio

SILENT, SOUND = event("detector_silent", "Detector 9: no message"), event("detector")
ON, COLD = (250, mph(30)), {"ptc_state": "cut_out"}
POSITIONED = STAND | {"independent": 0, "reverser": "neutral"}


def after_the_radio(*calls, cut_out):
    return [(1, {}), *((1, event("radio", each)) for each in calls), (2, {"cut_out": cut_out})]


# The rule, a value that keeps it, one that breaks it, and the run with what else it needs.
CLAUSES = [
    ("CSX 4303", "Detector 5.", "Detector 9.", lambda greeting: ([(1, event("radio", greeting)), (1, SILENT), ON], {})),
    ("CSX 4304 A", SOUND, SILENT, lambda second: ([(1, SILENT), (1, second), ON], {})),
    ("CSX 4304 A", SOUND, {}, lambda between: ([(1, SILENT), (1, between), (1, SILENT), ON], {})),
    ("CSX 4304 A", 8, 7.9, lambda v: ([(1, mph(v) | SOUND), (1, SOUND), ON], {})),
    ("CSX 4105", 1, 1.1, lambda over: ([(7, mph(HOT_BEARING_MPH + over, equipment_mph=HOT_BEARING_MPH))], {})),
    ("CSX PTC item 4", 70, 80, lambda s: ([(1, STAND | COLD), (s, mph(10))], {"ptc": "off"})),
    ("CSX PTC item 4", "yard", "local", lambda kind: ([(1, STAND | COLD), (80, mph(10))], {"ptc": "off", "service": kind})),
    ("CSX PTC item 11", "Do not exceed 40 mph.", "Cancel that, do not cut out PTC.", lambda words: (after_the_radio("You may cut out PTC.", words, cut_out="ptc"), {})),
    ("CSX PTC item 11", "PTC", "the overspeed", lambda what: (after_the_radio(f"You may cut out {what}.", cut_out="ptc"), {})),
    ("CSX PTC item 11", "it", "the alerter", lambda what: (after_the_radio(f"You may cut {what} out.", cut_out="ptc"), {})),
    ("BNSF 101.10", "the overspeed control", "PTC", lambda what: (after_the_radio(f"You may cut out {what}.", cut_out="overspeed"), {"rules": "bnsf"})),
    ("BNSF 101.10", "it", "the dynamic brake", lambda what: (after_the_radio(f"You may cut {what} out.", cut_out="overspeed"), {"rules": "bnsf"})),
    ("CSX 5505 A", 1, 0, lambda on: ([(50, POSITIONED | {"isolated": on})], {"rules": "bnsf"})),
    ("CSX 5505 A", "bnsf", "csx", lambda rules: ([(50, POSITIONED | {"isolated": 1})], {"rules": rules})),
    ("CSX 5653", None, Lesson(), lambda lesson: ([(2, {}), (1, BIG_HOLE | BY_HAND)], {"lesson": lesson})),
    ("CSX 5653", "CSX 5653", "CSX 5505", lambda rule: ([(2, {}), (1, BIG_HOLE | BY_HAND)], {"lesson": Lesson(teaches=[rule])})),
    ("CSX 5653", "Stop your train!", "Good morning.", lambda words: ([(2, event("radio", words)), (1, BIG_HOLE | BY_HAND)], {"lesson": Lesson()})),
]  # fmt: skip


@pytest.mark.parametrize(("rule", "kept", "broken", "run"), CLAUSES, ids=[e[0] for e in CLAUSES])
def test_a_clause_is_cited_on_one_side_of_its_threshold_and_not_the_other(rule, kept, broken, run):
    for value, found in (kept, False), (broken, True):
        phases, options = run(value)
        assert (rule in [each.rule for each in examined(phases, **options)]) == found, value


def test_every_check_has_a_case_on_each_side_of_its_threshold():
    listed = (*test_csx_thresholds.CASES, *test_signals.CASES, *test_cp_thresholds.CASES)
    listed += (*test_switching_thresholds.CASES,)
    by_radio = {name for name, each in CHECKS.items() if each.test.__module__.endswith(".radio")}
    assert all(f'"{name}"' in inspect.getsource(test_radio) for name in by_radio - ON_THE_GROUND)
    assert all(f'"{name}"' in inspect.getsource(test_ground_runs) for name in ON_THE_GROUND)
    in_whole_runs = by_radio | ON_THE_GROUND
    tried_apart = {*in_whole_runs, "horn_pattern_wrong"}  # that one in test_horn_pattern
    assert set(CHECKS) == {*test_examiner.CASES, *(name for name, *_ in listed), *tried_apart}


@pytest.mark.long
@pytest.mark.parametrize("lies, rules", [("normal", []), ("reverse", ["CSX PTC item 22"])])
def test_the_position_of_a_switch_told_to_ptc_is_held_against_the_true_one(lies, rules):
    steps = [
        {"at_s": 0, "switch": {"id": "spur", "position": lies}},
        {"when": "ptc_prompt contains 'SWITCH'", "press": "NORMAL"},
    ]
    keys = {"format": 1, "territory": "test-track", "consist": "light-engine", "duration_s": 10}
    start = {"milepost": 23.95, "speed_mph": 0}
    assert rules_broken(scenario_from(keys | {"start": start, "step": steps})) == rules


@pytest.mark.long
@pytest.mark.parametrize("psi, rules", [(9, []), (20, ["CSX 5654"])])
def test_air_is_added_in_steps_as_soon_as_a_leaking_train_slows(psi, rules):
    steps = [fault(3, "heavy_leak"), at(14, automatic="minimum", bail=True), at(24, automatic=psi)]
    assert drive(steps, 32, set={"throttle": 3}) == rules
