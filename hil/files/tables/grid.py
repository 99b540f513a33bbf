"""A file's cells, from CSV with any usual separator or from a workbook."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from hal.files.bad_input import BadInput
from hal.files.text import read_bytes, text_of
from hal.files.toml_model import printable
from hil.files.tables.numbers import Exact

MOST_ROWS, MOST_COLUMNS = 50_000, 200
MOST_UNPACKED_BYTES = 8_000_000
_SEPARATORS = ",;\t|"
_LINES_ABOVE_HEADER = 40
_MOST_SHEETS = 50
_MOST_CELLS = 1_000_000  # blank ones too, which cost a file nothing

Line = tuple[int, list[str]]
Merit = Callable[[list[str]], int]  # how like the header a row is


class Grid(NamedTuple):
    lines: Iterator[Line]  # from the header on
    separator: str


def read_grid(path: Path, merit: Merit) -> Grid:
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadInput("is an old or locked workbook", "Save it as .xlsx or CSV.", path)
    if data.startswith(b"PK\x03\x04"):
        return Grid(_within_limit(path, _workbook(path, data, merit)), "")
    text = text_of(data, path)
    if not text.strip():
        raise BadInput("is empty", "Check that it was saved; `headend new` writes a starter.", path)
    if len(re.findall(r"\w.*", text)) > MOST_ROWS + _LINES_ABOVE_HEADER:
        raise _too_long(path)  # far sooner than it would be found cell by cell
    top = list(islice(io.StringIO(text), _LINES_ABOVE_HEADER))
    _, header_line, separator = min(
        (-merit(each[:10_000].split(separator)[:MOST_COLUMNS]), number, separator)
        for number, each in enumerate(top, 1)
        for separator in _SEPARATORS
    )
    return Grid(_within_limit(path, _split(path, text, separator, header_line)), separator)


def _within_limit(path: Path, lines: Iterable[Line]) -> Iterator[Line]:
    for count, line in enumerate(each for each in lines if any(each[1])):
        if count > MOST_ROWS:
            raise _too_long(path)
        yield line


def _too_long(path: Path) -> BadInput:
    return BadInput(f"is over the limit of {MOST_ROWS:,} rows", "Use fewer.", path)


def _split(path: Path, text: str, separator: str, header_line: int) -> Iterator[Line]:
    lines = islice(io.StringIO(text), header_line - 1, None)  # a title may hold a stray quote
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    ended = header_line - 1
    try:
        for cells in reader:
            began, ended = ended + 1, header_line - 1 + reader.line_num
            if any("\n" in cell and cell.count(separator) > 1 for cell in cells):
                cause = "a quote is opened here, and swallows the rows after it"
                raise BadInput(cause, "Close it.", path, began)
            yield began, [_tidy(cell) for cell in cells]
    except csv.Error as error:
        raise BadInput(f"not valid CSV: {error}", "Check its quotes.", path, ended + 1) from None


def _tidy(cell: str) -> str:
    cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ")
    cell = printable(cell).strip().strip("\ufeff\u200b")
    forced = re.fullmatch(r'="(.*)"', cell)  # how some exports keep a value as text
    return forced[1] if forced else cell


def _workbook(path: Path, data: bytes, merit: Merit) -> Iterator[Line]:
    import openpyxl  # slow to import

    try:
        unpacked = sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > MOST_UNPACKED_BYTES:
            cause = f"unpacks to over the limit of {MOST_UNPACKED_BYTES // 1_000_000} MB"
            raise BadInput(cause, "Save just this table.", path)
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        tops = [
            (-merit(cells), number, line)
            for number, sheet in enumerate(book.worksheets[:_MOST_SHEETS])
            for line, cells in islice(_sheet_lines(path, sheet), _LINES_ABOVE_HEADER)
        ]
        best, number, header_line = min(tops, default=(0, 0, 1))
        names = {book.worksheets[each[1]].title: None for each in tops if each[0] == best < 0}
        if len(names) > 1:
            cause = f"has such a table on more than one sheet ({printable(', '.join(names))})"
            raise BadInput(cause, "Keep one of them.", path)
        yield from islice(_sheet_lines(path, book.worksheets[number]), header_line - 1, None)
    except BadInput:
        raise
    except Exception:  # a damaged file lets out whatever the zip and XML readers raise
        raise BadInput("is not a workbook that can be read", "Save it as CSV.", path) from None


def _sheet_lines(path: Path, sheet: Any) -> Iterator[Line]:
    sheet.reset_dimensions()  # some programs write them wrongly
    spanned = 0
    for line, row in enumerate(sheet.iter_rows(), 1):
        if (spanned := spanned + max(len(row), 4)) > _MOST_CELLS:
            cause = f"its table spreads over more than {_MOST_CELLS:,} cells"
            raise BadInput(cause, "Delete what lies far below it or to its right.", path)
        yield line, [_cell_text(cell) for cell in row[:MOST_COLUMNS]]


def _cell_text(cell: Any) -> str:
    if type(cell.value) not in (int, float):
        return "" if cell.value is None else _tidy(str(cell.value))
    as_shown = cell.value * 100 if cell.number_format.endswith("%") else cell.value
    return Exact(f"{as_shown:.15g}")
