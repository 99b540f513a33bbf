import tomllib
from pathlib import Path

import pytest

from hil.files.library import built_ins, starters
from hil.files.scenario.condition import parse_condition
from hil.files.scenario.loading import load_scenario, scenario_from
from hil.training.spoils import Demonstration, spoils_of
from hil.training.trial import trial_of

LESSONS = {**built_ins("lessons"), "starter": starters()["lesson"]}
GOOD_DRIVING = tomllib.loads(Path(__file__).with_name("still_pass.toml").read_text())
LAX = """format = 1
territory = "school"
consist = "light-engine"
duration_s = 8
lesson = { teaches = ["CSX 9999"] }
start = { milepost = 1.0 }
step = [{ at_s = 0, %s set = { sand = true } }]
expect = [{ finally = "%s" }]
"""


@pytest.mark.long
@pytest.mark.parametrize("name", LESSONS)
def test_following_the_prompts_passes_and_of_the_spoilt_runs_only_good_driving_does(name):
    outcomes = list(trial_of(load_scenario(LESSONS[name]), drawn=1))
    assert [each for each in outcomes if not each.spoilt and not each.passed] == []
    spoilt = [each for each in outcomes if each.spoilt]
    listed = {run for runs in GOOD_DRIVING[name]["pass"].values() for run in runs}
    passing = [each for each in spoilt if each.passed]
    assert {each.name: each.score for each in passing} == dict.fromkeys(listed, 100)
    assert len(spoilt) == GOOD_DRIVING[name]["spoilt"]


def test_the_manual_gives_each_lessons_counts():
    tried = [GOOD_DRIVING[name] for name in built_ins("lessons")]
    spoilt = [each["spoilt"] for each in tried]
    passing = [sum(map(len, each["pass"].values())) for each in tried]
    failing = [runs - passed for runs, passed in zip(spoilt, passing, strict=True)]
    manual = (Path(__file__).parents[3] / "docs" / "training.md").read_text()
    for label, counts in ("spoilt", spoilt), ("fail", failing), ("still pass", passing):
        assert f"| {label} | {' | '.join(map(str, [*counts, sum(counts)]))} |" in manual


@pytest.mark.long
def test_check_lists_the_spoilt_runs_that_a_lax_lesson_passes(headend, write):
    lax = write("lax.toml", LAX % ('say = "Sand.",', "speed_mph < 1"))
    result = headend("check", lax, "--spoil")
    assert result.returncode == 0 and "STILL PASSES  does nothing" in result.stdout
    assert "examines CSX 9999" in result.stdout


@pytest.mark.long
def test_check_fails_a_lesson_whose_prompts_do_not_lead_to_a_pass(headend, write):
    result = headend("check", write("mute.toml", LAX % ("", "sand == 1")), "--spoil", "--json")
    trial = result.json["trial"]
    assert result.returncode == 1 and not trial["sound"]
    assert trial["runs"][0]["passed"] and "does nothing" not in trial["still_pass"]
    assert headend("check", "grain", "--spoil").returncode == 2


@pytest.mark.long
def test_a_lesson_of_the_first_release_can_be_tried():
    outcomes = list(trial_of(load_scenario(Path(__file__).parents[2] / "samples" / "lesson.toml")))
    assert outcomes[0].passed and any(each.spoilt and not each.passed for each in outcomes)


def test_a_standing_prompt_is_spoilt_every_time_but_is_late_only_the_last():
    step = {"while": "sand == 0", "say": "Sand.", "set": {"sand": True}}
    lesson = tomllib.loads(LAX % ("", "sand == 1")) | {"step": [step]}
    file = scenario_from(lesson).file
    shown = Demonstration({0: 2.0}, {}, False, [(2.0, 0), (50.0, 0)])
    spoils = {each.name: each for each in spoils_of(file, shown)}
    dropped, late = spoils["step 1 dropped"], spoils["step 1 30 s late"]
    assert dropped.same_until_s == 0 and not any(each.has_moves for each in dropped.file.step)
    shows = parse_condition(late.file.step[0].while_)
    assert [shows({"sand": 0, "t_s": t_s}) for t_s in (0, 48, 77, 78)] == [True, False, False, True]
