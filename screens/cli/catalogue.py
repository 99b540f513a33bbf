"""`headend list`."""

from rich.table import Table

from hal.files.toml_model import read_toml
from hil.files.consists.loading import load_consist
from hil.files.library import built_ins
from screens.cli.output import console, print_json

FIRST_SCENARIO = "first-run"
_LESSONS, _TO_DRIVE = "LESSONS", "SCENARIOS TO DRIVE"
_TESTS, _TEST_PREFIXES = "TEST SCENARIOS, TO WATCH", ("ptc-", "hazard-")


def scenario_titles() -> dict[str, tuple[str, str]]:
    """Each title and briefing: the newcomer's, the lessons, and last the PTC bulletin's items."""
    paths = built_ins("lessons") | built_ins("scenarios")
    names = sorted(paths, key=lambda name: (name != FIRST_SCENARIO, name.startswith("ptc-")))
    files = {name: read_toml(paths[name]) for name in names}
    return {name: (file["title"], file.get("briefing", "")) for name, file in files.items()}


def scenario_shelves() -> dict[str, dict[str, tuple[str, str]]]:
    """The same, under the chooser's headings."""
    titles, lessons = scenario_titles(), built_ins("lessons")
    shelves: dict[str, dict[str, tuple[str, str]]] = {_LESSONS: {}, _TO_DRIVE: {}, _TESTS: {}}
    for name, entry in titles.items():
        tests = name.startswith(_TEST_PREFIXES)
        shelves[_LESSONS if name in lessons else _TESTS if tests else _TO_DRIVE][name] = entry
    return shelves


def list_built_ins(as_json: bool) -> None:
    consists = {name: load_consist(path, led=False) for name, path in built_ins("consists").items()}
    titles = {name: title for name, (title, _) in scenario_titles().items()}
    lessons = built_ins("lessons")
    shelves = {
        "scenarios": {name: title for name, title in titles.items() if name not in lessons},
        "lessons": {name: titles[name] for name in lessons},
        "territories": {
            name: read_toml(path)["name"] for name, path in built_ins("territories").items()
        },
        "consists": {
            name: f"{each.locomotives} locomotives, {each.cars} cars, {each.tons:,.0f} tons"
            for name, each in consists.items()
        },
        "matrices": {
            name: read_toml(path)["title"] for name, path in built_ins("matrices").items()
        },
    }
    if as_json:
        print_json(shelves)
        return
    table = Table.grid(padding=(0, 2))
    for shelf, entries in shelves.items():
        table.add_row(shelf.upper(), style="bold")
        for name, description in entries.items():
            table.add_row(f"  {name}", description)
    console().print(table)
