"""Chooses each signal's aspect from occupancy, routes and turnouts."""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple

from firmware_bridge.office_messages import Aspect
from onboard.track.aspects import indication_of, more_restrictive
from onboard.track.database import TrackDatabase
from onboard.track.features import SIGNS, Signal
from onboard.track.route import Leg, Lining, Passage, trace

LONGEST_BLOCK_MILES = 12.0
_SIGNALS_ASKED = 4  # ahead of one; any further on is taken to show stop

# What the next signal shows. "stop" takes in all that call for restricted speed, and only a
# four-aspect signal tells "approach" from "proceed".
Ahead = Literal["stop", "diverging", "approach", "proceed"]
_WhenBlocked = Callable[[Signal], Aspect | None]

# Over a block that is occupied or not lined: by the signal's kind, and its number plate.
BLOCKED: dict[tuple[str, bool], Aspect] = {
    ("absolute", False): "stop",
    ("permissive", True): "stop_and_proceed",
    ("permissive", False): "restricting",
}
# Over any other: for the straight route, and for a diverging one.
PROCEED: dict[Ahead, tuple[Aspect, Aspect]] = {
    "stop": ("approach", "diverging_approach"),
    "diverging": ("approach_diverging", "diverging_approach"),
    "approach": ("approach_medium", "diverging_clear"),
    "proceed": ("clear", "diverging_clear"),
}


class Block(NamedTuple):
    legs: list[Leg]
    next_signal: Signal | None
    lined: bool
    diverges: bool  # it takes a reversed facing turnout


def overlap(legs: Iterable[Leg], others: Sequence[Leg]) -> bool:
    for track, one_mp, other_mp in legs:
        low_mp, high_mp = (one_mp, other_mp) if one_mp < other_mp else (other_mp, one_mp)
        for other in others:
            if track == other.track and low_mp < other.to_mp and high_mp > other.from_mp:
                return True
    return False


class Signalling:
    def __init__(self, database: TrackDatabase, lining: Lining) -> None:
        self._database, self._lining = database, lining
        self.held: dict[str, Aspect] = {}
        self._blocks: dict[str, Block] = {}

    def routes_changed(self) -> None:
        self._blocks.clear()

    def aspects(self, signals: Sequence[Signal], occupied: Sequence[Leg]) -> dict[str, Aspect]:
        blocked: dict[str, Aspect | None] = {}

        def when_blocked(signal: Signal) -> Aspect | None:
            if signal.id not in blocked:
                blocked[signal.id] = self._when_blocked(signal, occupied)
            return blocked[signal.id]

        return {each.id: self._shown(each, when_blocked, _SIGNALS_ASKED) for each in signals}

    def _when_blocked(self, signal: Signal, occupied: Sequence[Leg]) -> Aspect | None:
        """None if a train may run through its block at speed."""
        block, held = self._block(signal), self.held.get(signal.id)
        if held and indication_of(held).restricted:
            return held  # the dispatcher may call a train on into an occupied block
        if block.lined and not overlap(block.legs, occupied):
            return None
        return BLOCKED[signal.kind, signal.plate]

    def _shown(self, signal: Signal, when_blocked: _WhenBlocked, to_ask: int) -> Aspect:
        if aspect := when_blocked(signal):
            return aspect
        straight, diverging = PROCEED[self._ahead(signal, when_blocked, to_ask)]
        aspect = diverging if self._blocks[signal.id].diverges else straight
        return _held_to(aspect, self.held[signal.id]) if signal.id in self.held else aspect

    def _ahead(self, signal: Signal, when_blocked: _WhenBlocked, to_ask: int) -> Ahead:
        following = self._blocks[signal.id].next_signal
        if following is None:
            return "proceed"
        if to_ask == 0 or when_blocked(following):
            return "stop"
        if self._blocks[following.id].diverges:
            return "diverging"
        if not signal.four_aspect and following.id not in self.held:
            return "proceed"
        shown = indication_of(self._shown(following, when_blocked, to_ask - 1))
        if shown.diverges:
            return "diverging"
        return "approach" if shown.stop_at_next and signal.four_aspect else "proceed"

    def _block(self, signal: Signal) -> Block:
        if signal.id not in self._blocks:
            database, sign = self._database, SIGNS[signal.direction]
            tracks = database.tracks_at(signal.mp)
            track = signal.track or (tracks[0].id if tracks else "")
            far_mp = signal.mp + sign * LONGEST_BLOCK_MILES
            route = trace(database, track, signal.mp, far_mp, self._lining)
            following = next(
                (each for each in route.signals(database) if each.mp != signal.mp), None
            )
            if following:
                route = trace(database, track, signal.mp, following.mp, self._lining)
            diverges = any(self._turns_out(each, sign) for each in route.passages)
            self._blocks[signal.id] = Block(route.legs, following, route.switch is None, diverges)
        return self._blocks[signal.id]

    def _turns_out(self, passage: Passage, sign: int) -> bool:
        """A crossover faces a train at either end."""
        switch, position = passage
        return position == "reverse" and (
            SIGNS[switch.facing] == sign
            or self._database.end_of(switch.reverse, switch.mp, sign) != switch.mp
        )


def _held_to(aspect: Aspect, held: Aspect) -> Aspect:
    """The more restrictive of two, unless that would drop a warning that the other gives."""
    if {aspect, held} == {"approach_medium", "approach_diverging"}:
        return "approach"
    lower = more_restrictive(aspect, held)
    drops_the_turnout = indication_of(aspect).diverges and not indication_of(lower).diverges
    return "diverging_approach" if drops_the_turnout else lower
