"""What a RailDriver's levers read at their stops. Each unit differs, so it is kept in a file."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from hal.files.toml_model import Document, Mistake

JITTER = 2
# Each lever's byte in a report, and its stops from one end to the other.
LEVERS: dict[str, tuple[int, tuple[str, ...]]] = {
    "reverser": (0, ("forward", "neutral", "reverse")),
    "throttle": (1, ("full throttle", "idle", "dynamic set-up", "full dynamic")),
    "automatic": (2, ("release", "full service", "emergency")),
    "independent": (3, ("release", "full")),
    "bail": (4, ("at rest", "bailed")),
}
_LEAST_APART = 2 * JITTER + 1
_LEAST_TRAVEL = 25

Readings = list[Annotated[int, Field(ge=0, le=255)]]


class LeverTravel(Document):
    """Unless it is calibrated, the shortest travel among the few units that are known."""

    reverser: Readings = [72, 122, 207]
    throttle: Readings = [210, 170, 125, 61]
    automatic: Readings = [182, 92, 76]
    independent: Readings = [182, 67]
    bail: Readings = [150, 186]

    @model_validator(mode="after")
    def _stops_are_in_order(self) -> Self:
        for lever, (_, stops) in LEVERS.items():
            readings, remedy = getattr(self, lever), "Run `headend calibrate` again."
            if len(readings) != len(stops):
                raise Mistake(f"{lever} needs {len(stops)} readings", remedy, (lever,))
            sign = 1 if readings[-1] > readings[0] else -1
            steps = [sign * (after - before) for before, after in pairwise(readings)]
            if min(steps) < _LEAST_APART or sum(steps) < _LEAST_TRAVEL:
                read = ", ".join(f"{s} {r}" for s, r in zip(stops, readings, strict=True))
                cause = f"the {lever} lever's stops are too close, or out of order ({read})"
                raise Mistake(cause, remedy, (lever,))
        return self
