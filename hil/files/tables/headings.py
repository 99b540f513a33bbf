"""Matches a table's headings to the columns that a reader wants."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from hal.files.bad_input import quoted, suggestion
from hal.files.toml_model import Mistake

_FILLERS = {"in", "of", "each", "the"}


class Column(NamedTuple):
    names: str = ""  # what else it is called, the likeliest first; `_` joins a name's words
    units: Mapping[str, float] = {}  # the worth of each in the column's own unit
    numeric: bool = False
    several: bool = False  # more than one heading may give it; see `Row.texts`


class Heading(NamedTuple):
    rank: int
    place: int
    unit: str = ""


def word(text: str) -> str:
    """`Length (ft)` and `cut-out` as `length_ft` and `cut_out`."""
    spelled = text[:200].replace("%", " percent ").replace("‰", " permille ").replace("°", " deg ")
    return "_".join(re.findall(r"[^\W_]+", spelled.replace("#", " no ").lower()))


def matches(cells: Sequence[str], columns: Mapping[str, Column]) -> dict[str, list[Heading]]:
    """For each column that is there, the headings that could be it, the best first."""
    found: dict[str, list[Heading]] = {}
    for index, cell in enumerate(cells):
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell[:200])
        heading = "_".join(each for each in word(spaced).split("_") if each not in _FILLERS)
        for name, column in columns.items() if heading else ():
            units = (each for each in column.units if f"_{each}_" in f"_{heading}_")
            unit = max(units, key=len, default="")
            rest = f"_{heading}_".replace(f"_{unit}_", "_", 1).strip("_") or "_"
            if word(cell) == name:
                found.setdefault(name, []).append(Heading(-1, index, unit))
            elif rest in (names := column.names.split()):
                found.setdefault(name, []).append(Heading(names.index(rest), index, unit))
    return {name: sorted(headings) for name, headings in found.items()}


def chosen(cells: Sequence[str], columns: Mapping[str, Column]) -> dict[str, Heading]:
    """A column of the user's own is passed over, unless it looks like a slip for a missing one."""
    found = matches(cells, columns)
    for name, (best, *others) in found.items():
        if others and others[0].rank == best.rank and not columns[name].several:
            raise Mistake(f"there are two {name} columns", "Keep one.")
    taken = {each.place for headings in found.values() for each in headings}
    missing = [name for name in columns if name not in found]
    for index, heading in enumerate(map(word, cells)):
        if index not in taken and get_close_matches(heading, missing, cutoff=0.72):
            raise Mistake(f"unknown column {quoted(heading)}", suggestion(heading, missing))
    return {name: headings[0] for name, headings in found.items()}
