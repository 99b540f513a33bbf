"""The score of a set of runs."""

from collections.abc import Callable, Sequence
from math import exp, lgamma, log, log1p

import numpy as np
import numpy.typing as npt

from hil.lab.montecarlo.cells import Cell
from hil.lab.montecarlo.journal import Results

FAST_MPH = 30.0
TOO_EARLY_FT = {False: 500.0, True: 1200.0}  # slower than that, and not

GROUPINGS: dict[str, Callable[[Cell], str]] = {
    "train": lambda cell: cell.train.name,
    "cars": lambda cell: str(cell.cars),
    "speed_mph": lambda cell: f"{cell.nominal_mph:g}",
    "grade": lambda cell: cell.grade if isinstance(cell.grade, str) else f"{cell.grade:+g}",
}


def lower_bound_95(successes: int, trials: int) -> float:
    """Clopper–Pearson, one-sided: the chance at which so few failures are a 1 in 20 event."""
    if successes == 0:
        return 0.0
    failures = trials - successes
    ways = [
        lgamma(trials + 1) - lgamma(n + 1) - lgamma(trials - n + 1) for n in range(failures + 1)
    ]
    low, high = 0.0, successes / trials
    for _ in range(50):
        chance = (low + high) / 2
        tail = sum(
            exp(way + n * log1p(-chance) + (trials - n) * log(chance)) for n, way in enumerate(ways)
        )
        low, high = (chance, high) if tail < 0.05 else (low, chance)
    return low


def too_early(results: Results, cells: Sequence[Cell]) -> npt.NDArray[np.bool_]:
    allowed_ft = np.array([TOO_EARLY_FT[cell.mph >= FAST_MPH] for cell in cells])
    return np.asarray(results["short_ft"] > allowed_ft[results["cell"]])


def score(results: Results, cells: Sequence[Cell]) -> dict[str, float]:
    short_ft = results["short_ft"]
    stopped = int((short_ft >= 0).sum())
    return {
        "runs": len(results),
        "stopped_short": stopped / len(results),
        "stopped_short_lower95": lower_bound_95(stopped, len(results)),
        "too_early": float(too_early(results, cells).mean()),
        "emergency_used": float(results["emergency"].mean()),
        "median_short_ft": round(float(np.median(short_ft)), 1),
        "worst_overrun_ft": max(0.0, -float(short_ft.min())),
    }


def split(
    results: Results, cells: Sequence[Cell], label_of: Callable[[Cell], str]
) -> dict[str, Results]:
    labels = np.array([label_of(cell) for cell in cells])[results["cell"]]
    parts = {label: results[labels == label] for label in dict.fromkeys(map(label_of, cells))}
    return {label: part for label, part in parts.items() if len(part)}


def scores_by(results: Results, cells: Sequence[Cell]) -> dict[str, dict[str, dict[str, float]]]:
    return {
        name: {label: score(part, cells) for label, part in split(results, cells, label_of).items()}
        for name, label_of in GROUPINGS.items()
    }
