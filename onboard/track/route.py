"""Follows the track through its switches."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from firmware_bridge.office_messages import Position
from onboard.track.database import TrackDatabase
from onboard.track.features import SIGNS, Signal, Switch

# Given a switch, and the position that a trailing move needs; None if it is not known.
Lining = Callable[[Switch, Position | None], Position | None]
Obstacle = Literal["end_of_track", "switch_against", "switch_unknown"]


class Leg(NamedTuple):
    track: str
    from_mp: float
    to_mp: float


class Passage(NamedTuple):
    switch: Switch
    position: Position


@dataclass
class Route:
    """The legs run in the direction of travel, and end early at an obstacle."""

    sign: int
    legs: list[Leg] = field(default_factory=list)
    passages: list[Passage] = field(default_factory=list)
    obstacle: Obstacle | None = None
    switch: Switch | None = None  # the obstacle, if it is one
    needed: Position | None = None  # how that switch must lie, if the move trails through it

    @property
    def end_mp(self) -> float:
        return self.legs[-1].to_mp

    def signals(self, database: TrackDatabase) -> Iterator[Signal]:
        seen = set()
        for leg in self.legs:
            for signal in database.signals_facing(*leg, self.sign):
                if signal.id not in seen:
                    seen.add(signal.id)
                    yield signal


def trace(
    database: TrackDatabase, track: str, from_mp: float, to_mp: float, lining: Lining
) -> Route:
    """A switch at `from_mp` itself is taken as already passed."""
    sign = 1 if to_mp >= from_mp else -1
    route = Route(sign)
    leg_mp, end_mp = from_mp, database.end_of(track, from_mp, sign)
    for switch in database.switches.between(from_mp, to_mp):
        if sign * switch.mp > sign * end_mp:
            break
        if switch.mp == from_mp or track not in (switch.track, switch.normal, switch.reverse):
            continue
        needed = _needed(switch, track, sign, runs_on=end_mp != switch.mp)
        position = needed if needed and switch.kind == "spring" else lining(switch, needed)
        if position is None or needed not in (None, position):
            route.obstacle = "switch_unknown" if position is None else "switch_against"
            route.switch, route.needed = switch, needed
            route.legs.append(Leg(track, leg_mp, switch.mp))
            return route
        route.passages.append(Passage(switch, position))
        if (onward := _onward(switch, track, sign, position)) != track:
            route.legs.append(Leg(track, leg_mp, switch.mp))
            track, leg_mp, end_mp = onward, switch.mp, database.end_of(onward, switch.mp, sign)
    if sign * end_mp < sign * to_mp:
        route.obstacle, to_mp = "end_of_track", end_mp
    route.legs.append(Leg(track, leg_mp, to_mp))
    return route


def _needed(switch: Switch, track: str, sign: int, runs_on: bool) -> Position | None:
    """How the switch must lie for a trailing move; None if the move faces its points."""
    if SIGNS[switch.facing] == sign:
        return None if track == switch.track else "normal"
    if track != switch.reverse:
        return "normal"
    return None if runs_on else "reverse"  # a crossover faces a train at its other end too


def _onward(switch: Switch, track: str, sign: int, position: Position) -> str:
    if SIGNS[switch.facing] != sign:
        return track if track == switch.reverse and position == "normal" else switch.track
    if track != switch.track:
        return track
    return switch.reverse if position == "reverse" else switch.normal_track
