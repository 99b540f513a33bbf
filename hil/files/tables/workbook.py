"""The cells of a workbook's table, and what lies behind them."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import iterparse

from hal.files.bad_input import BadInput
from hal.files.toml_model import printable
from hil.files.tables.cells import LINES_ABOVE_HEADER, MOST_COLUMNS, Line, tidy
from hil.files.tables.number_format import shown
from hil.files.tables.numbers import Unclear

MOST_UNPACKED_BYTES = 8_000_000
_MOST_SHEETS = 50
_MOST_CELLS = 1_000_000  # blank ones too, which cost a file nothing
_WORTH_A_LOOK = re.compile(rb"hidden=.(1|true)|[<:]mergeCell |[<:]f[ >/]")
_NEVER_CALCULATED = re.compile(rb"fullCalcOnLoad=.(1|true)")


@dataclass
class Layout:
    """Lines count from 1, and places from 0."""

    hidden: set[int] = field(default_factory=set)
    merged: list[tuple[range, range]] = field(default_factory=list)  # lines, places
    unsaved: set[tuple[int, int]] = field(default_factory=set)  # formulas with no value


def read_workbook(
    path: Path, data: bytes, merit: Callable[[list[str]], int]
) -> tuple[list[str], list[Line], Layout]:
    """The row above the header, the rows from the header on, and their layout."""
    import openpyxl  # slow to import

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(each.file_size for each in archive.infolist()) > MOST_UNPACKED_BYTES:
            cause = f"unpacks to over the limit of {MOST_UNPACKED_BYTES // 1_000_000} MB"
            raise BadInput(cause, "Save just this table.", path)
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        tops = [
            (-merit(cells), number, line)
            for number, sheet in enumerate(book.worksheets[:_MOST_SHEETS])
            for line, cells in islice(_lines(path, sheet, Layout()), LINES_ABOVE_HEADER)
        ]
        best, number, header_line = min(tops, default=(0, 0, 1))
        names = {book.worksheets[each[1]].title: None for each in tops if each[0] == best < 0}
        if len(names) > 1:
            cause = f"has such a table on more than one sheet ({printable(', '.join(names))})"
            raise BadInput(cause, "Keep one of them.", path)
        layout = _layout(archive, book.worksheets[number])
        lines = list(_lines(path, book.worksheets[number], layout))
    except BadInput:
        raise
    except Exception:  # a damaged file lets out whatever the zip and XML readers raise
        raise BadInput("is not a workbook that can be read", "Save it as CSV.", path) from None
    return lines[header_line - 2][1] if header_line > 1 else [], lines[header_line - 1 :], layout


def _layout(archive: zipfile.ZipFile, sheet: Any) -> Layout:
    """openpyxl's quick reader tells none of this, and its full one fills every merged cell."""
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    layout, xml = Layout(), archive.read(sheet._worksheet_path)
    if not _WORTH_A_LOOK.search(xml):
        return layout
    books = (each for each in archive.namelist() if each.endswith("workbook.xml"))
    # A program that cannot calculate may save 0 for each formula, and ask for a calculation.
    unreal = ("", "0") if any(_NEVER_CALCULATED.search(archive.read(e)) for e in books) else ("",)
    line = 0
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}mergeCell"):
            edges = range_boundaries(element.attrib["ref"])
            left, top, right, bottom = (each or 1 for each in edges)
            layout.merged.append((range(top, bottom + 1), range(left - 1, right)))
        elif element.tag.endswith("}row"):
            line, place = int(float(element.get("r", line + 1))), 0
            if element.get("hidden") in ("1", "true"):
                layout.hidden.add(line)
            for cell in element:
                place = coordinate_to_tuple(name)[1] if (name := cell.get("r")) else place + 1
                is_formula = cell.find("{*}f") is not None and cell.get("t", "n") == "n"
                if is_formula and cell.findtext("{*}v", "") in unreal:
                    layout.unsaved.add((line, place - 1))
            element.clear()
    return layout


def _lines(path: Path, sheet: Any, layout: Layout) -> Iterator[Line]:
    sheet.reset_dimensions()  # some programs write them wrongly
    spanned, unsaved = 0, Unclear()
    unsaved.cause = "is a formula with no saved value"
    unsaved.remedy = "Open the workbook in a spreadsheet, recalculate it and save it."
    for line, row in enumerate(sheet.iter_rows(), 1):
        if (spanned := spanned + max(len(row), 4)) > _MOST_CELLS:
            cause = f"its table spreads over more than {_MOST_CELLS:,} cells"
            raise BadInput(cause, "Delete what lies far below it or to its right.", path)
        cells = enumerate(row[:MOST_COLUMNS])
        yield line, [unsaved if (line, at) in layout.unsaved else _text(each) for at, each in cells]


def _text(cell: Any) -> str:
    if type(cell.value) in (int, float):
        return shown(cell.value, cell.number_format)
    return "" if cell.value is None else tidy(str(cell.value))
