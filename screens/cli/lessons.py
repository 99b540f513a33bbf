"""`headend lessons`."""

from rich import box
from rich.table import Table

from hal.files.toml_model import load
from hil.files.library import built_ins
from hil.files.scenario.file import ScenarioFile
from screens.cli.output import console, print_json


def list_lessons(as_json: bool) -> None:
    files = {name: load(ScenarioFile, path) for name, path in built_ins("lessons").items()}
    lessons = [
        {"name": name, "title": file.title, "briefing": file.briefing, **file.lesson.model_dump()}
        for name, file in files.items()
        if file.lesson
    ]
    if as_json:
        print_json({"lessons": lessons})
        return
    table = Table("Lesson", "Title", "Teaches", box=box.SIMPLE_HEAD)
    table.columns[0].no_wrap = True
    for each in lessons:
        table.add_row(each["name"], each["title"], ", ".join(each["teaches"]))
    console().print(table, f"Take one: headend cab {lessons[0]['name']}")
