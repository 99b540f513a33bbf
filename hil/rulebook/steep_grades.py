"""Where a line is steep, and what CSX 5559 then requires of a train."""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hal.files.toml_model import read_toml
from onboard.arrays import Floats
from onboard.rules.profile import Railroad
from onboard.track.database import TrackDatabase
from onboard.units import FT_PER_MILE

SHORT_OF_DYNAMIC_MPH = 15.0
_STEEP = ((1.0, 3), (2.0, 2))  # percent, over so many miles
_HEAVY = ((1.0, 2),)  # CP job aid 2.0
_CELLS_PER_MILE = 10


class Descent(NamedTuple):
    """One entry of the tables: the least dynamic brake axles, up to this grade and tonnage."""

    percent: float
    unit: bool
    tons: int
    mph: int
    axles: int


@cache
def descents() -> tuple[Descent, ...]:
    def entries() -> Iterator[Descent]:
        for table in read_toml(Path(__file__).with_suffix(".toml"))["table"]:
            columns = [
                *((True, mph) for mph in table["unit_mph"]),
                *((False, mph) for mph in table["manifest_mph"]),
            ]
            for tons, *axles in table["rows"]:
                for (unit, mph), count in zip(columns, axles, strict=True):
                    if count:
                        yield Descent(table["percent"], unit, tons, mph, count)

    return tuple(entries())


@cache
def entries_for(percent: float, unit: bool, tons: float) -> list[Descent]:
    """One for each speed that is allowed; none if the train is too heavy for the table."""
    bands = sorted({each.percent for each in descents()})
    band = next((each for each in bands if percent <= each), bands[-1])
    table = [each for each in descents() if each[:2] == (band, unit) and each.tons >= tons]
    return [each for each in table if each.tons == table[0].tons]


def descent_mph(percent: float, unit: bool, tons: float, axles: int) -> float:
    allowed = (each.mph for each in entries_for(percent, unit, tons) if axles >= each.axles)
    return max(allowed, default=SHORT_OF_DYNAMIC_MPH)


class SteepGrades:
    def __init__(self, database: TrackDatabase, railroad: Railroad = "csx") -> None:
        self._from_mp = database.territory.from_mp
        cells = int((database.territory.to_mp - self._from_mp) * _CELLS_PER_MILE) + 1
        mileposts = self._from_mp + np.arange(cells + 1) / _CELLS_PER_MILE
        rise_ft = database.profile.totals_at(mileposts)[0]
        percent = np.diff(rise_ft) * 100 * _CELLS_PER_MILE / FT_PER_MILE
        steep = _HEAVY if railroad == "cp" else _STEEP
        self._falls = {sign: _averages(-sign * percent, steep) for sign in (1, -1)}

    def falling_percent(self, mp: float, sign: int) -> float:
        """The average of the steep grade that falls this way here; zero if there is none."""
        falls, cell = self._falls[sign], int((mp - self._from_mp) * _CELLS_PER_MILE)
        return falls[cell] if 0 <= cell < len(falls) else 0.0


def _averages(falling: Floats, steep: Sequence[tuple[float, int]]) -> list[float]:
    """For each cell that itself falls, the steepest stretch that holds it and counts as steep."""
    steepest = np.zeros(len(falling))
    for least_percent, miles in steep:
        width = miles * _CELLS_PER_MILE
        if len(falling) >= width:
            means = np.convolve(falling, np.ones(width) / width, "valid").round(2)
            padded = np.pad(np.where(means >= least_percent, means, 0.0), width - 1)
            windows = np.lib.stride_tricks.sliding_window_view(padded, width)
            steepest = np.maximum(steepest, windows.max(axis=1))
    return list(np.where(falling >= 0.5, steepest, 0.0).tolist())
