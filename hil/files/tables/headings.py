"""Matches a table's headings to the columns that a reader wants."""

import re
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from hal.files.bad_input import quoted, suggestion
from hal.files.toml_model import Mistake
from hil.files.tables.declared import declaration_for
from hil.files.tables.words import Words, phrase, spelling, unit_in
from hil.files.tables.words import word as word

# A heading's rank. Those that are one of a column's `names` come between these, in order.
_DECLARED, _OWN_NAME, _BY_WORDS, _SECOND_BEST = -2, -1, 1000, 1001


class Column(NamedTuple):
    names: str = ""  # what else it is called, the likeliest first; `_` joins a name's words
    units: Mapping[str, float] = {}  # the worth of each in the column's own unit
    numeric: bool = False
    several: bool = False  # more than one heading may give it; see `Row.texts`
    words: Words = Words()  # for any other heading
    label: bool = False  # it only names a row
    fits: Callable[[str, list[str]], bool] | None = None  # by its cells, where a heading is vague

    @property
    def all_units(self) -> dict[str, float]:
        return {**self.units, **self.words.units}


class Heading(NamedTuple):
    rank: int
    place: int
    unit: str = ""


Columns = Mapping[str, Column]
Found = dict[str, list[Heading]]
Values = Callable[[int], list[str]]  # what is written under the heading at a place


def matches(cells: Sequence[str], columns: Columns) -> Found:
    """For each column that is there, the headings that could be it, the best first."""
    found: Found = {}
    for place, cell in enumerate(cells):
        meanings = _declared(cell, columns)
        for name, (rank, unit) in (_meant(cell, columns) if meanings is None else meanings).items():
            found.setdefault(name, []).append(Heading(rank, place, unit))
    return {name: sorted(headings) for name, headings in found.items()}


def _meant(cell: str, columns: Columns) -> dict[str, tuple[int, str]]:
    if not (spelled := spelling(cell)):
        return {}
    meanings = {}
    for name, column in columns.items():
        unit = unit_in(f"_{spelled}_", column.units)
        rest = f"_{spelled}_".replace(f"_{unit}_", "_", 1).strip("_") or "_"
        if word(cell) == name:
            meanings[name] = _OWN_NAME, unit
        elif rest in (names := column.names.split()):
            meanings[name] = names.index(rest), unit
    return meanings or {
        name: (_SECOND_BEST if read[0] else _BY_WORDS, read[1])
        for name, column in columns.items()
        if (read := column.words.read(cell, column.all_units))
    }


def _declared(cell: str, columns: Columns) -> dict[str, tuple[int, str]] | None:
    """None unless the user has said what it is, in this table's terms."""
    if (said := declaration_for(cell)) is None:
        return None
    if word(said.meaning) == "ignore":
        return {}
    meanings = {name: unit for name, (_, unit) in _meant(said.meaning, columns).items()}
    for name, column in columns.items():  # `to_mp (ft)`, `length_ft (m)`
        rest = f"_{spelling(said.meaning)}".removeprefix(f"_{name}_")
        if rest in column.all_units:
            meanings = {name: rest}
    return {
        name: (_DECLARED, unit or unit_in(phrase(cell), columns[name].all_units))
        for name, unit in meanings.items()
    } or None


def chosen(cells: Sequence[str], columns: Columns, values: Values) -> Found:
    """The headings to read. Another is passed over, unless it looks as if it matters."""
    found = _fitting(matches(cells, columns), cells, columns, values)
    kept = {
        name: headings if columns[name].several else headings[:1]
        for name, headings in found.items()
        if headings[0].rank < _BY_WORDS
        or (
            _rank(found, columns[name].words.given_by) >= _BY_WORDS
            and not _blank_spare(headings, values)
        )
    }
    for name in (name for name in kept if not columns[name].several):
        _refuse_twins(name, found[name], cells, values, columns[name])
    read = {each.place for headings in kept.values() for each in headings}
    for place, cell in enumerate(cells):
        declared = _declared(cell, columns) is not None
        if said := declaration_for(cell):
            said.seen, said.used = True, said.used or declared
        if place in read or declared:
            continue
        meant = [name for name in found if any(each.place == place for each in found[name])]
        if not meant:
            _refuse_a_slip(cell, {n: each for n, each in columns.items() if n not in found})
        for name in meant or columns:
            if _matters(name, cell, values(place), columns[name], kept, values):
                raise _not_understood(cell, name, columns[name], kept, cells)
    return kept


def _fitting(found: Found, cells: Sequence[str], columns: Columns, values: Values) -> Found:
    def fits(name: str, at: Heading) -> bool:
        test = columns[name].fits
        return test is None or at.rank == _DECLARED or test(cells[at.place], values(at.place))

    fitting = {name: [at for at in each if fits(name, at)] for name, each in found.items()}
    return {name: each for name, each in fitting.items() if each}


def _rank(found: Found, name: str) -> int:
    return found[name][0].rank if name in found else _SECOND_BEST + 1


def _blank_spare(headings: list[Heading], values: Values) -> bool:
    cells = [cell for each in headings for cell in values(each.place)]
    return bool(cells) and not any(cells)


def _refuse_twins(
    name: str, headings: list[Heading], cells: Sequence[str], values: Values, column: Column
) -> None:
    best, *others = headings
    for other in (each for each in others if each.rank == best.rank):
        same = other.unit == best.unit and values(other.place) == values(best.place)
        if not same and not (column.label and best.rank >= _BY_WORDS):
            first, second = cells[best.place], cells[other.place]
            cause = f"there are two {name} columns, {quoted(first)} and {quoted(second)}"
            raise Mistake(cause, f"Keep one, or leave one out with {flag(second, 'ignore')}.")


def _matters(
    name: str, cell: str, under: list[str], column: Column, kept: Found, values: Values
) -> bool:
    """Whether the result could be wrong for want of this heading."""
    words = column.words
    if column.label or not words.concern(cell):
        return False
    if not any(re.search(r"\d" if column.numeric else r"\w", each) for each in under):
        return False
    if name not in kept:
        return _rank(kept, words.given_by) >= _SECOND_BEST
    best = kept[name][0]
    if best.rank == _DECLARED or column.several or under == values(best.place):
        return False
    return best.rank == _SECOND_BEST or words.overrides(cell)


def _not_understood(
    cell: str, name: str, column: Column, kept: Found, cells: Sequence[str]
) -> Mistake:
    cause = f"the column {quoted(cell)} looks as if it gives {name}, but is not understood"
    if name in kept:
        rival = cells[kept[name][0].place]
        cause = f"either {quoted(cell)} or {quoted(rival)} could give {name}, and they differ"
    unit = unit_in(phrase(cell), column.all_units) or next(iter(column.units), "")
    meaning = name if not unit or name.endswith(unit) else f"{name} ({unit})"
    remedy = (
        f"If that is just what it is, say so with {flag(cell, meaning)}; or else leave it out "
        f"with {flag(cell, 'ignore')}. A scenario says the same under [columns]."
    )
    return Mistake(cause, remedy)


def _refuse_a_slip(cell: str, missing: Columns) -> None:
    heading = word(cell)
    near = [
        name
        for name, column in missing.items()
        if name[0] == heading[:1] and not column.words.topics
    ]
    near += [name for name in missing if sorted(name) == sorted(heading)]
    if get_close_matches(heading, near, cutoff=0.72):
        remedy = f"{suggestion(heading, near)} If not, leave it out with {flag(cell, 'ignore')}."
        raise Mistake(f"unknown column {quoted(cell)}", remedy)


def flag(heading: str, meaning: str) -> str:
    text = f"{' '.join(heading.split())[:200]}={meaning}"
    return '--column "' + re.sub(r'(["$`\\])', r"\\\1", text) + '"'
