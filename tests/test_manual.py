import re
import runpy
import shutil
from pathlib import Path

import pytest

from hil.files.library import built_ins
from hil.files.scenario.columns import COLUMNS

DOCS = Path(__file__).parents[1] / "docs"
GENERATE = runpy.run_path(str(DOCS / "generate.py"))


@pytest.mark.parametrize("page", [each for each in GENERATE["PARTS"] if each != "faults.md"])
def test_the_generated_parts_are_up_to_date(page):
    assert GENERATE["PARTS"][page]() in (DOCS / page).read_text(), "run `make generated`"


def test_a_rule_is_called_examined_only_if_the_examiner_can_cite_it():
    hil = DOCS.parent / "hil"
    sources = [
        each
        for room in ("examiner", "rulebook", "files/rules")
        for kind in ("py", "toml")
        for each in (hil / room).rglob(f"*.{kind}")
    ]
    sources.append(hil / "files" / "scenario" / "jobs.py")
    text = "".join(each.read_text().split("[orders]")[0] for each in sources)  # orders cite nothing
    cited = set(
        re.findall(r'"(CSX PTC item|CSX|BNSF|CP job aid|CP|Frisco) ([\d.]+)(?: [A-Z])?"', text)
    )
    standings = GENERATE["standings"]()
    assert cited == {rule for rule, standing in standings.items() if standing == "examined"}
    assert len(cited) >= 60


@pytest.mark.parametrize(
    "book, numbered",
    [
        ("csx-air-brake-and-equipment-2010", r"^([45]\d{3})[ \t]+[A-Z]"),
        ("bnsf-air-brake-excerpts-2011", r"\b(10\d\.\d+(?:\.\d+)?)\s+[A-Z]"),
        ("cp-train-handling", r"^(\d+\.\d+)[ \t]+[A-Z]"),
        ("frisco-tulsa-timetable-1979", r"^Rules? (\d+(?:\.[a-z])?)"),
    ],
)
def test_every_numbered_rule_is_listed(book, numbered):
    path = DOCS.parents[1] / "shared" / "rulebooks" / f"{book}.txt"
    if not path.exists():
        pytest.skip("the rule books are not part of this project")
    numbers = set(re.findall(numbered, path.read_text(), re.MULTILINE))
    listed = set(re.findall(r"\d+(?:\.\w+)*", (DOCS / "rules.md").read_text()))
    assert numbers and numbers - listed == set()


def test_no_fault_in_the_manual_s_table_releases_the_brakes():
    assert "RELEASED" not in (DOCS / "faults.md").read_text()


# `make generated` runs them all. Every third still takes in each device and each kind of fault.
@pytest.mark.parametrize(
    "fault", GENERATE["link_faults"]()[2::3], ids=lambda each: "-".join(each.values())
)
def test_a_fault_does_what_the_manual_s_table_says(fault):
    row = GENERATE["fault_row"](fault)
    assert row in (DOCS / "faults.md").read_text(), "run `make generated`"


def test_every_bulletin_item_has_a_row_and_every_proof_is_a_built_in():
    page = (DOCS / "ptc.md").read_text()
    assert re.findall(r"^\| (\d+) ", page, re.MULTILINE) == [str(item) for item in range(2, 32)]
    assert set(re.findall(r"`(ptc-[\w-]+)`", page)) == {
        each for each in built_ins("scenarios") if each.startswith("ptc-")
    }


def test_every_trace_column_is_described():
    assert [each for each in COLUMNS if f"`{each}`" not in (DOCS / "files.md").read_text()] == []


def test_the_example_test_passes_alone_in_an_empty_folder(pytester):
    example = DOCS / "examples" / "test_silent_onboard.py"
    assert example.read_text() in (DOCS / "testing.md").read_text()
    shutil.copy(example, pytester.path)
    pytester.makepyfile(
        test_failing="async def test_it(rig):\n    await rig.start()\n    rig.fault('cab_signal')\n    await rig.never('penalty == 1', for_s=20)"
    )
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(["*last events*", "*Penalty brake: cab signal"], consecutive=False)
    kept = next(line for line in result.outlines if line.startswith("Recording: "))
    assert Path(kept.removeprefix("Recording: ")).stat().st_size > 0


def test_the_example_that_times_a_valve_passes(rig):
    example = DOCS / "examples" / "test_valve_timing.py"
    assert example.read_text() in (DOCS / "testing.md").read_text()
    runpy.run_path(str(example))["test_the_valve_keeps_its_period_and_its_watchdog"](rig)


def test_the_example_predictor_can_be_scored(headend):
    example = DOCS / "examples" / "my_predictor.py"
    assert example.read_text() in (DOCS / "enforcement.md").read_text()
    result = headend(
        "montecarlo", "passenger", "--runs", 20, "--predictor", f"{example}:Watchful", "--json"
    )
    assert result.json["stopped_short"] == 1 and result.json["median_short_ft"] > 400
