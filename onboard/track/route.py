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
        position, onward = _through(switch, track, sign, end_mp != switch.mp, lining)
        if position is None or onward is None:
            route.obstacle = "switch_unknown" if position is None else "switch_against"
            route.switch = switch
            route.legs.append(Leg(track, leg_mp, switch.mp))
            return route
        route.passages.append(Passage(switch, position))
        if onward != track:
            route.legs.append(Leg(track, leg_mp, switch.mp))
            track, leg_mp, end_mp = onward, switch.mp, database.end_of(onward, switch.mp, sign)
    if sign * end_mp < sign * to_mp:
        route.obstacle, to_mp = "end_of_track", end_mp
    route.legs.append(Leg(track, leg_mp, to_mp))
    return route


def _through(
    switch: Switch, track: str, sign: int, runs_on: bool, lining: Lining
) -> tuple[Position | None, str | None]:
    """The switch's position, and the track beyond it: None if it is lined against the move."""
    facing = SIGNS[switch.facing] == sign
    if facing and track == switch.track:
        position = lining(switch, None)
        return position, switch.reverse if position == "reverse" else switch.normal_track
    if track == switch.reverse and runs_on and not facing:  # a crossover's other facing end
        position = lining(switch, None)
        return position, switch.track if position == "reverse" else track
    needed: Position = "reverse" if track == switch.reverse and not facing else "normal"
    position = needed if switch.kind == "spring" else lining(switch, needed)
    if position != needed:
        return position, None
    return position, track if facing else switch.track
