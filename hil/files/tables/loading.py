"""Reads a table as a yard office or a spreadsheet saves it."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from hal.files.bad_input import BadInput, quoted
from hal.files.toml_model import Mistake
from hil.files.library import is_built_in
from hil.files.tables.cells import MOST_COLUMNS, Line
from hil.files.tables.declared import declaration_for, undeclared
from hil.files.tables.grid import Grid, read_grid
from hil.files.tables.header import continues, group_headings, joined
from hil.files.tables.headings import Column, Found, chosen, matches
from hil.files.tables.numbers import Unclear, decimal_mark
from hil.files.tables.sheet import MOST_NAMED, Row, Sheet
from hil.files.tables.usage import Usage, announce
from hil.files.tables.words import phrase, word
from hil.files.tables.workbook import Layout

_TOTAL = re.compile(r"(grand_|sub_?|train_)?totals?(_.*)?|sum")
_COMMENT = re.compile(r"#(?!\d+$|N/A$|[A-Z/0]+[!?]$)")  # not a number, or a formula's error


def read_sheet(path: Path, columns: Mapping[str, Column], required: Sequence[str]) -> Sheet:
    """The rows under the header, without blank rows, comments and totals."""
    columns = {**columns, "format": Column()}
    if is_built_in(path):
        with undeclared():
            return _read(path, columns, required)[0]
    sheet, usage = _read(path, columns, required)
    announce(usage)
    return sheet


def _read(
    path: Path, columns: Mapping[str, Column], required: Sequence[str]
) -> tuple[Sheet, Usage]:
    def merit(cells: list[str]) -> int:
        found = matches(cells, columns)
        return 100 * sum(name in found for name in required) + len(found)

    grid = read_grid(path, merit)
    header_line, headings, body = _header_and_body(grid, columns)
    sheet = Sheet(path, header_line, columns, {}, [], grid.separator)
    key = matches(headings[:MOST_COLUMNS], columns).get(required[0])
    entries = [each for each in body if _is_an_entry(each[1], key[0].place if key else None)]
    places = _places(sheet, headings, entries)
    sheet.units = {name: each[0].unit for name, each in places.items()}
    sheet.headings = {name: headings[each[0].place] for name, each in places.items()}
    usage = _usage(path, headings, places, entries, grid.layout)
    sheet.unread = usage.unread
    for name in (each for each in required if each not in places):
        raise sheet.missing(name, required)
    sheet.left = {
        heading: [_cell(cells, place) for _, cells in entries]
        for place, heading in enumerate(headings[:MOST_COLUMNS])
        if heading in usage.unread and declaration_for(heading) is None
    }
    _refuse_units_apart(sheet)
    filled = {at.place for name in places if not columns[name].label for at in places[name]}
    _fill_merged(entries, grid.layout, filled)
    for line, cells in entries:
        if grid.separator and any(cells[len(headings) :]):
            remedy = f"Put quotes around a value that holds {grid.separator!r}."
            raise BadInput("this row has more values than the header", remedy, path, line)
        sheet.rows.append(_row(sheet, line, cells, places, headings))
    numeric = [name for name in places if columns[name].numeric]
    sheet.mark = decimal_mark(row.text(name) for row in sheet.rows for name in numeric)
    for row in sheet.rows:
        if row.number("format", 0, 1e9, default=1) != 1:
            raise row.mistake("this format is newer than this release reads", "Upgrade Headend.")
    return sheet, usage


def _refuse_units_apart(sheet: Sheet) -> None:
    """A column of units that are not those in which a bare heading is read."""
    bare = [sheet.columns[name].all_units for name, unit in sheet.units.items() if not unit]
    for heading, cells in sheet.left.items():
        if re.search(r"_(units?|uom|u_m)_$", phrase(heading)):
            said = {phrase(each).strip("_") for each in cells} - {""}
            known = all(any(e in c.all_units for c in sheet.columns.values()) for e in said)
            if known and any(units.get(each, 1) != 1 for units in bare for each in said):
                raise sheet.matters(heading, "another's unit", "Name the unit in that heading")


def _header_and_body(
    grid: Grid, columns: Mapping[str, Column]
) -> tuple[int, list[str], list[Line]]:
    (header_line, first), *body = list(grid.lines) or [(1, [])]
    header, headings = [first], first
    if body and body[0][1] != first and continues(body[0][1][:MOST_COLUMNS], columns):
        header.append(body[0][1])
        headings = joined(first, body[0][1], columns)
    elif any(groups := group_headings(grid.above, first, columns)):
        header.append(grid.above)
        headings = joined(groups, first, columns)
    return header_line, headings, [each for each in body if each[1] not in header]


def _places(sheet: Sheet, headings: list[str], entries: list[Line]) -> Found:
    def values(place: int) -> list[str]:
        under = (_cell(cells, place) for _, cells in entries)
        return [each or "0" * isinstance(each, Unclear) for each in under]

    for cell in (each for each in headings if isinstance(each, Unclear)):
        raise sheet.mistake(f"a heading {cell.cause}", cell.remedy)
    try:
        places = chosen(headings[:MOST_COLUMNS], sheet.columns, values)
    except Mistake as mistake:
        raise sheet.mistake(mistake.cause, mistake.remedy) from None
    return places


def _cell(cells: list[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""


def _fill_merged(entries: list[Line], layout: Layout, places: set[int]) -> None:
    """A cell that is merged downward shows in each of its rows."""
    rows = dict(entries)
    last, done = max(rows, default=0), dict.fromkeys(places, 0)
    for lines, across in sorted(layout.merged, key=lambda each: each[0].start):
        if (place := across.start) in places and lines.start in rows and lines.start >= done[place]:
            done[place] = lines.stop
            for cells in (rows[line] for line in lines[1:last] if line in rows):
                cells += [""] * (place + 1 - len(cells))
                cells[place] = _cell(rows[lines.start], place)


def _row(sheet: Sheet, line: int, cells: list[str], places: Found, headings: list[str]) -> Row:
    named, alternatives = {}, {}
    for name, found in places.items():
        texts = [_cell(cells, at.place) for at in found]
        for at, cell in zip(found, texts, strict=True):
            if isinstance(cell, Unclear):
                cause = f"the cell under {quoted(headings[at.place])} {cell.cause}"
                raise BadInput(cause, cell.remedy, sheet.path, line)
        named[name] = texts[0]
        if len(texts) > 1:
            alternatives[name] = texts
    return Row(sheet, line, named, alternatives)


def _usage(
    path: Path, headings: list[str], places: Found, entries: list[Line], layout: Layout
) -> Usage:
    read = {at.place: (name, at.unit) for name, each in places.items() for at in each}
    used = {
        headings[place]: name if f"_{name}".endswith(f"_{unit}") or not unit else f"{name} ({unit})"
        for place, (name, unit) in sorted(read.items())
    }
    unread = [each for place, each in enumerate(headings) if each and place not in read]
    headless = {
        place + 1
        for _, cells in entries
        for place, cell in enumerate(cells)
        if cell and not _cell(headings, place)
    }
    lines = {line for line, _ in entries}
    wide = {
        down.start
        for down, across in layout.merged
        if down.start in lines and any(place in across[1:] for place in read)
    }
    listed = {
        "left, for want of a heading: column": headless,
        "hidden, and read like the rest: line": layout.hidden & lines,
        "merged across columns, and read as the first of them: line": wide,
    }
    notes = [f"{what} {_few(numbers)}" for what, numbers in listed.items() if numbers]
    if "grade" in places and "_eb_" in phrase(headings[places["grade"][0].place]):
        notes.append("eastward is taken to be toward higher mileposts")
    return Usage(path, used, unread, notes)


def _few(numbers: set[int]) -> str:
    more = ", …" if len(numbers) > MOST_NAMED else ""
    return ", ".join(map(str, sorted(numbers)[:MOST_NAMED])) + more


def _is_an_entry(cells: list[str], key_place: int | None) -> bool:
    key = "" if key_place is None else _cell(cells, key_place)
    first_text = next(filter(None, cells), "")
    if not first_text and isinstance(key, Unclear):
        return True
    return not _is_no_entry(first_text, key)


def _is_no_entry(first_text: str, key: str) -> bool:
    """Blank, a rule of dashes, a comment or a total. `key` is its first required value."""
    if not (first_text + key).strip("-=_ ") or _COMMENT.match(first_text):
        return True
    only_a_label = re.fullmatch(r"(grand |sub)?totals?:?", first_text.lower())
    return bool(only_a_label or _TOTAL.fullmatch(word(key or first_text)))
