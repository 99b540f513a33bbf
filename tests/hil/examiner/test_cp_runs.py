"""Short runs under CP's rules: one that breaks a clause, and one that does just what it says."""

from pathlib import Path

import pytest

from hil.examiner.live import LiveExaminer
from hil.files.scenario.loading import load_scenario, scenario_from
from hil.run.run import virtual_run

CASES = Path(__file__).with_name("cases")
LINE = """format = 1
name = "Invented"
from_mp = 0.0
to_mp = 40.0
speed = [{ from_mp = 0.0, to_mp = 40.0, mph = 40 }]
grade = [{ from_mp = 20.0, to_mp = 22.2, percent = -1.2 }, { from_mp = 30.0, to_mp = 35.0, percent = -1.5 }]
signal = [{ id = "S", mp = 10.0, direction = "increasing" }]
track = [{ id = "main", from_mp = 0.0, to_mp = 40.0 }, { id = "siding", kind = "siding", from_mp = 14.0, to_mp = 16.0 }, { id = "yard", kind = "yard", from_mp = 1.0, to_mp = 4.0 }]
switch = [{ id = "W", mp = 14.0, track = "main", facing = "increasing", reverse = "siding" }]
"""
CONSISTS = {
    "freight": "ac4400,2,210,73\nhopper,50,130,53",
    "seven": "gp38,7,130,60",
    "three": "ac4400,3,210,73\nhopper,70,140,53",
    "four": "gp38,4,130,60\nhopper,20,130,53",
    "coaches": "p42,1,134,69\ncoach,6,62,85",
}
HOLD = {"when": "speed_mph < 0.05", "set": {"independent": 1}}


def at(t_s, **controls):
    return {"at_s": t_s, "set": controls}


def fault(t_s, kind, **more):
    return {"at_s": t_s, "fault": {"kind": kind, **more}}


def run(seconds, *steps, mp=5.0, mph=30, consist="freight", **start):
    start |= {"milepost": mp, "speed_mph": mph}
    return {"duration_s": seconds, "step": list(steps), "start": start, "consist": f"{consist}.csv"}


def notching_up(from_s, most, control="dynamic"):
    return [at(from_s + 3 * each, **{control: each + 1}) for each in range(most)]


def rules_found(scenario):
    virtual_run(scenario, live := LiveExaminer(scenario)).finish()
    return [each.rule for each in live.examiner.findings]


@pytest.fixture
def found(write, tmp_path):
    write("line.toml", LINE)
    for name, rows in CONSISTS.items():
        write(f"{name}.csv", f"kind,count,tons,length_ft\n{rows}\n")
    keys = {"format": 1, "territory": "line.toml", "rules": "cp"}
    return lambda more: rules_found(scenario_from(keys | more, tmp_path))


SET = at(2, automatic=7, bail=True)
BIG_HOLE = at(6, automatic="emergency", throttle=0)
TOGGLE = {"at_s": 6.5, "press": "eot_emergency"}
RADIO = {"at_s": 4, "radio": "A truck is stalled on the crossing ahead. Stop your train!"}
RED = {"at_s": 0, "signal": {"id": "S", "aspect": "stop"}}
SLOW = {"at_s": 0, "bulletin": {"id": "B", "from_mp": 5.6, "to_mp": 6.5, "mph": 35}}
CYCLED = [SET, at(33, automatic=12), at(70, automatic="release", bail=False)]
LEAK = fault(5, "heavy_leak")
FULL = {"throttle": 0, "automatic": "full_service", "bail": True}
STANDING = {"mp": 31.5, "mph": 0, "set": {"automatic": 15}}
MOVE_OFF = [
    at(5, automatic="release"),
    at(6, dynamic=8),
    {"when": "speed_mph > 0.5", "set": {"independent": 0}},
]
ROLL_OFF = [at(5, automatic="release"), at(20, independent=0)]
BLOCKED = [fault(0, "angle_cock_closed", car=40), SET]
DOWNHILL = {"mp": 31.0, "mph": 20, "set": {"dynamic": 4}}
BACK = {"mph": 0, "set": {"reverser": "reverse"}}
SIDING = {"at_s": 0, "switch": {"id": "W", "position": "reverse"}}
AHEAD = {"at_s": 0, "train": {"id": "T", "milepost": 6.1}}
UNPROTECTED = {"mph": 18, "ptc": "cut_out"}


def emergencies(*then):
    """Two on one grade, and the release after the second."""
    big_hole = {"automatic": "emergency", "dynamic": 0, "independent": 1}
    steps = [at(5, **big_hole), at(70, automatic="release", independent=0), at(150, **big_hole)]
    return run(330, RADIO, *steps, *then, mp=31.0, mph=5)


PASS = {"consist": "coaches", "mph": 38, "set": {"cut_out_valve": "passenger"}}

# The rule, a run that breaks it, and its twin that gets no finding at all.
TWINS = [
    ("CP 1.6 A", run(45, mp=19.6, mph=39, consist="coaches"), run(60, mp=19.6, consist="coaches")),
    ("CP 2.0 B", run(25, SET, at(4, bail=False)), run(25, SET, at(10, bail=False))),
    ("CP 2.0 E", run(12, at(2, independent=0.2), consist="seven"), run(12, SET, consist="seven")),
    ("CP 3.1", run(20, at(2, automatic=3, bail=True)), run(20, at(2, automatic=5, bail=True))),
    ("CP 3.2", run(105, *CYCLED, at(85, automatic=6, bail=True), mph=39), run(105, *CYCLED, at(85, automatic=17, bail=True), mph=39)),
    ("CP 3.4", run(50, at(2, automatic=45, bail=True), at(45, automatic="release"), mph=39), None),
    ("CP 5.0 A", run(30, at(2, regulating_psi=100), mph=0), run(30, mph=0)),
    ("CP 5.0 C", run(40, at(2, automatic=7), at(38, automatic="release"), mph=0), run(60, at(2, automatic=10), at(58, automatic="release"), mph=0)),
    ("CP 5.0 D", run(150, SET, HOLD, mph=8), run(150, SET, HOLD, at(60, automatic=15), mph=8)),
    ("CP 5.0 D", run(100, SET, HOLD, at(50, automatic=11), at(95, automatic="release"), mph=8), run(110, SET, HOLD, at(50, automatic=15), at(105, automatic="release"), mph=8)),
    ("CP 6.2", run(20, BIG_HOLE, TOGGLE), run(50, RADIO, BIG_HOLE, TOGGLE, HOLD)),
    ("CP 6.2", run(20, RED, BIG_HOLE, TOGGLE, mp=7.0), run(50, RED, BIG_HOLE, TOGGLE, HOLD, mp=9.6, ptc="cut_out")),
    ("CP 6.2", run(45, AHEAD, **UNPROTECTED), run(45, AHEAD, BIG_HOLE, TOGGLE, HOLD, **UNPROTECTED)),
    ("CP 6.3", run(20, fault(5, "hose_parted", car=20)), run(50, fault(2, "hose_parted", car=20), BIG_HOLE, TOGGLE, HOLD)),
    ("CP 6.4", run(45, RADIO, BIG_HOLE, TOGGLE, HOLD, at(40, automatic="release"), mph=10), run(75, RADIO, BIG_HOLE, TOGGLE, HOLD, at(70, automatic="release"), mph=10)),
    ("CP 6.5", run(60, LEAK, at(18, automatic=7, bail=True)), run(90, LEAK, at(11, **FULL), HOLD, set={"throttle": 5})),
    ("CP 6.5", run(50, LEAK, at(18, **FULL), at(45, automatic="release"), mph=39), None),
    ("CP 6.5", run(45, LEAK, at(30, automatic=12), **PASS), run(50, LEAK, at(12, automatic="emergency"), {"at_s": 12.5, "press": "eot_emergency"}, HOLD, **PASS)),
    ("CP 5.0 C", run(45, at(15, **FULL), HOLD, at(39, automatic="release"), mph=10), run(45, LEAK, at(15, **FULL), HOLD, at(39, automatic="release"), mph=12)),
    ("CP 7.4", run(20, at(2, dynamic=0), at(14, throttle=4), set={"dynamic": 2}), run(25, at(2, dynamic=0), *notching_up(14, 3, "throttle"), set={"dynamic": 2})),
    ("CP 7.6 A", run(50, SIDING, *notching_up(5, 7), mp=13.7, ptc="cut_out"), run(50, SIDING, *notching_up(5, 4), mp=13.7, ptc="cut_out")),
    ("CP 7.6 C", run(30, *notching_up(2, 7), mp=2.0, track="yard", **UNPROTECTED), run(30, *notching_up(2, 4), mp=2.0, track="yard", **UNPROTECTED)),
    ("CP 7.6 B", run(110, SLOW, *notching_up(20, 7), at(60, dynamic=4)), run(110, SLOW, *notching_up(20, 4))),
    ("CP 7.7 A", run(30, at(2, automatic=7), set={"dynamic": 2}), run(30, SET, set={"dynamic": 2})),
    ("CP 7.7 B", run(100, *CYCLED, *notching_up(72, 4), mph=39), run(100, *CYCLED, at(72, dynamic=1), mph=39, set={"dynamic": 2})),
    ("CP 7.9 B", run(25, RADIO, BIG_HOLE, TOGGLE, mph=39, set={"dynamic": 4}), run(25, RADIO, BIG_HOLE, TOGGLE, at(8, bail=True), mph=39, set={"dynamic": 4})),
    ("CP 8.1", run(10, at(2, independent=0, throttle=1), consist="four", **BACK), run(10, at(2, independent=0, throttle=1), **BACK)),
    ("CP 8.1", run(50, at(1, independent=0), *notching_up(2, 8, "throttle"), consist="three", **BACK), None),
    ("CP 12.0", run(25, SET, at(15, automatic=10)), run(40, SET, at(32, automatic=10))),
    ("CP 12.0", run(10, at(2, automatic=15, bail=True)), run(10, at(2, automatic=10, bail=True))),
    ("CP 16.1", run(20, at(2, automatic=6), **PASS), run(20, at(2, automatic=10), **PASS)),
    ("CP 16.4", run(30, at(1, automatic=12), at(10, automatic=8), at(22, automatic=4), **PASS), run(30, at(1, automatic=12), at(10, automatic=8), **PASS)),
    ("CP 16.6", run(35, *notching_up(0, 6, "throttle"), at(10, automatic=15), **PASS), run(35, *notching_up(0, 2, "throttle"), at(10, automatic=10), **PASS)),
    ("CP 17.0 F", run(20, SET, at(15, throttle=3), set={"throttle": 2}), run(20, SET, at(15, throttle=1), set={"throttle": 2})),
    ("CP 17.0 I", run(55, at(1, reverser="neutral"), at(2, throttle=3), mph=0), None),
    ("CP job aid 3.0", run(15, mp=31.0, mph=46, consist="coaches", ptc="cut_out"), None),
    ("CP job aid 4.1", run(45, mp=19.6, mph=39), run(60, mp=19.6)),
    ("CP job aid 4.4", run(90, *BLOCKED, **DOWNHILL), run(90, *BLOCKED, at(28, automatic="full_service"), HOLD, **DOWNHILL)),
    ("CP job aid 8.0", run(12, at(2, independent=0), at(5, automatic="release"), **STANDING), None),
    ("CP job aid 8.0", run(140, *ROLL_OFF, **STANDING), run(120, *MOVE_OFF, {"when": "speed_mph > 6", "set": {"automatic": 12, "bail": True}}, **STANDING)),
]  # fmt: skip


@pytest.mark.long
@pytest.mark.parametrize("rule, broken, kept", TWINS, ids=[each[0] for each in TWINS])
def test_breaking_a_clause_is_found_under_its_rule_and_keeping_it_is_clean(
    found, rule, broken, kept
):
    assert rule in found(broken)
    assert kept is None or found(kept) == []


@pytest.mark.parametrize(
    "case, rules", [("cp-needless-emergency", ["CP 6.2"]), ("cp-65-by-book", [])]
)
def test_a_road_foreman_s_case_gets_its_mark(case, rules):
    assert rules_found(load_scenario(CASES / f"{case}.toml"))[:1] == rules


@pytest.mark.long
@pytest.mark.parametrize(
    "work, marked",
    [
        ({"hand_brakes": 24}, True),
        ({"hand_brakes": 25}, False),
        ({"retainers": "high_pressure"}, False),
    ],
)
def test_a_second_emergency_on_a_grade_is_recovered_with_half_the_loads_secured(
    found, work, marked
):
    keys = emergencies({"at_s": 250, "ground": work}, at(260, automatic="release"))
    assert ("CP job aid 6.0" in found(keys)) == marked


@pytest.mark.long
@pytest.mark.parametrize("off_s, marked", [(300, True), (1500, False)])
def test_those_hand_brakes_stay_on_until_the_train_is_charged(found, off_s, marked):
    on, off = ({"at_s": t_s, "ground": {"hand_brakes": n}} for t_s, n in ((250, 50), (off_s, 0)))
    keys = emergencies(on, at(260, automatic="release"), off) | {"duration_s": off_s + 2}
    assert ("CP job aid 6.0" in found(keys)) == marked


@pytest.mark.long
@pytest.mark.parametrize("minutes, marked", [(20, False), (23, True)])
def test_a_train_on_retainers_stops_to_cool_its_wheels(found, minutes, marked):
    retainers = {"at_s": 0, "ground": {"retainers": "high_pressure"}}
    keys = run(60 * minutes, retainers, mph=12, set={"throttle": 1})
    assert ("CP job aid 6.0" in found(keys)) == marked


@pytest.mark.long
def test_recovering_on_a_grade_by_the_job_aid_is_clean(found):
    steps = [fault(2, "undesired_emergency"), BIG_HOLE, at(6, dynamic=0), TOGGLE, HOLD]
    steps += [at(120, automatic="release"), at(122, dynamic=8)]
    steps += [{"at_s": 123, "when": "speed_mph > 0.5", "set": {"independent": 0}}]
    assert found(run(200, *steps, **DOWNHILL)) == []


@pytest.mark.long
def test_nullifying_the_alerter_as_bnsf_says_is_clean_at_a_walk(found):
    steps = [at(1, cut_out_valve="out"), at(3, regulating_psi=114), at(15, automatic="suppression")]
    steps += [
        at(40, cut_out_valve="passenger"),
        at(50, independent=0, throttle=1),
        at(65, throttle=0),
    ]
    assert found(run(90, *steps, mph=0, brake_valve="26") | {"rules": "bnsf"}) == []
    assert "CSX 5004" in found(run(5, regulating_psi=114) | {"rules": "bnsf"})
