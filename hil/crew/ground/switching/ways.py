"""Finds ways along the track, however its switches now lie."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from firmware_bridge.office_messages import Position
from hil.railroad.railroad import Railroad
from hil.railroad.signalling import overlap
from onboard.track.features import Switch
from onboard.track.route import Leg, Passage, Route, trace

_OFF_THE_MAIN = 3  # as bad as throwing this many switches


class Way(NamedTuple):
    legs: tuple[Leg, ...]  # in the direction of travel
    passages: tuple[Passage, ...] = ()
    trouble: int = 0

    @property
    def track(self) -> str:
        """On which it ends."""
        return self.legs[-1].track

    def then(self, more: "Way") -> "Way":
        legs, passages = self.legs + more.legs, self.passages + more.passages
        return Way(legs, passages, self.trouble + more.trouble)

    def tracks_at(self, mp: float) -> Iterator[str]:
        return (leg.track for leg in self.legs if min(leg[1:]) <= mp <= max(leg[1:]))


def ways(
    railroad: Railroad, track: str, from_mp: float, to_mp: float, taken: Sequence[Leg] = ()
) -> dict[str, Way]:
    """The easiest to each track that can be reached at `to_mp` without crossing what is `taken`."""
    chart = railroad.database
    marks = dict.fromkeys([from_mp, *(e.mp for e in chart.switches.between(from_mp, to_mp)), to_mp])
    best = {track: Way((Leg(track, from_mp, from_mp),))}
    for one_mp, next_mp in pairwise(marks):
        found = []
        for way in best.values():
            for turned in None, *chart.switches.between(next_mp, next_mp):
                route = trace(chart, way.track, one_mp, next_mp, partial(reversing, turned))
                if not route.obstacle and not overlap(route.legs, taken):
                    more = Way(tuple(route.legs), tuple(route.passages), _trouble(railroad, route))
                    found.append(way.then(more))
        best = {}
        for way in sorted(found, key=lambda each: each.trouble):
            best.setdefault(way.track, way)
    return best


def easiest(found: dict[str, Way]) -> Way | None:
    return min(found.values(), key=lambda each: each.trouble, default=None)


def reversing(turned: Switch | None, switch: Switch, needed: Position | None) -> Position:
    """A lining in which, of the switches that face a move, only this one is reversed."""
    return needed or ("reverse" if switch is turned else "normal")


def _trouble(railroad: Railroad, route: Route) -> int:
    thrown = sum(railroad.position(switch) != position for switch, position in route.passages)
    first, (last, _, mp) = route.legs[0].track, route.legs[-1]
    mains = [each.id for each in railroad.database.tracks_at(mp) if each.kind == "main"]
    return thrown + _OFF_THE_MAIN * (last != first and last not in mains)
