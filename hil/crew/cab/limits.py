"""What holds the train back, as it is handed to the plan."""

from dataclasses import dataclass
from typing import NamedTuple

from onboard.ptc.speeds import Zone

STOP_SHORT_FT = 330.0
UNDER_LIMIT_MPH = 1.5
RESTRICTED_MPH = 12.0


class Mark(NamedTuple):
    """A place to be reached at no more than `mph`. With no room, it holds now."""

    room_ft: float
    mph: float


class DrawUp(NamedTuple):
    """A signal that has to be read, or stopped at, before the train can go on."""

    room_ft: float
    near_enough_ft: float


@dataclass(frozen=True)
class Limits:
    """Besides those that PTC shows."""

    marks: list[Mark]
    zones: list[Zone]  # from the paperwork
    governing: Zone | None  # the one of those that the train is under
    held: bool  # it is where it has no permission to be
    obstruction_ft: float  # to the nearest one in sight
    authority_ft: float  # to the nearest signal, flag or written limit that it may not pass
    draw_up: DrawUp | None
    stop_short_ft: float
