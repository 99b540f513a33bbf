"""A file's cells, from CSV with any usual separator or from a workbook."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from hal.files.bad_input import BadInput
from hal.files.other_kinds import refuse_other_kinds
from hal.files.text import read_bytes, text_of
from hil.files.tables.cells import LINES_ABOVE_HEADER, MOST_COLUMNS, MOST_ROWS, Line, tidy
from hil.files.tables.numbers import Unclear
from hil.files.tables.workbook import Layout, read_workbook

_SEPARATORS = ",;\t|"

Merit = Callable[[list[str]], int]  # how like the header a row is


class Grid(NamedTuple):
    lines: Iterator[Line]  # from the header on
    separator: str
    above: list[str]  # the row over the header
    layout: Layout


def read_grid(path: Path, merit: Merit) -> Grid:
    refuse_other_kinds(path)
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadInput("is an old or locked workbook", "Save it as .xlsx or CSV.", path)
    if data.startswith(b"PK\x03\x04"):
        above, lines, layout = read_workbook(path, data, merit)
        return Grid(_within_limit(path, lines), "", above, layout)
    text = text_of(data, path)
    if not text.strip():
        raise BadInput("is empty", "Check that it was saved; `headend new` writes a starter.", path)
    if len(re.findall(r"\w.*", text)) > MOST_ROWS + LINES_ABOVE_HEADER:
        raise _too_long(path)  # far sooner than it would be found cell by cell
    top = list(islice(io.StringIO(text), LINES_ABOVE_HEADER))
    _, header_line, separator = min(
        (-merit(each[:10_000].split(separator)[:MOST_COLUMNS]), number, separator)
        for number, each in enumerate(top, 1)
        for separator in _SEPARATORS
    )
    over = top[header_line - 2][:10_000].split(separator) if header_line > 1 else []
    rows = _within_limit(path, _split(path, text, separator, header_line))
    return Grid(rows, separator, [tidy(each).strip('"') for each in over[:MOST_COLUMNS]], Layout())


def _within_limit(path: Path, lines: Iterable[Line]) -> Iterator[Line]:
    filled = (each for each in lines if any(cell or type(cell) is Unclear for cell in each[1]))
    for count, line in enumerate(filled):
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
            yield began, [tidy(cell) for cell in cells]
    except csv.Error as error:
        raise BadInput(f"not valid CSV: {error}", "Check its quotes.", path, ended + 1) from None
