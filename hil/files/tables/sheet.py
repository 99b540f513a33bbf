"""A table that has been read: its rows, and each cell as a word or a number."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hal.files.bad_input import BadInput, quoted, suggestion
from hil.files.tables.headings import Column, flag
from hil.files.tables.numbers import Exact, readings, signed
from hil.files.tables.words import phrase, unit_in, word

MOST_NAMED = 10  # in one message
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
            left = " or ".join(map(quoted, others[:MOST_NAMED])) or "under another heading"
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
