from dataclasses import replace

import pytest

from hil.examiner.live import LiveExaminer
from hil.examiner.verdict import verdict_of
from hil.files.library import built_ins, starters
from hil.files.rules.citations import falls_under
from hil.files.scenario.loading import load_scenario
from hil.run.run import virtual_run

LESSONS = {**built_ins("lessons"), "starter": starters()["lesson"]}


def verdict(scenario):
    run = virtual_run(scenario, live := LiveExaminer(scenario))
    run.finish()
    return verdict_of(scenario.file, live.examiner.findings, run.expectations.claims)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.long)
        if name == "09-class-one" or "17" < name < "99"
        else name
        for name in LESSONS
    ],
)
def test_a_good_run_passes_with_no_finding(name):
    scenario = load_scenario(LESSONS[name])
    result = verdict(scenario)
    assert result.passed and result.findings == []
    assert scenario.file.briefing and any(step.say for step in scenario.file.step)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.long) if "25" < name < "99" else name
        for name in LESSONS
    ],
)
def test_the_common_mistake_fails_on_its_rule(name):
    scenario = load_scenario(LESSONS[name])
    result = verdict(replace(scenario, file=scenario.file.with_its_mistake()))
    assert result.score < result.pass_mark
    assert any(falls_under(each.rule, scenario.file.mistake.rule) for each in result.findings)
