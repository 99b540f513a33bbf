import tomllib
from pathlib import Path
from random import Random

import pytest

from hil.crew.cab import switching_pace as pace
from hil.crew.cab.calls import Calls
from hil.examiner.live import LiveExaminer
from hil.files import library
from hil.files.scenario.loading import scenario_from
from hil.railroad.switching_calls import CAR_FT, Call
from hil.run.run import virtual_run
from hil.run.snapshot import Snapshot
from onboard.units import FPS_PER_MPH, FT_PER_MILE
from tests.drawn_switching import JOBS, draw, work

LOCAL_WORK = Path(library.__file__).parent / "scenarios/local-work.toml"
SHORT = "kind,count,tons,length_ft\nsd40,1,190,69\nboxcar,4,80,50\n"
SPUR_ON_A_GRADE = """format = 1\nname = "Invented"\nfrom_mp = 0.0\nto_mp = 6.0
grade = [{ from_mp = 0.0, to_mp = 6.0, percent = 0.8 }]
track = [{ id = "main", from_mp = 0.0, to_mp = 6.0 }, { id = "spur", from_mp = 2.6, to_mp = 3.0, kind = "industry" }]
switch = [{ id = "S", mp = 3.0, track = "main", facing = "decreasing", reverse = "spur", kind = "hand" }]"""


def start(folder, milepost=5.0, **keys):
    (folder / "train.csv").write_text(SHORT)
    keys = {"format": 1, "territory": "industry", "consist": "train.csv", "duration_s": 3000} | keys
    keys |= {"engineer": "auto", "start": {"milepost": milepost, "track": "main"}}
    return virtual_run(scenario_from(keys, folder))


def go_until(run, done):
    while not done():
        assert run.advance(1)


def texts(run, kind):
    return [each.text for each in run.events if each.kind == kind]


@pytest.mark.long
@pytest.mark.parametrize("rules", ["csx", "cp"])
def test_it_sets_out_picks_up_tests_and_leaves_under_ptc_with_no_finding(tmp_path, rules):
    scenario = scenario_from(tomllib.loads(LOCAL_WORK.read_text()) | {"rules": rules}, tmp_path)
    live = LiveExaminer(scenario)
    run = virtual_run(scenario, live)
    run.finish()
    run.close()
    assert run.passed and live.examiner.findings == []
    assert texts(run, "work_done") == [
        "Set car 11 out on elevator",
        "Picked up 5 cars from storage",
    ]
    assert run.certificates[-1].text.startswith("Class I brake test passed")


def test_with_the_radio_silent_it_stops_within_half_the_count(tmp_path):
    steps = [{"when": "speed_mph > 4", "fault": {"kind": "ground_radio_silent"}}]
    run = start(tmp_path, work=[{"shove_to_mp": 4.8}], step=steps)
    train, calls = run.world.train, 0
    while not run.script.faults.active:
        assert run.advance(1)
        if calls != (calls := len(texts(run, "switching_call"))):
            called_at_mp, count_ft = train.head_mp, (run.row["ground_cars"] or 0) * CAR_FT
    assert run.row["ptc_state"] == "restricted" and run.row["reverser"] == "reverse"
    run = Snapshot(run).thaw()
    go_until(run, lambda: run.row["speed_mph"] == 0)
    run.advance(10)
    assert count_ft / 4 < (called_at_mp - run.row["head_mp"]) * FT_PER_MILE <= count_ft / 2


@pytest.mark.long
def test_it_obeys_a_job_that_a_step_asked_for_and_then_leaves(tmp_path):
    run = start(tmp_path, work=[{"shove_to_mp": 4.92}], step=[{"at_s": 40, "ask": "shove"}])
    run.advance(39)
    assert run.row["ground_job"] == "" and run.row["speed_mph"] == 0
    go_until(run, lambda: texts(run, "work_done"))
    assert run.row["rear_mp"] == pytest.approx(4.92, abs=0.005)
    go_until(run, lambda: run.row["speed_mph"] > 3)
    assert texts(run, "ptc_state")[-3:] == ["PTC restricted", "PTC disengaged", "PTC active"]


@pytest.mark.long
@pytest.mark.parametrize("order", [[], [{"set_out": "bad_order"}]])
def test_it_has_a_parted_train_put_together_only_if_it_has_a_work_order(tmp_path, order):
    parts = {"when": "speed_mph > 3", "fault": {"kind": "hose_parted", "car": 2}}
    run = start(tmp_path, work=order, step=[parts])
    run.advance(420)
    assert texts(run, "work_done") == ["Put the train back together"] * len(order)


@pytest.mark.long
def test_on_a_grade_it_takes_the_independent_off_while_hand_brakes_are_tested(tmp_path):
    (tmp_path / "line.toml").write_text(SPUR_ON_A_GRADE)
    run = start(tmp_path, 2.92, territory="line.toml", work=[{"set_out": 1}])
    go_until(run, lambda: run.row["ground_call"] == "release" and not run.row["independent"])
    run = Snapshot(run).thaw()
    go_until(run, lambda: texts(run, "cut_left"))
    assert "The hand brakes hold." in texts(run, "radio") and "untested" not in str(run.events)


def test_three_step_holds_against_any_move_until_the_conductor_is_clear():
    random, names = Random(1), ["ahead", "back", "stop", "slack", "stretch", "three_step", "clear", "release"]  # fmt: skip
    calls, between = Calls(), False
    for name in random.choices(names, k=2000):
        calls.hear(Call(name, 2))
        between = name == "three_step" or (between and name != "clear")
        way = {"ahead": 1, "stretch": 1, "back": -1, "slack": -1}.get(name, 0)
        assert (calls.three_step, calls.way) == (between, 0 if between else way)


def test_any_pace_leaves_room_to_stop_and_a_joint_is_made_at_a_walk():
    random = Random(2)
    for _ in range(500):
        brakes, cars = (
            pace.Brakes(random.uniform(0.1, 3), random.uniform(3, 8)),
            random.randint(1, 20),
        )
        fps = pace.steady_fps(cars * CAR_FT, random.random() < 0.5, brakes)
        stops_ft = fps * brakes.lag_s + fps**2 / (2 * brakes.rate_fps2)
        assert stops_ft < pace.allowed_ft(cars * CAR_FT, True) <= cars * CAR_FT / 2
        assert 0.5 < pace.steady_fps(CAR_FT, True, brakes) / FPS_PER_MPH < 2


def test_the_drawing_is_seeded_and_holds_every_job(tmp_path):
    cases = [draw(1, number, tmp_path) for number in range(25)]
    assert draw(1, 7, tmp_path) == cases[7] != draw(2, 7, tmp_path)
    words = {word for case in cases for word in case.name.split(", ")}
    assert words >= {*JOBS, "csx", "bnsf", "cp", "radio lost", "1.5%", "-1.5%"}


@pytest.mark.long
@pytest.mark.parametrize("number", [1, 15])  # a light engine that crept to a stand; a slack uphill
def test_drawn_work_that_once_went_wrong_is_clean(tmp_path, number):
    assert work(draw(2052, number, tmp_path), tmp_path)[0] == []


def test_work_that_is_not_done_is_no_pass(tmp_path):
    case = draw(1, 6, tmp_path)
    case.scenario |= {"engineer": "vigilant", "duration_s": 5}
    assert [check for check, _ in work(case, tmp_path)[0]] == ["did_not_leave"]
