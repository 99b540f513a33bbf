"""Learns a RailDriver's travel from the readings of its levers at their stops."""

from collections.abc import Sequence
from statistics import median_low

from hal.foreign.lever_travel import LEVERS, LeverTravel

# What to ask for at each step, and the stop at which each lever then is.
STEPS: tuple[tuple[str, dict[str, str]], ...] = (
    (
        "Reverser forward. Full throttle. Both brakes in release.",
        {"reverser": "forward", "throttle": "full throttle", "automatic": "release",
         "independent": "release", "bail": "at rest"},
    ),
    (
        "Reverser neutral. Throttle idle. Automatic brake at the last detent before emergency. "
        "Independent brake full.",
        {"reverser": "neutral", "throttle": "idle", "automatic": "full service",
         "independent": "full"},
    ),
    (
        "Reverser reverse. Dynamic brake in set-up. Automatic brake in emergency.",
        {"reverser": "reverse", "throttle": "dynamic set-up", "automatic": "emergency"},
    ),
    (
        "Full dynamic brake. Independent brake in release, and held over to bail.",
        {"throttle": "full dynamic", "bail": "bailed"},
    ),
)  # fmt: skip


def travel_of(reports: Sequence[Sequence[bytes]]) -> LeverTravel:
    """From some reports at each step. Raises ValidationError if a lever was not moved."""
    read = {
        (lever, stop): median_low(report[LEVERS[lever][0]] for report in held)
        for (_, stops), held in zip(STEPS, reports, strict=True)
        for lever, stop in stops.items()
    }
    travel = {lever: [read[lever, stop] for stop in stops] for lever, (_, stops) in LEVERS.items()}
    return LeverTravel(format=1, **travel)
