"""What PTC asks of the brakes, and for how long."""

from collections.abc import Sequence
from typing import NamedTuple


class Demand(NamedTuple):
    cause: str
    emergency: bool = False


def latched(
    cause: str | None, emergency: bool, demands: Sequence[Demand], stopped: bool
) -> tuple[str | None, bool]:
    """Once begun, an enforcement lasts to the stop, whatever becomes of its cause."""
    if demands:
        return cause or demands[0].cause, emergency or any(each.emergency for each in demands)
    return (None, False) if stopped else (cause, emergency)
