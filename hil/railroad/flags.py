"""Flags beside the track. Only the crew's eyes know of them."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from firmware_bridge.office_messages import Bulletin
from onboard.track.database import TrackDatabase

ADVANCE_MILES = 2.0


class Flag(NamedTuple):
    id: str
    mp: float
    colour: Literal["red", "yellow", "green"]
    track: str | None = None  # None: it is for every track
    sign: int = 0  # the way of the trains that it is for; 0: both


def flags_of(bulletins: Iterable[Bulletin], database: TrackDatabase) -> Iterator[Flag]:
    """For each way: a yellow in advance of a slow order or a work zone, and a green at its end."""
    for each in bulletins:
        if each.kind == "cut_out":
            continue
        for sign in 1, -1:
            begins_mp, ends_mp = sorted((each.from_mp, each.to_mp))[::sign]
            advance_mp = begins_mp - sign * ADVANCE_MILES
            reaches = any(track.id == each.track for track in database.tracks_at(advance_mp))
            track = each.track if reaches else None
            yield Flag(f"{each.id}-yellow", advance_mp, "yellow", track, sign)
            yield Flag(f"{each.id}-green", ends_mp, "green", each.track, sign)
