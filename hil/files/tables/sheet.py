"""Reads a table as a yard office or a spreadsheet saves it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hal.files.bad_input import BadInput, quoted, suggestion
from hal.files.toml_model import Mistake
from hil.files.tables.grid import MOST_COLUMNS, read_grid
from hil.files.tables.headings import Column, chosen, matches, word
from hil.files.tables.numbers import decimal_mark, readings

_TOTAL = re.compile(r"(grand_|sub_?|train_)?totals?(_.*)?|sum")
_COMMENT = re.compile(r"#(?!\d+$|N/A$|[A-Z/0]+[!?]$)")  # not a number, or a formula's error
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
            cause = f"{column} cannot be {quoted(self.text(column))}"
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
                raise self.mistake(cause, "Write it with a decimal point and no other mark.")
        if not possible:
            unit = self.sheet.units.get(column, "").replace("_", " ")
            cause = f"cannot be {quoted(text)}" if text else "is missing"
            remedy = f"Give a number from {low / worth:,.6g} to {high / worth:,.7g} {unit}".strip()
            raise self.mistake(f"{column} {cause}", f"{remedy}.")
        return next(iter(possible.values()))

    def whole(self, column: str, low: int, high: int, default: int) -> int:
        value = self.number(column, low, high, default)
        if value != int(value):
            raise self.mistake(f"{column} cannot be {value:g}", "Give a whole number.")
        return int(value)

    def _without_unit(self, column: str) -> tuple[str, float]:
        """A cell may repeat its heading's unit, or give one where the heading does not."""
        text, units = self.text(column), self.sheet.columns[column].units
        heading = self.sheet.units.get(column, "")
        if after := _UNIT_AFTER.search(text):
            worth = units.get("ft" if after[1] == "'" else word(after[1]))
            if worth and worth == units.get(heading, worth):
                return text[: after.start()], worth
        return text, units.get(heading, 1.0)


def read_sheet(path: Path, columns: Mapping[str, Column], required: Sequence[str]) -> Sheet:
    """The rows under the header, without blank rows, comments and totals."""
    columns = {**columns, "format": Column()}

    def merit(cells: list[str]) -> int:
        found = matches(cells, columns)
        return 100 * sum(name in found for name in required) + len(found)

    lines, separator = read_grid(path, merit)
    header_line, headings = next(lines, (1, []))
    try:
        places = chosen(headings[:MOST_COLUMNS], columns)
    except Mistake as mistake:
        raise BadInput(mistake.cause, mistake.remedy, path, header_line) from None
    units = {name: each.unit for name, each in places.items()}
    sheet = Sheet(path, header_line, columns, units, [], separator)
    for name in required:
        if name not in places:
            remedy = f"Start with a header that names {', '.join(required)}."
            raise sheet.mistake(f"there is no {name} column", remedy)
    found = matches(headings[:MOST_COLUMNS], columns)
    several = {name: each for name, each in found.items() if columns[name].several}
    for line, cells in lines:
        named = {name: cells[at.place] for name, at in places.items() if at.place < len(cells)}
        first_text = next(filter(None, cells), "")
        if _is_no_entry(first_text, named.get(required[0], "")) or cells == headings:
            continue
        if separator and any(cells[len(headings) :]):
            remedy = f"Put quotes around a value that holds {separator!r}."
            raise BadInput("this row has more values than the header", remedy, path, line)
        alternatives = {
            name: [cells[at.place] for at in each if at.place < len(cells)]
            for name, each in several.items()
        }
        sheet.rows.append(Row(sheet, line, named, alternatives))
    numeric = [name for name in places if columns[name].numeric]
    sheet.mark = decimal_mark(row.text(name) for row in sheet.rows for name in numeric)
    for row in sheet.rows:
        if row.number("format", 0, 1e9, default=1) != 1:
            raise row.mistake("this format is newer than this release reads", "Upgrade Headend.")
    return sheet


def _is_no_entry(first_text: str, key: str) -> bool:
    """Blank, a rule of dashes, a comment or a total. `key` is its first required value."""
    if not (first_text + key).strip("-=_ ") or _COMMENT.match(first_text):
        return True
    only_a_label = re.fullmatch(r"(grand |sub)?totals?:?", first_text.lower())
    return bool(only_a_label or _TOTAL.fullmatch(word(key or first_text)))
