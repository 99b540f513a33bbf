"""Three-aspect block signals that follow occupancy and routes."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from firmware_bridge.office_messages import Aspect
from onboard.track.database import TrackDatabase
from onboard.track.features import SIGNS, Signal
from onboard.track.route import Leg, Lining, trace

LONGEST_BLOCK_MILES = 12.0


class Block(NamedTuple):
    legs: list[Leg]
    next_signal: Signal | None
    lined: bool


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
        own = {signal.id: self._own_aspect(signal, occupied) for signal in signals}
        shown = dict(own)
        for signal in signals:
            if own[signal.id] == "clear" and (following := self._blocks[signal.id].next_signal):
                beyond = own.get(following.id) or self._own_aspect(following, occupied)
                shown[signal.id] = "approach" if beyond in ("stop", "restricting") else "clear"
        return shown

    def _own_aspect(self, signal: Signal, occupied: Sequence[Leg]) -> Aspect:
        block, held = self._block(signal), self.held.get(signal.id, "clear")
        if held != "stop" and (not block.lined or overlap(block.legs, occupied)):
            return "stop" if signal.kind == "absolute" and held != "restricting" else "restricting"
        return held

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
            self._blocks[signal.id] = Block(route.legs, following, route.switch is None)
        return self._blocks[signal.id]
