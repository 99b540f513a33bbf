"""A railroad's own rules file: what it may say, and how a wrong one is refused."""

import json
import re
import tomllib
from dataclasses import fields
from pathlib import Path
from typing import get_args

import jsonschema
import pytest

from hal.files.bad_input import BadInput
from hil.files.library import starters
from hil.files.rules.differences import differences_of
from hil.files.rules.file import RulesFile
from hil.files.rules.ranges import SWITCH, ranges_of
from hil.files.rules.rule_set import built_in_rules, load_rules
from hil.files.scenario.loading import load_scenario
from onboard.rules.profile import Railroad, Rules
from screens.cli.check import check_file
from screens.cli.new import schema_of

SAMPLE = Path(__file__).parents[2] / "samples" / "rules.toml"
RANGES = ranges_of("onboard") | ranges_of("limits")
BASES = {each: RulesFile(format=1, base=each).base_values for each in get_args(Railroad)}
SCENARIO = """format = 1
territory = "test-track"
consist = "local"
rules = '{}'
duration_s = 1
start = {{ milepost = 2.0 }}
"""


def written(folder, text):
    (path := folder / "own.toml").write_text(f'format = 1\nbase = "csx"\n{text}\n')
    return str(path)


def checked(capsys, name, rules="csx"):
    check_file(str(name), 0, rules, as_json=True)
    return json.loads(capsys.readouterr().out)


def test_every_value_and_limit_has_a_range_that_holds_the_built_ins():
    assert list(ranges_of("onboard")) == [each.name for each in fields(Rules)]
    for base, values in BASES.items():
        cited = built_in_rules(base).checks | built_in_rules(base).orders
        assert {name for name, each in cited.items() if each.limit} <= values.keys()
        assert [name for name, value in values.items() if not RANGES[name].holds(value)] == []


def test_the_starter_gives_every_value_with_its_meaning_range_and_defaults():
    text = starters()["rules"].read_text()
    listed = re.findall(r"^## .+\n# (\w+) = (\S+)  # (.+)$", text, re.MULTILINE)
    assert [name for name, *_ in listed] == list(RANGES)
    for name, shown, notes in listed:
        span, *others = notes.split("; ")
        only = next((each[8:].split(" and ") for each in others if "only in" in each), BASES)
        said = dict.fromkeys(only, shown) | dict(e.split(" has ") for e in others if " has " in e)
        assert span == str(RANGES[name])
        assert {base: json.loads(value) for base, value in said.items()} == {
            base: values[name] for base, values in BASES.items() if name in values
        }


def test_the_starter_with_every_line_of_its_base_taken_up_changes_only_its_example():
    text = re.sub(r"(?m)^# (\w+ = (?!.*only in cp).*)", r"\1", starters()["rules"].read_text())
    keys = tomllib.loads(text)
    jsonschema.validate(keys, schema_of("rules"))
    assert len(keys["onboard"]) == len(fields(Rules))
    changed = differences_of(RulesFile.model_validate(keys))
    assert [each.key for each in changed] == ["cites.over_the_speed_limit"]


@pytest.mark.parametrize(
    "text, line, words",
    [
        ("[onboard]\nrestricted_penalty_mph = 21", 4, "1 to 5 mph over restricted_mph"),
        ("[onboard]\nrestricted_penalty_mph = nan", 4, "1 to 5"),
        ("[onboard]\nrestricted_penalty_mph = true", 4, "1 to 5"),
        ("[onboard]\nrestricted_penalty_mph = '1'", 4, "1 to 5"),
        ("[onboard]\nrestricted_penalty_mph = { value = 1 }", 4, "1 to 5"),
        ("[onboard]\noverspeed_resets_moving = 0.5", 4, "true or false"),
        ("[onboard]\nrestricted_penalty = 1", 4, "restricted_penalty_mph"),
        ("[onboard]\n\nrestricted_warning_mph = 3", 5, "above restricted_penalty_mph (2 in csx)"),
        ("[onboard]\noverspeed_penalty_mph = 2", 4, "overspeed_warning_mph (3 in csx) is above"),
        ("[onboard]\neot_link_lost_s = 620", 4, "not 60 below"),
        ("[limits]\nfirst_reduction_too_light = 9", 4, "above first_reduction_too_heavy"),
        ("restricted_mph = 15", 3, "under [onboard]"),
        ("[limits]\nrestricted_mph = 15", 4, "under [onboard]"),
        ("[limits]\nptc_enforced = 1", 4, "no limit to change"),
        ("[limits]\ncrested_too_fast = 1", 4, 'base = "cp"'),
        ("[cites]\nptc_enforcd = 'X 1'", 4, "ptc_enforced"),
        ("[cites]\nptc_enforced = ' '", 4, "cannot cite"),
        ("[cites]\nptc_enforced = 6.27", 4, "cannot be 6.27"),
        ("[cites]\nptc_enforced = '6.27'", 4, "the railroad and the number"),
        ("[onboard]\nhorn_warning_s = 18", 4, "10 to 15 s"),
        ("onboard = 3", 3, "onboard cannot be"),
        ("[limit]\nheavy_buff = 200", 3, "limits"),
    ],
)
def test_a_wrong_file_is_refused_with_its_line(tmp_path, text, line, words):
    with pytest.raises(BadInput) as refusal:
        load_rules(written(tmp_path, text))
    assert f"own.toml, line {line}:" in str(refusal.value) and words in str(refusal.value)


def test_each_value_is_refused_just_outside_its_range(tmp_path):
    for section in ("onboard", "limits"):
        for name, each in ranges_of(section).items():
            for value in (each.least - 0.01, each.most + 0.01):
                with pytest.raises(BadInput, match=SWITCH if each.unit == SWITCH else str(each)):
                    load_rules(written(tmp_path, f"[{section}]\n{name} = {value}"))


def test_check_says_what_differs_from_the_base(capsys):
    summary = checked(capsys, SAMPLE)
    assert (summary["kind"], summary["base"], summary["warnings"]) == ("rules file", "bnsf", [])
    assert [tuple(each.values()) for each in summary["changes"]] == [
        ("onboard.restricted_warning_mph", 0.5, 1),
        ("onboard.restricted_penalty_mph", 1, 2),
        ("onboard.overspeed_resets_moving", 0, 1),
        ("limits.over_the_speed_limit", 1, 2),
        ("cites.ptc_enforced", "SW 18.4", "CSX PTC item 12"),
    ]


def test_check_warns_of_a_penalty_with_no_warning_before_it(tmp_path, capsys):
    summary = checked(capsys, written(tmp_path, "onboard.restricted_penalty_mph = 1"))
    assert "enforces with no warning" in summary["warnings"][0]


def test_a_consist_is_held_to_the_files_limit_under_its_rule(tmp_path, capsys):
    text = "limits.too_many_powered_axles = 6\ncites.too_many_powered_axles = 'X 1'"
    (consist := tmp_path / "train.csv").write_text(
        "kind,count,tons,length_ft\nSD40-2,2,190,69\nboxcar,5,80,55\n"
    )
    found = checked(capsys, consist, written(tmp_path, text))["restrictions"]
    assert [each["rule"] for each in found if not each["met"]] == ["X 1"]
    assert all(each["met"] for each in checked(capsys, consist)["restrictions"])


def test_a_scenario_finds_its_rules_beside_itself_or_names_its_own_line(tmp_path):
    (folder := tmp_path / "books").mkdir()
    (path := tmp_path / "run.toml").write_text(SCENARIO.format("books\\own.toml"))
    with pytest.raises(BadInput, match=r"run\.toml, line 4: there is no rules file"):
        load_scenario(path)
    written(folder, "onboard.restricted_mph = 15")
    assert load_scenario(path).rules.onboard.restricted_mph == 15
    assert built_in_rules("csx").onboard.restricted_mph == 20


def test_a_lesson_teaches_and_expects_the_rules_that_the_file_cites(tmp_path, capsys):
    speeds = "over_the_speed_limit", "too_fast_through_a_turnout"
    written(tmp_path, "\n".join(f"cites.{each} = 'X 6.31'" for each in speeds))
    lesson = SCENARIO.format("own.toml") + "lesson.teaches = ['X 6.31']\n[[expect]]\nno_finding = "
    (path := tmp_path / "lesson.toml").write_text(lesson + "'X 6.31'")
    assert checked(capsys, path)["warnings"] == []
    path.write_text(lesson + "'CSX 5552'")
    with pytest.raises(BadInput, match="no check of the changed csx rules cites"):
        load_scenario(path)


def test_the_display_may_not_call_for_a_release_that_the_examiner_marks_down(tmp_path):
    (path := tmp_path / "own.toml").write_text(
        "format = 1\nbase = 'cp'\nonboard.emergency_reset_s = 45"
    )
    with pytest.raises(
        BadInput, match=r"line 3: emergency_released_too_soon \(60 in cp\) is above"
    ):
        load_rules(str(path))
