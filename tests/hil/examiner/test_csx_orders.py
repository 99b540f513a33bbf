"""Runs that do just what a CSX rule orders, though another rule would mark it down."""

from pathlib import Path

import pytest

from hil.examiner.live import LiveExaminer
from hil.files.scenario.loading import load_scenario, scenario_from
from hil.run.run import virtual_run

LINE = """format = 1
name = "Invented"
from_mp = 0.0
to_mp = 40.0
speed = [{ from_mp = 0.0, to_mp = 40.0, mph = 40 }, { from_mp = 8.0, to_mp = 9.0, mph = 15 }]
grade = [{ from_mp = 10.0, to_mp = 12.0, percent = 0.5 }, { from_mp = 20.0, to_mp = 26.0, percent = -1.5 }, { from_mp = 30.0, to_mp = 36.0, percent = -2.4 }]
curve = [{ from_mp = 22.0, to_mp = 24.0, degrees = 9 }]
limit = [{ from_mp = 16.0, to_mp = 18.0, kind = "yard" }]
"""
CONSISTS = {
    "freight": "kind,count,tons,length_ft\nsd40,2,190,69\nboxcar,20,110,60",
    "light": "kind,count,tons,length_ft\nsd40,2,190,69",
    "no-dynamic": "kind,count,tons,length_ft\nsd38,2,190,69\nboxcar,20,110,60",
}
HOLD = {"when": "speed_mph < 0.3", "set": {"independent": 1, "dynamic": 0, "bail": False}}


def at(t_s, **controls):
    return {"at_s": t_s, "set": controls}


def told(words, **controls):
    return {"when": f"radio contains '{words}'", "after_s": 1, "set": controls}


def run(seconds, *steps, mp=5.0, mph=0, consist="freight", shows, **start):
    start |= {"milepost": mp, "speed_mph": mph}
    keys = {"duration_s": seconds, "step": list(steps), "start": start}
    return keys | {"consist": consist, "expect": [{"eventually": shows}]}


PASSED = "event contains 'passed'"
LOSS = {"at_s": 3, "fault": {"kind": "dynamic_brake_failure"}}
RUNS = {
    "ptc_warning": run(25, {"when": "ptc_banner contains 'WARNING'", "after_s": 2, "set": {"throttle": 0, "automatic": 14, "bail": True}}, mp=7.3, mph=36, set={"throttle": 6}, shows="er_psi < 77"),
    "slow_stop": run(40, at(2, automatic="full_service", bail=True), HOLD, mph=9, shows="speed_mph == 0"),
    "stopping_on_sight": run(40, {"at_s": 0, "flag": {"id": "F", "mp": 17.14}}, {"when": "event contains 'Red flag'", "set": {"automatic": "full_service", "bail": True}}, HOLD, mp=17.0, mph=12, visibility_ft=700, shows="speed_mph == 0"),
    "bunching_without_dynamic": run(40, at(2, independent=0.2), at(15, automatic=7, bail=True), mph=30, consist="no-dynamic", shows="er_psi < 84"),
    "steep_descent": run(15, mp=22.5, mph=20, set={"dynamic": 8}, shows="dynamic == 8"),
    "grade_not_held": run(110, at(25, automatic="full_service"), HOLD, mp=32.0, mph=19, set={"automatic": 18, "bail": True}, shows="speed_mph == 0"),
    "descent_short_of_dynamic": run(70, LOSS, at(6, automatic="full_service", independent=0.25, dynamic=0, bail=True), HOLD, mp=22.0, mph=20, set={"dynamic": 6}, shows="speed_mph == 0"),
    "dynamic_lost": run(25, LOSS, at(5, independent=0.25, dynamic=0), at(7, automatic=14, bail=True), mph=35, set={"dynamic": 6}, shows="er_psi < 77"),
    "starting_on_a_grade": run(30, at(2, throttle=1), at(5, throttle=2), at(8, throttle=3), at(11, throttle=4), at(12, automatic="release", independent=0), mp=11.0, set={"automatic": "full_service"}, shows="speed_mph > 0.5"),
    "drawn_down_for_a_start": run(45, at(1, automatic=36), {"when": "exhausting == 0", "after_s": 20, "set": {"automatic": "release"}}, mp=11.0, shows="er_psi < 55"),
    "standing_test": run(80, {"at_s": 1, "ask": "class_3"}, told("Set them up", automatic=20), told("Release them", automatic="release"), shows=PASSED),
    "running_test": run(60, {"at_s": 1, "ask": "running"}, told("Apply the train", automatic=7, bail=True), told("Release them", automatic="release", bail=False), mph=30, shows=PASSED),
    "running_locomotive_test": run(60, {"at_s": 1, "ask": "locomotive_running"}, told("Apply the independent", independent=0.25), told("Release it", independent=0), told("Set them up", automatic=15), told("Bail them", bail=True), mph=30, shows=PASSED),
    "consist_test": run(200, {"at_s": 0, "ground": {"hand_brakes": 2}}, {"at_s": 1, "ask": "locomotive_consist"}, told("Release both", independent=0), told("Full independent", independent=1), told("Release the independent", independent=0), told("Set them up", automatic=10), told("Cut out", cut_out_valve="out"), told("Bail them", bail=True), consist="light", shows=PASSED),
    "hand_brake_test": run(65, {"at_s": 1, "ground": {"hand_brakes": 2}}, at(2, independent=0), at(52, throttle=1), at(58, throttle=0, independent=1), consist="light", shows="throttle == 1"),
    "changing_ends": run(95, at(1, automatic="full_service", reverser="neutral"), at(20, cut_out_valve="out"), at(21, automatic="handle_off", independent=0, trail=True), {"at_s": 70, "ground": {"change_ends": True}}, at(72, independent=1, trail=False, automatic="release"), at(90, cut_out_valve="freight"), consist="light", shows="event contains 'Changed ends'"),
    "nullifying_the_alerter": run(20, at(1, regulating_psi=114), at(5, automatic="suppression"), shows="regulating_psi == 114"),
}  # fmt: skip
# What else would excuse the same act, and so must go too before the run can be marked down.
ALSO_ORDERED_BY = {
    "descent_short_of_dynamic": ["dynamic_lost"],
    "running_locomotive_test": ["bunching_without_dynamic"],
    "consist_test": ["hand_brake_test", "changing_ends"],
}


def findings_of(scenario):
    run = virtual_run(scenario, live := LiveExaminer(scenario))
    run.finish()
    assert run.passed, "the run did not do what it is there to show"
    return live.examiner.findings


@pytest.fixture
def scenario(name, tmp_path):
    line, consist = tmp_path / "line.toml", tmp_path / "consist.csv"
    line.write_text(LINE)
    consist.write_text(CONSISTS[RUNS[name]["consist"]])
    return scenario_from(
        RUNS[name] | {"format": 1, "territory": str(line), "consist": str(consist)}
    )


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.long] * (RUNS[name]["duration_s"] > 45))
        for name in RUNS
    ],
)
def test_doing_what_a_rule_orders_gets_no_finding(scenario):
    assert findings_of(scenario) == []


@pytest.mark.long
@pytest.mark.parametrize("name", RUNS)
def test_without_its_order_the_same_run_is_marked_down(name, scenario, monkeypatch):
    for gone in name, *ALSO_ORDERED_BY.get(name, []):
        monkeypatch.delitem(scenario.rules.orders, gone)
    assert findings_of(scenario)


def test_a_24rl_valve_leading_a_road_freight_breaks_csx_5059():
    case = load_scenario(Path(__file__).with_name("cases") / "24rl-freight.toml")
    assert [each.rule for each in findings_of(case)] == ["CSX 5059"]
