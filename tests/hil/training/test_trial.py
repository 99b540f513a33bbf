import tomllib
from pathlib import Path

import pytest

from hil.files.library import built_ins, starters
from hil.files.scenario.loading import load_scenario
from hil.training.trial import prompted_runs, trial_of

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
def test_doing_only_what_the_prompts_say_passes(name):
    outcomes = prompted_runs(load_scenario(LESSONS[name]), drawn=1)
    assert [each for each in outcomes if not each.passed] == []


@pytest.mark.long
@pytest.mark.parametrize("name", LESSONS)
def test_of_the_spoilt_runs_only_good_driving_passes(name):
    spoilt = [each for each in trial_of(load_scenario(LESSONS[name]), drawn=0) if each.spoilt]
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
