"""Reads a table of CSV as spreadsheets save it."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from hal.files.bad_input import BadInput, quoted, suggestion
from hal.files.text import read_text
from hal.files.toml_model import printable

_SEPARATORS = ",;\t|"
_LINES_ABOVE_HEADER = 20
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")


def _word(text: str) -> str:
    """`Length (ft)` and `cut-out` as `length_ft` and `cut_out`."""
    return "_".join(re.findall(r"[^\W_]+", text.lower()))


def as_text(value: str) -> str:
    """A user's text, written so that a spreadsheet will not run it as a formula."""
    return f"'{value}" if value.startswith(("=", "+", "-", "@")) else value


@dataclass(frozen=True)
class Row:
    path: Path
    line: int
    cells: dict[str, str]
    first_text: str

    def mistake(self, cause: str, remedy: str) -> BadInput:
        return BadInput(cause, remedy, self.path, self.line)

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def word(self, column: str) -> str:
        return _word(self.text(column))

    def choice(self, column: str, choices: Sequence[str]) -> str | None:
        if not self.text(column):
            return None
        if self.word(column) not in choices:
            cause = f"{column} cannot be {quoted(self.text(column))}"
            raise self.mistake(cause, suggestion(self.word(column), choices))
        return self.word(column)

    def number(self, column: str, low: float, high: float, default: float | None = None) -> float:
        text = self.text(column)
        if not text and default is not None:
            return default
        remedy = f"Give a number from {low:,g} to {high:,g}."
        if not _NUMBER.fullmatch(text):
            cause = f"cannot be {quoted(text)}" if text else "is missing"
            raise self.mistake(f"{column} {cause}", remedy)
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
            cause = f"the comma in {column} {text} could mark decimals or thousands"
            raise self.mistake(cause, "Write it with a decimal point and no commas.")
        value = float(text.replace(",", "."))
        if not low <= value <= high:
            raise self.mistake(f"{column} cannot be {quoted(text)}", remedy)
        return value

    def whole(self, column: str, low: int, high: int, default: int) -> int:
        value = self.number(column, low, high, default)
        if value != int(value):
            raise self.mistake(f"{column} cannot be {value:g}", "Give a whole number.")
        return int(value)


def read_sheet(
    path: Path, required: Sequence[str], column_of: Callable[[str, int], str | None]
) -> Iterator[Row]:
    """The rows under the header. `column_of(heading, line)` names a column, or drops it."""
    text = read_text(path)
    separator, header_line = _find_header(text, required)
    rows = _split(path, text, separator)
    headings = next((cells for line, cells in rows if line >= header_line), [])
    columns = [column_of(_word(each), header_line) if each else None for each in headings]
    for name in required:
        if name not in columns:
            remedy = f"Start with a header that names {', '.join(required)}."
            raise BadInput(f"there is no {name} column", remedy, path, header_line)
    for column in columns:
        if column and columns.count(column) > 1:
            raise BadInput(f"there are two {column} columns", "Keep one.", path, header_line)
    for line, cells in rows:
        first_text = next((cell for cell in cells if cell), "")
        if not first_text or first_text.startswith("#") or cells == headings:
            continue
        if any(cells[len(columns) :]):
            remedy = f"Put quotes around a value that holds {separator!r}."
            raise BadInput("this row has more values than the header", remedy, path, line)
        named = {column: cell for column, cell in zip(columns, cells, strict=False) if column}
        yield Row(path, line, named, first_text)


def _find_header(text: str, required: Sequence[str]) -> tuple[str, int]:
    """The separator and line that give the most of the required columns."""
    lines = list(islice(io.StringIO(text), _LINES_ABOVE_HEADER)) or [""]
    _, line, separator = min(
        (-len(set(required) & set(map(_word, each.split(separator)[:200]))), number, separator)
        for number, each in enumerate(lines, 1)
        for separator in _SEPARATORS
    )
    return separator, line


def _split(path: Path, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [printable(cell).strip() for cell in cells]
    except csv.Error as error:
        remedy = "Check its quotes."
        raise BadInput(f"not valid CSV: {error}", remedy, path, reader.line_num) from None
