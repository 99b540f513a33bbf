import re
from pathlib import Path

from hil.files.library import built_ins
from hil.files.scenario.loading import load_scenario

MANUAL = (Path(__file__).parents[3] / "docs" / "training.md").read_text()
ROWS = re.findall(r"(?m)^\| (\d)\. .+ \| (.+) \| (.+) \|$", MANUAL)
MAPPED = {name for _, lessons, _ in ROWS for name in re.findall(r"`(.+?)`", lessons)}


def test_each_of_the_six_elements_names_lessons_that_exist_or_says_none():
    assert [number for number, *_ in ROWS] == list("123456")
    assert all(lessons == "none" or "`" in lessons for _, lessons, _ in ROWS)
    assert MAPPED.issubset(built_ins("lessons"))


def test_every_lesson_that_teaches_an_item_of_the_ptc_bulletin_is_mapped():
    taught = {name: load_scenario(name).file.lesson.teaches for name in built_ins("lessons")}
    horn = "CSX PTC item 15"  # the horn is sounded alike with PTC or without
    of_ptc = {n for n, rules in taught.items() if any("PTC" in e and e != horn for e in rules)}
    assert of_ptc and of_ptc <= MAPPED
