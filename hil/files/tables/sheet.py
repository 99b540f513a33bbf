"""Reads a table as a yard office or a spreadsheet saves it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hal.files.bad_input import BadInput, quoted, suggestion
from hal.files.toml_model import Mistake
from hil.files.library import is_built_in
from hil.files.tables.cells import MOST_COLUMNS, Line
from hil.files.tables.declared import declaration_for, undeclared
from hil.files.tables.grid import Grid, read_grid
from hil.files.tables.header import continues, group_headings, joined
from hil.files.tables.headings import Column, Found, chosen, flag, matches
from hil.files.tables.numbers import Exact, Unclear, decimal_mark, readings, signed
from hil.files.tables.usage import Usage, announce
from hil.files.tables.words import phrase, unit_in, word
from hil.files.tables.workbook import Layout

_MOST_NAMED = 10
_TOTAL = re.compile(r"(grand_|sub_?|train_)?totals?(_.*)?|sum")
_COMMENT = re.compile(r"#(?!\d+$|N/A$|[A-Z/0]+[!?]$)")  # not a number, or a formula's error
_FEET_INCHES = re.compile(r"(\d{1,5}) ?['′’][ -]*(1[01]|0?\d) ?[\"″”]")
_MILEPOST_BEFORE = re.compile(r"^m\.?p\.? +|^mp(?=\d)", re.IGNORECASE)
_UNIT_AFTER = re.compile(r"(?<=[\d.])\s*([^\W\d]+\.?(/h)?|[%°'‰])$")


def as_text(value: str) -> str:
    """A user's text, written so that a spreadsheet will not run it as a formula."""
    return f"'{value}" if value.startswith(("=", "+", "-", "@")) else value


@dataclass
class Sheet:
    path: Path
    header_line: int
    columns: Mapping[str, Column]
    units: dict[str, str]  # of the columns that it has; empty where the heading names none
    rows: list["Row"]
    separator: str
    mark: str | None = None
    headings: dict[str, str] = field(default_factory=dict)  # of those columns, as written
    unread: list[str] = field(default_factory=list)
    left: dict[str, list[str]] = field(default_factory=dict)  # their cells, unless told to ignore

    def matters(self, heading: str, what: str, remedy: str, line: int = 0) -> BadInput:
        """For a column that is left, but whose cells show that it should not be."""
        cause = f"the column {quoted(heading)} is not read, but seems to say {what}"
        remedy += f", or leave this one out with {flag(heading, 'ignore')}."
        return BadInput(cause, remedy, self.path, line or self.header_line)

    def missing(self, column: str, required: Sequence[str]) -> BadInput:
        remedy = f"Start with a header that names {', '.join(required)}."
        if self.headings:
            others = self.unread or [each for n, each in self.headings.items() if n not in required]
            left = " or ".join(map(quoted, others[:_MOST_NAMED])) or "under another heading"
            remedy += f' If it is {left}, say so with --column "HEADING={column}".'
        return self.mistake(f"there is no {column} column", remedy)

    def under(self, column: str) -> str:
        """For a message: the column's heading, unless that is just its name."""
        heading = self.headings.get(column, column)
        return "" if heading == column else f" (under {quoted(heading)})"

    def mistake(self, cause: str, remedy: str) -> BadInput:
        return BadInput(cause, remedy, self.path, self.header_line)


@dataclass(frozen=True)
class Row:
    sheet: Sheet
    line: int
    cells: dict[str, str]
    alternatives: dict[str, list[str]] = field(default_factory=dict)

    def mistake(self, cause: str, remedy: str) -> BadInput:
        return BadInput(cause, remedy, self.sheet.path, self.line)

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def texts(self, column: str) -> list[str]:
        """What is written under each heading that could be the column, the best heading first."""
        return [each for each in self.alternatives.get(column, [self.text(column)]) if each]

    def word(self, column: str) -> str:
        return word(self.text(column))

    def choice(self, column: str, choices: Mapping[str, str]) -> str | None:
        """`choices` gives each one's other names."""
        given = self.word(column)
        for name, others in choices.items():
            if given in (name, *others.split()):
                return name
        if given:
            cause = f"{column} cannot be {quoted(self.text(column))}{self.sheet.under(column)}"
            raise self.mistake(cause, suggestion(given, choices))
        return None

    def number(self, column: str, low: float, high: float, default: float | None = None) -> float:
        """In the column's own unit."""
        text = self.text(column)
        if text in ("", "-", "–") and default is not None:
            return default
        digits, worth = self._without_unit(column)
        values = {mark: each * worth for mark, each in readings(digits).items()}
        if self.sheet.mark in values:
            values = {self.sheet.mark: values[self.sheet.mark]}
        possible = {mark: each for mark, each in values.items() if low <= each <= high}
        if len(set(values.values())) > 1 and "," in possible:
            # Nothing in the file says which mark it uses. Only a point is trusted by default.
            doubtful = "." in possible if self.sheet.separator != "," else True
            if doubtful and ("," in digits or "." not in possible):
                cause = f"the mark in {column} {text} could be for decimals or thousands"
                cause += self.sheet.under(column)
                remedy = "Write it with a decimal point and no other mark."
                if self.sheet.columns[column].units and not self.sheet.units.get(column):
                    remedy += " If it has another unit, name it in the heading or with --column."
                raise self.mistake(cause, remedy)
        if not possible:
            unit = self.sheet.units.get(column, "").replace("_", " ")
            cause = f"cannot be {quoted(text)}" if text else "is missing"
            remedy = f"Give a number from {low / worth:,.6g} to {high / worth:,.7g} {unit}".strip()
            raise self.mistake(f"{column} {cause}{self.sheet.under(column)}", f"{remedy}.")
        return next(iter(possible.values()))

    def whole(self, column: str, low: int, high: int, default: int) -> int:
        value = self.number(column, low, high, default)
        if value != int(value):
            cause = f"{column} cannot be {value:g}{self.sheet.under(column)}"
            raise self.mistake(cause, "Give a whole number.")
        return int(value)

    def _without_unit(self, column: str) -> tuple[str, float]:
        """A cell may repeat its heading's unit, or give one where the heading does not."""
        text, units = self.text(column), self.sheet.columns[column].all_units
        heading = self.sheet.units.get(column, "")
        if isinstance(text, Exact):
            return text, self._worth_as_formatted(column, text)
        if units.get("ft") == 1 == units.get(heading, 1) and (both := _FEET_INCHES.fullmatch(text)):
            return Exact(int(both[1]) + int(both[2]) / 12), 1.0
        if units.get("mi") == 1 == units.get(heading, 1):
            text = _MILEPOST_BEFORE.sub("", text)
        if after := _UNIT_AFTER.search(text := signed(text)):
            worth = units.get("ft" if after[1] == "'" else word(after[1]))
            if worth and worth == units.get(heading, worth):
                return text[: after.start()], worth
        return text, units.get(heading, 1.0)

    def _worth_as_formatted(self, column: str, number: Exact) -> float:
        spec, heading = self.sheet.columns[column], self.sheet.units.get(column, "")
        units, written = spec.all_units, phrase("ft" if number.unit == "'" else number.unit)
        worth = units.get(unit_in(written, units))
        if worth and worth == units.get(heading, worth):
            return worth
        harmless = {"", "l", "r", "up", "down", *spec.words.known} - {*units}
        if units and (worth or not set(written.split("_")) <= harmless):
            cause = f"{column} cannot be {quoted(f'{number} {number.unit}')}"
            remedy = "Give the cell's format and its heading the same unit."
            raise self.mistake(cause + self.sheet.under(column), remedy)
        return units.get(heading, 1.0)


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
    more = ", …" if len(numbers) > _MOST_NAMED else ""
    return ", ".join(map(str, sorted(numbers)[:_MOST_NAMED])) + more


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
