"""Writes the trace as CSV."""

import csv
from typing import TextIO

from hil.files.scenario.columns import COLUMNS, Row
from hil.files.tables.sheet import as_text
from hil.run.observer import RowObserver


class TraceWriter(RowObserver):
    def __init__(self, file: TextIO, every_s: float) -> None:
        super().__init__(every_s)
        self._csv = csv.writer(file, lineterminator="\n")
        self._csv.writerow(COLUMNS)

    def write(self, row: Row) -> None:
        values = [row[column] for column in COLUMNS]
        self._csv.writerow([as_text(each) if isinstance(each, str) else each for each in values])
