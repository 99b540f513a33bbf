"""With PTC cut out, the examiner alone holds a train to the timetable and the signals."""

from dataclasses import replace

import pytest

from onboard.track.territory import Territory
from tests.hil.examiner.test_restricted_speed_runs import examined, scenario

LONG = pytest.mark.long
COLD = {"name": "Cold", "at_or_below_f": 10, "reduce": [{"from_mph": 50, "to_mph": 70, "mph": 30}]}
HEAVY = {"name": "Heavy cars", "over_net_tons": 90, "cars": 20, "mph": 30}


def found(consist, seconds, start, steps=(), **line):
    plain = scenario(consist, seconds, {"ptc": "cut_out", **start}, step=list(steps))
    keys = {"format": 1, "name": "Invented", "from_mp": 0.0, "to_mp": 20.0}
    keys["speed"] = [{"from_mp": 0.0, "to_mp": 20.0, "mph": 60}]
    keys["signal"] = [
        {"id": name, "mp": mp, "direction": "increasing"}
        for name, mp in (("E10", 5.02), ("E12", 8.0))
    ]
    _, findings = examined(replace(plain, territory=Territory.model_validate(keys | line)))
    return {each.check for each in findings}


@pytest.mark.parametrize(
    ("consist", "temperature_f", "mph", "checks"),
    [
        ("grain", 68, 41, {"over_the_speed_limit", "ten_mph_over"}),
        ("grain", 68, 30, set()),
        ("light-engine", 5, 36, {"over_the_speed_limit"}),
        ("light-engine", 68, 36, set()),
    ],
)
def test_a_territory_s_restrictions_hold_without_ptc(consist, temperature_f, mph, checks):
    start = {"speed_mph": mph, "temperature_f": temperature_f}
    checks_found = found(consist, 7, start, restriction=[COLD, HEAVY])
    assert checks_found & {"over_the_speed_limit", "ten_mph_over"} == checks


@LONG
@pytest.mark.parametrize(
    ("percent", "controls", "marked"),
    [(0, {}, True), (0, {"automatic": "minimum"}, False), (1.0, {}, False)],
)
def test_drifting_obeys_an_approach_only_if_it_slows_the_train_soon(percent, controls, marked):
    steps = [
        {"at_s": 0, "signal": {"id": "E10", "aspect": "approach"}},
        {"at_s": 2, "set": {"throttle": 0, **controls}},
    ]
    grade = [{"from_mp": 0.0, "to_mp": 20.0, "percent": percent}]
    checks = found("local", 45, {"speed_mph": 54}, steps, grade=grade)
    assert ("approach_not_obeyed" in checks) == marked


@LONG
@pytest.mark.parametrize(("aspect", "marked"), [("restricting", True), ("clear", False)])
def test_backing_up_does_not_lift_restricted_speed(aspect, marked):
    back = {"independent": 0, "reverser": "reverse", "throttle": 2}
    steps = [
        {"at_s": 0, "signal": {"id": "E10", "aspect": aspect}},
        {"at_s": 30, "set": {"independent": 1}},
        {"when": "speed_mph == 0", "after_s": 1, "set": back},
        {"when": "speed_mph > 3", "after_s": 1, "set": {"throttle": 0, "independent": 1}},
        {"when": "speed_mph == 0", "after_s": 1, "set": back | {"reverser": "forward"}},
        {"after_s": 3, "set": {"throttle": 4}},
    ]
    checks = found("light-engine", 130, {"speed_mph": 12}, steps)
    assert ("over_restricted_speed" in checks) == marked
