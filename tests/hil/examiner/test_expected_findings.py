"""An `[[expect]]` that asks for a finding, or for none."""

import re
from pathlib import Path

import pytest

from hal.files.bad_input import BadInput
from hil.examiner import examiner
from hil.examiner.examiner import Finding
from hil.examiner.verdict import verdict_of
from hil.files.rules.rule_set import built_in_rules
from hil.files.scenario.jobs import TESTS
from hil.files.scenario.loading import scenario_from
from hil.recording.debrief import debrief_of

KEYS = {"format": 1, "territory": "test-track", "consist": "local", "duration_s": 1}
FOUND = [Finding(7.0, 2.0, "CP 2.0 C", "independent_at_speed", "Did", "Asks", 5)]


def expecting(rules="cp", **expect):
    return scenario_from(KEYS | {"rules": rules, "start": {"milepost": 2}, "expect": [expect]}).file


@pytest.mark.parametrize(
    "rule, found",
    [("CP 2.0 C", True), ("cp  2.0", True), (True, True), ("CP 2.0 D", False)],
)
def test_a_rule_takes_in_its_lettered_parts_and_no_others(rule, found):
    assert verdict_of(expecting(finding=rule), FOUND, []).passed == found
    assert verdict_of(expecting(no_finding=rule), FOUND, []).passed != found


def test_a_finding_that_may_yet_come_is_not_missed_until_the_end():
    file = expecting(finding="CP 6.2", no_finding="CP 2.0")
    assert verdict_of(file, FOUND, [], over=False).missed == ["Get no finding under CP 2.0"]
    assert verdict_of(file, [], []).missed == ["Get a finding under CP 6.2"]


@pytest.mark.parametrize("rule", [False, "", "6.2", 5505, ["CP 6.2"]])
def test_what_is_not_a_rule_is_refused(rule):
    with pytest.raises(BadInput, match="is not a rule"):
        expecting(no_finding=rule)


@pytest.mark.parametrize(
    "expect, met", [('finding = "CSX 5505"', True), ("no_finding = true", False)]
)
def test_the_run_and_its_debrief_agree(headend, write, tmp_path, expect, met):
    keys = 'format = 1\nterritory = "test-track"\nconsist = "local"\nduration_s = 6\n'
    keys += "start = { milepost = 2, speed_mph = 30 }\n"
    keys += f"step = [{{ at_s = 1, set = {{ independent = 0.3 }} }}]\n[[expect]]\n{expect}"
    result = headend("run", write("s.toml", keys), "--json", "--record", tmp_path / "r.mcap")
    assert result.returncode == (not met)
    assert [each["met"] for each in result.json["expectations"]] == [met]
    assert debrief_of(tmp_path / "r.mcap").verdict.passed == met


@pytest.mark.parametrize("key", ["finding", "no_finding"])
@pytest.mark.parametrize(
    "rules, rule, remedy",
    [
        ("csx", "CSX 55544", "Did you mean 'CSX 5554'"),
        ("csx", "CSX 5551 A", "Did you mean 'CSX 5551'"),
        ("csx", "CSX 5655", "Did you mean"),  # outside
        ("csx", "CSX 4451", "Did you mean"),  # only a consist is held to it
        ("csx", "CP 6.2", 'set rules = "cp"'),
        ("cp", "CSX 5654", 'set rules = "csx"'),
        ("cp", "CP 2", "Did you mean 'CP"),
        ("csx", "Santa Fe 1", "Use one of"),
    ],
)
def test_a_rule_that_no_finding_could_cite_is_refused(key, rules, rule, remedy):
    with pytest.raises(BadInput, match="no check of the") as refusal:
        expecting(rules, **{key: rule})
    assert remedy in refusal.value.remedy


def test_the_profiles_list_every_rule_that_a_check_names():
    source = "".join(each.read_text() for each in Path(examiner.__file__).parent.rglob("*.py"))
    named = set(re.findall(r'"((?:CSX|BNSF|CP) [\w .]*\d(?: [A-Z])?)"', source))
    assert {"CSX PTC item 22", "CP 7.6 C"} <= named
    named |= {each.rule for each in TESTS.values()}
    assert named <= {*built_in_rules("csx").citable, *built_in_rules("cp").citable}


def test_a_misspelt_railroad_is_refused_with_the_rule_that_was_meant():
    with pytest.raises(BadInput, match="Did you mean 'CSX 5505'"):
        expecting(no_finding="CXS 5505")
