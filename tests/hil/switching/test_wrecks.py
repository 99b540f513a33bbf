"""What a cut can strike, and be struck by. The line and the cars are invented."""

import pytest

from hal.files.bad_input import BadInput
from hil.examiner.live import LiveExaminer
from hil.files.scenario.fouling import fouled_by
from hil.files.scenario.loading import scenario_from
from hil.run.run import virtual_run
from onboard.track.database import TrackDatabase
from onboard.track.route import Leg
from onboard.units import FT_PER_MILE
from tests.hil.switching.test_switching import ground, roll, said

FOOT = 1 / FT_PER_MILE
LINE = """
format = 1
name = "Yard"
from_mp = 0.0
to_mp = 9.0
grade = [{ from_mp = 7.0, to_mp = 9.0, percent = 2.0 }]
curve = [{ from_mp = 6.0, to_mp = 6.5, degrees = 14 }]
track = [
    { id = "main", from_mp = 0.0, to_mp = 9.0 },
    { id = "two", from_mp = 0.0, to_mp = 2.0 },
    { id = "spur", from_mp = 3.0, to_mp = 3.5, kind = "industry" },
]
switch = [
    { id = "X", mp = 1.0, track = "main", facing = "increasing", reverse = "two" },
    { id = "W", mp = 3.0, track = "main", facing = "increasing", reverse = "spur", kind = "hand" },
]
signal = [{ id = "S", mp = 2.995, direction = "increasing" }]
"""
CONSISTS = {
    "cars": "boxcar,2,100,60",
    "engine": "gp38,1,130,60",
    "racks": "hopper,20,143,53\nautorack,1,30,94\nhopper,20,143,53",
}


@pytest.fixture
def make(tmp_path):
    (tmp_path / "line.toml").write_text(LINE)
    for name, rows in CONSISTS.items():
        (tmp_path / f"{name}.csv").write_text(f"kind,count,tons,length_ft\n{rows}\n")

    def scenario(*cuts, step=(), **start):
        keys = {"format": 1, "territory": "line.toml", "consist": "engine.csv", "rules": "cp"}
        return scenario_from(
            keys
            | {
                "duration_s": 600,
                "start": {"milepost": 4, "ptc": "cut_out"} | start,
                "cut": [{"id": f"C{n}", "consist": "cars.csv"} | c for n, c in enumerate(cuts, 1)],
                "step": list(step),
            },
            tmp_path,
        )

    return scenario


def marked(scenario):
    live = LiveExaminer(scenario)
    return virtual_run(scenario, live), live.examiner.findings


def blamed(findings):
    return {each.check for each in findings} & {"authority_overrun", "struck_without_emergency"}


@pytest.mark.parametrize(("feet", "foul"), [(140, True), (160, False)])
def test_a_cut_left_foul_is_seen_holds_the_signal_and_is_struck(make, feet, foul):
    cut = {"milepost": 3 + feet * FOOT, "track": "spur"}
    run = virtual_run(make(cut, milepost=2.99, speed_mph=30))
    assert bool([each for each in said(run, "obstruction_in_sight") if "C1" in each]) == foul
    assert (run.row["next_signal"] == "stop") == foul
    assert any(each.id == "C1" and each.ours for each in run.world.scene().things) == foul
    run.advance(7)
    assert (run.wreck and run.wreck.text) == ("Struck cut C1 side to side" if foul else None)


def test_only_the_tracks_of_a_turnout_foul_each_other(make):
    chart = TrackDatabase(make().territory)
    assert fouled_by(chart, [Leg("main", 2.9, 3.01)]) == (Leg("spur", 3.0, 3.01),)
    assert fouled_by(chart, [Leg("main", 2.9, 3.0)]) == ()
    assert fouled_by(chart, [Leg("two", 0.9, 1.1)]) == ()


def test_cuts_are_not_placed_foul_of_each_other_or_named_as_a_train(make):
    with pytest.raises(BadInput, match="C2 stands foul of cut C1"):
        make({"milepost": 3.01, "track": "spur"}, {"milepost": 3.02})
    with pytest.raises(BadInput, match="'C1' is taken"):
        make({"milepost": 5}, step=[{"at_s": 0, "train": {"id": "C1", "milepost": 1}}])


@pytest.mark.parametrize(
    ("cut", "struck"),
    [
        ({"milepost": 3.02}, True),
        ({"milepost": 3.02, "track": "spur"}, True),
        ({"milepost": 3.03, "track": "spur"}, False),
    ],
)
def test_another_train_strikes_a_standing_cut_and_our_engineer_is_not_blamed(make, cut, struck):
    other = {"id": "T", "milepost": 2.99, "direction": "increasing", "speed_mph": 60}
    run, findings = marked(make(cut, step=[{"at_s": 0, "train": other}], speed_mph=20))
    run.advance(4)
    assert said(run, "collision") == ["Another train, T, struck cut C1 at 60.0 mph"] * struck
    assert run.over == struck and not blamed(findings)


@pytest.mark.parametrize(("cut_mph", "words"), [(-30, "Runaway: cut C1"), (0, "Struck cut C1")])
def test_the_engineer_is_blamed_for_running_into_a_cut_but_not_for_being_overtaken(
    make, cut_mph, words
):
    cut = {"milepost": 4 - 200 * FOOT if cut_mph else 4 + 20 * FOOT}
    run, findings = marked(make(cut, speed_mph=15))
    roll(run.world.yard.cuts["C1"].train, cut_mph)  # it faces down the line
    run.advance(3)
    assert run.wreck.text.startswith(words)
    assert len(blamed(findings)) == (0 if cut_mph else 2)


@pytest.mark.long
def test_a_cut_is_told_of_as_it_rolls_and_where_it_stops(make):
    run = virtual_run(make({"milepost": 8}))
    run.advance(3)
    ground(run, cut="C1", hand_brakes=2)
    run.advance(60)
    assert said(run, "cut_rolling") == ["Cut C1 is rolling, at MP 8.00"]
    assert len(said(run, "cut_stopped")) == 1


@pytest.mark.long
@pytest.mark.parametrize("rack_mp", [6.4, 5.5])
def test_a_cut_jackknifes_in_a_curve_as_a_train_does(make, rack_mp):
    run = virtual_run(make({"milepost": rack_mp - 0.2, "consist": "racks.csv"}))
    cut = run.world.yard.cuts["C1"].train
    roll(cut, 20)
    cut.bodies["hand_brake_n"][:20] = 5e5  # the leading half is braked hard, and the rest runs in
    run.advance(120)
    if rack_mp > 6:
        assert run.wreck.text.startswith("Cut C1 derailed by jackknifing at MP 6.3")
    else:
        assert run.wreck is None and said(run, "cut_stopped")


@pytest.mark.parametrize("mph", [0, 0.3])
def test_a_train_that_is_run_into_is_blamed_only_if_it_was_moving(make, mph):
    other = {"id": "T", "milepost": 4.02, "direction": "decreasing", "speed_mph": 30}
    run, findings = marked(make(step=[{"at_s": 0, "train": other}], speed_mph=mph))
    run.advance(5)
    assert run.wreck and blamed(findings) == ({"authority_overrun"} if mph else set())
