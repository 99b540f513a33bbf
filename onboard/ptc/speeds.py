"""Which speeds apply to this train, and where."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from msgspec import Struct

from firmware_bridge.office_messages import Bulletin
from onboard.ptc.train_data import TrainData
from onboard.track.database import TrackDatabase
from onboard.track.features import DIRECTIONS, Restriction
from onboard.track.route import Leg, Passage

ZoneKind = Literal["permanent", "temporary", "turnout", "restricted"]


class Zone(Struct, frozen=True):
    low_mp: float
    high_mp: float
    mph: float
    kind: ZoneKind = "permanent"
    head_end_only: bool = False


class SpeedTable:
    def __init__(
        self, database: TrackDatabase, train: TrainData, restricted_mph: float, temperature_f: float
    ) -> None:
        self._database, self._train, self._restricted_mph = database, train, restricted_mph
        self.temperature_f = temperature_f
        self._reductions: dict[tuple[float, str, bool], float] = {}
        self.restrictions = [
            each for each in database.territory.restriction if _applies(each, train, temperature_f)
        ]

    def zones(
        self,
        legs: Iterable[Leg],
        passages: Iterable[Passage],
        sign: int,
        bulletins: Sequence[Bulletin],
        local_time_s: int,
    ) -> list[Zone]:
        zones = []
        for track, one_mp, other_mp in legs:
            low_mp, high_mp = (one_mp, other_mp) if one_mp < other_mp else (other_mp, one_mp)
            pieces = self._database.tracks.listed(low_mp, high_mp) if self.restrictions else []
            main = not [piece for piece in pieces if piece.id == track and piece.kind != "main"]
            for zone in self._on(track, low_mp, high_mp, sign, bulletins, local_time_s):
                from_mp = zone.low_mp if zone.low_mp > low_mp else low_mp
                to_mp = zone.high_mp if zone.high_mp < high_mp else high_mp
                mph = self._reduced(zone.mph, track, main)
                zones.append(Zone(from_mp, to_mp, mph, zone.kind, zone.head_end_only))
        for switch, position in passages:
            if position == "reverse" and switch.mph:
                mph = self._reduced(switch.mph, switch.track, True)
                zones.append(Zone(switch.mp, switch.mp, mph, "turnout"))
        return zones

    def _on(
        self,
        track: str,
        low_mp: float,
        high_mp: float,
        sign: int,
        bulletins: Sequence[Bulletin],
        local_time_s: int,
    ) -> Iterator[Zone]:
        yield Zone(low_mp, high_mp, self._train.max_mph)
        for speed in self._database.speeds.between(low_mp, high_mp):
            for_us = speed.trains is None or self._train.train_type in speed.trains
            if (
                for_us
                and speed.track in (None, track)
                and speed.direction in (None, DIRECTIONS[sign])
            ):
                yield Zone(speed.from_mp, speed.to_mp, speed.mph, "permanent", speed.head_end_only)
        for limit in self._database.limits.between(low_mp, high_mp):
            if (
                limit.kind == "yard"
                and limit.track in (None, track)
                and limit.in_force(local_time_s)
            ):
                yield Zone(limit.from_mp, limit.to_mp, self._restricted_mph, "restricted", True)
        for each in bulletins:
            low, high = sorted((each.from_mp, each.to_mp))
            if each.mph and each.track in (None, track) and low <= high_mp and high >= low_mp:
                yield Zone(low, high, each.mph, "temporary", each.head_end_only)

    def _reduced(self, mph: float, track: str, main: bool) -> float:
        if lowest := self._reductions.get((mph, track, main)):
            return lowest
        lowest = mph
        for each in self.restrictions:
            if (each.other_than_main and main) or (each.tracks and track not in each.tracks):
                continue
            steps = [step.mph for step in each.reduce if step.from_mph <= mph <= step.to_mph]
            lowest = min(lowest, each.mph or mph, *steps)
        self._reductions[mph, track, main] = lowest
        return lowest


def _applies(restriction: Restriction, train: TrainData, temperature_f: float) -> bool:
    if restriction.at_or_below_f is not None and temperature_f > restriction.at_or_below_f:
        return False
    if restriction.over_net_tons is None and restriction.equipment is None:
        return True
    meeting = sum(
        car.count
        for car in train.cars
        if car.net_tons > (restriction.over_net_tons or -1)
        and restriction.equipment in (None, car.equipment)
    )
    every_car = 0 < meeting == sum(car.count for car in train.cars)
    return meeting >= restriction.cars or (restriction.or_unit_train and every_car)


def governing(zones: Iterable[Zone], lead_mp: float, tail_mp: float) -> Zone | None:
    """The slowest zone that the train is in. A head-end-only zone binds only the leading end."""
    low_mp, high_mp = sorted((lead_mp, tail_mp))
    slowest = None
    for zone in zones:
        if zone.head_end_only:
            inside = zone.low_mp <= lead_mp <= zone.high_mp
        else:
            inside = zone.low_mp <= high_mp and zone.high_mp >= low_mp
        if inside and (slowest is None or _rank(zone) < _rank(slowest)):
            slowest = zone
    return slowest


def _rank(zone: Zone) -> tuple[float, bool]:
    return zone.mph, zone.kind != "restricted"
