"""Keeps each finished run on disk, so that an interrupted study can go on."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np
import numpy.typing as npt

from hil.lab.montecarlo.study import Result

RECORD = np.dtype(
    [("run", "<u4"), ("cell", "<u4"), ("short_ft", "<f8"), ("run_ft", "<f8"), ("emergency", "?")]
)
Results = npt.NDArray[np.void]


class Journal:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file

    def add(self, result: Result) -> None:
        self._file.write(np.array(tuple(result), RECORD).tobytes())

    def results(self, runs: int) -> Results:
        """Those numbered below `runs`, in order."""
        self._file.seek(0)
        data = self._file.read()
        every = np.frombuffer(data, RECORD, len(data) // RECORD.itemsize)
        _, first = np.unique(every["run"], return_index=True)
        return every[first[every["run"][first] < runs]]


@contextmanager
def journal_at(path: Path) -> Iterator[Journal]:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+b", buffering=0) as file:
        size = path.stat().st_size
        file.truncate(size - size % RECORD.itemsize)  # a record that a kill cut short
        yield Journal(file)
