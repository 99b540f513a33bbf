"""What stands along a way and does not move: signals, boards, posts, crossings and flags."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from hal.scene import Kind
from hil.railroad.situation import Way
from onboard.track.database import TrackDatabase
from onboard.track.features import DIRECTIONS, Signal, Speed
from onboard.track.route import Leg
from onboard.units import FT_PER_MILE

WHISTLE_POST_MILES = 1320 / FT_PER_MILE
ADVANCE_BOARD_MILES = 2.0
_HAIR_MILES = 1e-6


class Fixture(NamedTuple):
    kind: Kind
    mp: float
    track: str | None = None  # None: it stands by whichever we are on
    id: str = ""
    shows: str = ""
    ours: bool = True


def signals_along(database: TrackDatabase, way: Way) -> list[Signal]:
    """Those that face us, on any track."""
    signals = database.signals.between(way.legs[0].from_mp, way.to_mp)
    return [each for each in signals if each.direction == DIRECTIONS[way.sign]]


@lru_cache(maxsize=16)
def fixtures_along(database: TrackDatabase, way: Way) -> list[Fixture]:
    """Nearest first."""
    found = [*_marks(database, way), *_hazards(database, way)]
    for leg in way.legs:
        found += _speed_boards(database, way, leg)
    return sorted(dict.fromkeys(found), key=lambda each: way.sign * each.mp)


def _hazards(database: TrackDatabase, way: Way) -> Iterator[Fixture]:
    for signal in signals_along(database, way):
        ours = way.holds(signal.track, signal.mp)
        yield Fixture("signal", signal.mp, signal.track, signal.id, ours=ours)
    for flag in way.flags:
        ours = way.holds(flag.track, flag.mp)
        yield Fixture("flag", flag.mp, flag.track, flag.id, flag.colour, ours)
    for name, mp, track, on in way.derails:
        yield Fixture("derail", mp, track, name, "on" if on else "off", way.holds(track, mp))
    positions = dict(way.switches)
    for each in database.switches.between(way.legs[0].from_mp, way.to_mp):
        ours = any(
            way.holds(track, each.mp) for track in (each.track, each.normal_track, each.reverse)
        )
        yield Fixture(
            "switch", each.mp, each.track, each.id, positions.get(each.id, "normal"), ours
        )
    if way.ends == "end_of_track":
        yield Fixture("end_of_track", way.legs[-1].to_mp, way.legs[-1].track)


def _marks(database: TrackDatabase, way: Way) -> Iterator[Fixture]:
    sign, from_mp, to_mp, line = way.sign, way.legs[0].from_mp, way.to_mp, database.territory
    low_mp, high_mp = max(min(from_mp, to_mp), line.from_mp), min(max(from_mp, to_mp), line.to_mp)
    for mile in range(math.ceil(low_mp), math.floor(high_mp) + 1):
        yield Fixture("milepost", mile, shows=str(mile))
    for station in database.stations.between(from_mp, to_mp):
        yield Fixture("station", station.mp, id=station.id, shows=station.id)
    for each in database.crossings.between(from_mp, to_mp + sign * WHISTLE_POST_MILES):
        road = each.kind == "road"
        yield Fixture("road_crossing" if road else "railroad_crossing", each.mp, id=each.id)
        if road and not each.quiet:
            yield Fixture("whistle_post", each.mp - sign * WHISTLE_POST_MILES, None, each.id, "W")
    for limit in database.limits.between(from_mp, to_mp):
        if limit.kind in ("tunnel", "yard"):
            kind: Kind = "portal" if limit.kind == "tunnel" else "yard_limit"
            for mp, shows in zip((limit.from_mp, limit.to_mp)[::sign], ("in", "out"), strict=True):
                yield Fixture(kind, mp, limit.track, limit.name, shows, way.holds(limit.track, mp))


def _speed_boards(database: TrackDatabase, way: Way, leg: Leg) -> Iterator[Fixture]:
    """One where the limit changes, and one in advance of where it falls."""
    sign = way.sign
    far_mp = leg.to_mp + sign * (ADVANCE_BOARD_MILES + _HAIR_MILES)
    speeds = [
        each
        for each in database.speeds.between(leg.from_mp - sign * _HAIR_MILES, far_mp)
        if each.track in (None, leg.track)
        and each.direction in (None, DIRECTIONS[sign])
        and (each.trains is None or way.train_type in each.trains)
    ]
    low_mp, high_mp = sorted(leg[1:])
    for mp in sorted({mp for each in speeds for mp in (each.from_mp, each.to_mp)}):
        before, at, after = (_mph(speeds, mp + n * sign * _HAIR_MILES) for n in (-1, 0, 1))
        mph = at if at < min(before, after) else after  # a limit may be at one spot
        if mph in (before, math.inf):
            continue
        if low_mp <= mp <= high_mp:
            yield Fixture("speed_board", mp, shows=f"{mph:g}")
        if mph < before and low_mp <= (advance_mp := mp - sign * ADVANCE_BOARD_MILES) <= high_mp:
            yield Fixture("speed_board", advance_mp, id="advance", shows=f"{mph:g} AHEAD")


def _mph(speeds: list[Speed], mp: float) -> float:
    return min((each.mph for each in speeds if each.holds(mp)), default=math.inf)
