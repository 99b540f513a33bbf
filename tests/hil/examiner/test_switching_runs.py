"""Real runs that break each rule of switching moves, and their twins that keep it."""

import pytest

from hil.examiner.live import LiveExaminer
from hil.files.scenario.loading import scenario_from
from hil.recording.debrief import debrief_of
from hil.recording.recorder import Recorder
from hil.run.run import virtual_run

pytestmark = pytest.mark.long

LINE = """format = 1
name = "Invented"
from_mp = 0.0
to_mp = 20.0
speed = [{ from_mp = 0.0, to_mp = 20.0, mph = 40 }]
grade = [{ from_mp = 10.0, to_mp = 11.9, percent = 2.5 }]
curve = [{ from_mp = 14.0, to_mp = 16.0, degrees = 3 }]
"""
CONSISTS = {
    "short": "kind,count,tons,length_ft\nsd40,2,190,66\nboxcar,6,105,66",  # 0.1 mile long
    "engine": "kind,count,tons,length_ft\ngp38,1,132,60",
    "five": "kind,count,tons,length_ft\nboxcar,5,105,52.8",  # 0.05 mile long
    "loads": "kind,count,tons,length_ft\nhopper,20,130,52.8",
    "dc": "kind,count,tons,length_ft\nsd40,2,190,69\nhopper,50,140,53",
    "ac": "kind,count,tons,length_ft\net44ac,2,213,73\nhopper,50,140,53",
}
STOP = {"throttle": 0, "independent": 1}
DONE = "That is all the work. I am back on board."
RESTRICTED_ON = {"at_s": 3, "press": ["RESTRICTED MODE ON", "YES"]}


def then(seconds, **keys):
    return {"after_s": seconds, **keys}


def do(seconds, **controls):
    return then(seconds, set=controls)


def when(condition, **keys):
    return {"when": condition, **keys}


def run(seconds, *steps, mp=5.0, consist="short", cut=None, rules="csx", ptc="cut_out", **start):
    start |= {"milepost": mp} | ({"ptc": ptc} if ptc else {})
    keys = {"duration_s": seconds, "step": list(steps), "start": start, "rules": rules}
    return keys | {"consist": consist, "cut": [cut] if cut else []}


def backing(to_mph, notch=1):
    go = do(2, reverser="reverse", independent=0, throttle=notch)
    return go, when(f"speed_mph > {to_mph}", set={"throttle": 0})


def joint(mph, *first, **more):
    """Five cars stand 200 ft behind."""
    cut = {"id": "C", "consist": "five", "milepost": 4.812, "hand_brakes": 2}
    return run(90, *first, *backing(mph), when("cars > 6", set=STOP), cut=cut, **more)


def counted(*steps, seconds=80):
    return run(seconds, then(1, radio="Conductor: Back up, 8 cars."), *backing(3), *steps)


def with_the_conductor(*steps, first=(), **more):
    """He walks to the rear, and counts a shove of 500 ft."""
    go = when("ground_call == back", set={"reverser": "reverse", "independent": 0, "throttle": 1})
    steps = *first, then(1, ask="shove"), go, when("speed_mph > 4", set={"throttle": 0}), *steps
    return run(260, *steps, **more) | {"work": [{"shove_to_mp": 4.805}]}


def unbidden(reacts_s):
    """While he is still walking back."""
    steps = then(1, ask="shove"), backing(0)[0], when("ground_call == stop", say="Heard.")
    return run(40, *steps, do(reacts_s, **STOP)) | {"work": [{"shove_to_mp": 4.805}]}


SILENT = when("head_ft > 60", fault={"kind": "ground_radio_silent"})
TOLD_TO_STOP = when("ground_call == stop", set=STOP)


def stopped_after(seconds):
    return counted(when("head_ft > 60", radio="Conductor: That will do."), do(seconds, **STOP))


def set_off(*last, first=(RESTRICTED_ON,)):
    """The last two cars are left where they stand, by the book, and the train goes on."""
    part = {"close_cock_behind": 4, "uncouple_behind": 4, "leave_as": "L"}
    steps = [
        do(1, automatic="full_service", reverser="neutral"),
        *first,
        then(30, ground=part),
        then(1, ground={"cut": "L", "hand_brakes": 2}),
        then(20, ground={"move_eot": True}),
        do(5, automatic="release"),
        then(30, ask="class_3"),
        when("radio contains 'Set them up'", set={"automatic": 20}),
        when("radio contains 'Release them'", set={"automatic": "release"}),
        *last,
        do(40, reverser="forward", independent=0, throttle=1),
        do(5, throttle=2),
        when("speed_mph > 15", set={"throttle": 0}),
    ]
    return run(420, *steps, ptc=None)


def head_part_taken_on(mp, notch):
    """Three cars of six, for 3,500 ft. On the hill that is doubling."""
    steps = [
        RESTRICTED_ON,
        then(1, ground={"close_cock_behind": 3}),
        do(1, reverser="reverse", independent=0, throttle=4),
        when("t_s > 15", set=STOP, ground={"uncouple_behind": 3, "leave_as": "L"}),
        then(1, ground={"cut": "L", "hand_brakes": 3}),
        do(5, automatic="release"),
        do(30, reverser="forward", independent=0, throttle=1),
        *(do(2.5, throttle=each) for each in (2, 3, 4)),
        when("speed_mph > 14", set={"throttle": notch}),
    ]
    held = {"automatic": "full_service", "reverser": "neutral"}
    keys = run(260, *steps, mp=mp, ptc=None, set=held)
    return keys | {"expect": [{"finally": "head_ft > 3300 and ptc_state == restricted"}]}


def restricted_off(*keys):
    off = then(10, press=["RESTRICTED MODE OFF", "YES", *keys, "ACCEPT"])
    return off, then(3, press=["SELECT LOCATION", "MAIN"])


def down_the_hill(*air):
    """One unit takes hold of twenty loads on 2.5%, and their hand brakes come off."""
    cut = {"id": "C", "consist": "loads", "milepost": 10.7875, "hand_brakes": 20}
    steps = [
        do(1, reverser="reverse", independent=0),
        when("cars > 0", set=STOP),
        *air,
        then(15, ground={"hand_brakes": 0}),
    ]
    return run(60 + 660 * bool(air), *steps, mp=11.0, consist="engine", cut=cut)


CUT_IN = {"couple_hose_behind": 0, "open_cock_ahead": 1, "open_cock_behind": 0, "slowly": True}
STRETCHED = do(10, reverser="forward", independent=0, throttle=1), do(3, throttle=2), do(3, throttle=3), do(8, **STOP)  # fmt: skip
CHARGED = (
    *STRETCHED,
    do(5, reverser="neutral"),
    then(5, ground=CUT_IN),
    do(600, automatic="full_service"),
)


def heavy_shove(*steps, **more):
    return run(70, then(1, radio="Back up, 60 cars."), *steps, **more)


def notching_to(notch, **more):
    up = (do(3, throttle=each) for each in range(2, notch + 1))
    return heavy_shove(
        backing(0)[0], *up, when("speed_mph > 12", set={"throttle": 0}), consist="ac", **more
    )


SLAMMED = *(do(2.5, throttle=n) for n in range(2, 9)), when("speed_mph > 8", set=STOP)
EASED = when("speed_mph > 4", set={"throttle": 0}), do(4, independent=0.3), do(8, independent=0.7)

# What the same act breaks besides.
BESIDES = {
    "coupled_too_hard": "heavy_buff",
    "slack_snatched": "shoved_too_hard",
    "switched_without_enough_air": "descent_begun_uncharged",
}
# The check and its rule, a run that breaks it, and a twin with no finding at all.
TWINS = [
    ("coupled_too_hard", "CSX 5557", joint(5.5), joint(3)),
    ("slack_snatched", "CSX 5557", heavy_shove(backing(0)[0], *SLAMMED, consist="dc"), heavy_shove(backing(0)[0], do(9, throttle=2), *EASED, consist="dc")),
    ("reverser_moved_in_motion", "CSX 5557", counted(do(2, reverser="neutral"), seconds=30), counted(do(2, **STOP), when("speed_mph == 0", set={"reverser": "neutral"}), seconds=30)),
    ("switched_without_enough_air", "CSX 5557", down_the_hill(), down_the_hill(*CHARGED)),
    ("ran_past_half_the_count", "Frisco 1120", counted(), counted(when("head_ft > 180", set=STOP))),
    ("ran_past_half_the_count", "Frisco 1120", counted(when("head_ft > 50", radio="Back up, 4 cars.")), counted(when("head_ft > 190", radio="Back up, 9 cars."))),
    ("went_on_after_the_stop_call", "Frisco 1120", stopped_after(9), stopped_after(3)),
    ("moved_without_direction", "Frisco 1120", run(30, then(1, radio="Come ahead, 8 cars."), *backing(3)), run(30, then(1, radio="Come ahead, 8 cars."), then(1, radio=DONE), *backing(3))),
    ("switched_without_restricted_mode", "CSX PTC item 14", joint(3, ptc=None), joint(3, RESTRICTED_ON, ptc=None)),
    ("switched_without_restricted_mode", "CSX PTC item 14", run(40, then(1, radio="Back up, 20 cars."), *backing(3), ptc=None), run(40, then(1, radio="Dispatcher: you may make a reverse move."), then(1, radio="Back up, 20 cars."), *backing(3), ptc=None)),
    ("ran_past_half_the_count", "Frisco 1120", with_the_conductor(SILENT), with_the_conductor(SILENT, when("head_ft > 200", set=STOP))),
    ("switched_without_restricted_mode", "CSX PTC item 14", with_the_conductor(TOLD_TO_STOP, ptc=None), with_the_conductor(TOLD_TO_STOP, first=[RESTRICTED_ON], ptc=None)),
    ("moved_without_direction", "Frisco 1120", unbidden(4), unbidden(0)),
    ("left_in_restricted_mode", "CSX PTC item 14", set_off(), set_off(*restricted_off())),
    ("left_with_a_stale_consist", "CSX PTC item 14", set_off(*restricted_off("MODIFY", "NEXT", "MORE", "DONE")), None),
    ("shoved_with_too_much_effort", "CP 8.1", notching_to(4, rules="cp", mp=15.5), notching_to(3, rules="cp", mp=15.5)),
    ("shoved_with_too_much_effort", "CP 8.1", notching_to(4, rules="cp", mp=14.1), notching_to(4, rules="cp", mp=13.9)),
]  # fmt: skip


@pytest.fixture
def findings_of(tmp_path):
    (tmp_path / "line.toml").write_text(LINE)
    for name, rows in CONSISTS.items():
        (tmp_path / f"{name}.csv").write_text(rows)

    def placed(keys):
        return keys | {"consist": str(tmp_path / f"{keys['consist']}.csv")}

    def findings(keys):
        more = {"format": 1, "territory": str(tmp_path / "line.toml")}
        scenario = scenario_from(placed(keys) | more | {"cut": [*map(placed, keys["cut"])]})
        live, path = LiveExaminer(scenario), tmp_path / "run.mcap"
        played = virtual_run(scenario, live, Recorder(path.open("wb")))
        played.finish()
        assert played.passed and played.row["head_ft"] > 0
        assert "not_done" not in [e.kind for e in played.events]
        assert debrief_of(path).verdict.findings == sorted(live.examiner.findings)
        return live.examiner.findings

    return findings


@pytest.mark.parametrize(("name", "rule", "broken", "kept"), TWINS, ids=[e[0] for e in TWINS])
def test_a_run_breaks_the_rule_and_its_twin_does_not_live_and_recorded(
    name, rule, broken, kept, findings_of
):
    found = [each for each in findings_of(broken) if each.check != BESIDES.get(name)]
    assert [(each.check, each.rule) for each in found] == [(name, rule)]
    assert kept is None or findings_of(kept) == []


def test_the_head_part_of_a_double_may_go_up_the_hill_in_restricted_mode(findings_of):
    assert "left_in_restricted_mode" in [e.check for e in findings_of(head_part_taken_on(9.0, 0))]
    assert "left_in_restricted_mode" not in [
        e.check for e in findings_of(head_part_taken_on(10.5, 4))
    ]


@pytest.mark.long
def test_a_count_without_its_direction_carries_a_move_on(findings_of):
    assert findings_of(counted(when("head_ft > 150", radio="Twelve cars, over"))) == []


@pytest.mark.long
def test_a_coupling_and_the_move_after_it_are_one_want_of_restricted_mode(findings_of):
    keys = joint(3, ptc=None)
    keys["step"].append(do(45, reverser="reverse", independent=0, throttle=2))
    found = [each.check for each in findings_of(keys | {"duration_s": 170})]
    assert found.count("switched_without_restricted_mode") == 1
