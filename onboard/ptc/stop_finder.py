"""Finds the places that a move must not pass, and keeps each until the office or the crew lifts it.

It looks from the furthest back that the train may be. Once it has found a stop it looks from no
further on than that, so that no change of position can put the stop behind the train.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from firmware_bridge.office_messages import Aspect, Bulletin, Position, Status
from onboard.ptc.braking.predictor import HORIZON_FT
from onboard.ptc.locator import End
from onboard.ptc.speeds import Zone
from onboard.ptc.targets import Ask, Outlook, Seen, Target
from onboard.track.aspects import aspect_told, indication_of
from onboard.track.database import TrackDatabase
from onboard.track.features import Signal, Switch
from onboard.track.route import Route, trace
from onboard.units import FT_PER_MILE

_SETTLES_FT = 80.0  # a train that is told to stand where it is may move this far, with its doubt


@dataclass
class Remembered:
    """What outlasts an INIT. Each is by the sign of the move."""

    stops: dict[int, tuple[End, Target]] = field(default_factory=dict)  # and whence it was seen
    places_mp: dict[tuple[int, str], float] = field(default_factory=dict)  # of those with no post
    restricted: tuple[int, Sequence[Zone]] = (1, ())  # the block it is in, or is about to enter
    mph_at_next: tuple[Signal, float] | None = None  # set by the signal that was last passed


class StopFinder:
    def __init__(self, database: TrackDatabase, remembered: Remembered) -> None:
        self._database, self._remembered = database, remembered
        self.granted: set[tuple[Ask, str]] = set()
        self.stopped_at: str | None = None  # the stop-and-proceed signal that has had its stop
        self.indicated: dict[str, Position] = {}
        self.status: Status | None = None  # None when stale
        self.last_status: Status | None = None  # limits of authority outlive it
        self.bulletins: Sequence[Bulletin] = ()

    def hear(
        self, status: Status | None, last_status: Status | None, bulletins: Sequence[Bulletin]
    ) -> None:
        """The crew's permission was for what they were shown, and lapses when that changes."""
        self.status, self.last_status = status, last_status
        if self.granted:
            self.granted -= {
                ("work_zone", each.id) for each in self.bulletins if each not in bulletins
            }
            for name in sorted(name for ask, name in self.granted if ask == "stop_signal"):
                if not indication_of(self._aspect(name) or "stop").stop:
                    self.granted.remove(("stop_signal", name))
                    self.stopped_at = name  # permission is given only at a stand
        if self.stopped_at and indication_of(self._aspect(self.stopped_at) or "stop").stop:
            self.stopped_at = None
        self.bulletins = bulletins

    def _aspect(self, signal_id: str) -> Aspect | None:
        if (status := self.status) is None:
            return None
        return aspect_told(status.signals.get(signal_id), status.aspects.get(signal_id))

    def lining(self, switch: Switch, needed: Position | None) -> Position | None:
        reported = self.status.switches.get(switch.id) if self.status and switch.monitored else None
        if switch.kind == "electric_lock" and needed == "reverse" and reported != "normal":
            return self.indicated.get(switch.id)  # the crew verifies it even so (item 30)
        return reported or self.indicated.get(switch.id)

    def held_back(self, end: End) -> End:
        if (known := self._remembered.stops.get(end.sign)) is None:
            return end
        whence, stop = known
        passed = end.sign * end.near_mp >= end.sign * stop.mp
        return whence._replace(far_mp=end.far_mp) if passed else end

    def look(self, end: End, reversed_move: bool) -> tuple[Route, Outlook]:
        """From an end that is `held_back`. The outlook's targets are the stops, in no order."""
        horizon_mp = end.far_mp + end.sign * HORIZON_FT / FT_PER_MILE
        route = trace(self._database, end.track, end.near_mp, horizon_mp, self.lining)
        outlook = Outlook(end.sign, passages=route.passages)
        outlook.blocking_switch, outlook.needed = route.switch, route.needed
        outlook.signals = [
            Seen(each, self._aspect(each.id)) for each in route.signals(self._database)
        ]
        outlook.targets = [
            *self._signal_stops(outlook.signals, reversed_move),
            *self._route_stops(route),
            *self._work_zone_stops(route, end, outlook),
            *self._authority_stops(end, horizon_mp),
        ]
        outlook.targets.sort(key=lambda each: end.sign * each.mp)
        self._remember(end, outlook.targets)
        return route, outlook

    def _remember(self, end: End, stops: Sequence[Target]) -> None:
        remembered, names = self._remembered, {each.name for each in stops}
        remembered.stops.pop(end.sign, None)
        if stops:
            remembered.stops[end.sign] = end, stops[0]
        for key in [
            key for key in remembered.places_mp if key[0] == end.sign and key[1] not in names
        ]:
            del remembered.places_mp[key]

    def _just_ahead(self, end: End, name: str) -> float:
        """Where a stop is put that already applies to the train. It does not move with it."""
        ahead_mp = end.far_mp + end.sign * _SETTLES_FT / FT_PER_MILE
        return self._remembered.places_mp.setdefault((end.sign, name), ahead_mp)

    def _signal_stops(self, signals: Sequence[Seen], reversed_move: bool) -> Iterator[Target]:
        for number, seen in enumerate(signals):
            signal, indication = seen.signal, seen.indication
            if number == 0 and reversed_move and ("reverse_move", signal.id) not in self.granted:
                name = f"end of block at {signal.id}"
                yield Target(signal.mp, 0, name, False, "reverse_move", signal.id)
            if indication.stop and ("stop_signal", signal.id) not in self.granted:
                name = f"stop signal {signal.id}" if seen.aspect else f"unknown signal {signal.id}"
                yield Target(signal.mp, 0, name, False, "stop_signal", signal.id)
            if indication.stop_first and signal.id != self.stopped_at:
                yield Target(signal.mp, 0, f"stop and proceed {signal.id}")

    def _route_stops(self, route: Route) -> Iterator[Target]:
        if route.obstacle == "end_of_track":
            yield Target(route.end_mp, 0, "end of track")
        elif route.switch is not None and route.obstacle == "switch_against":
            yield Target(route.end_mp, 0, f"switch {route.switch.id} lined against")
        elif (switch := route.switch) is not None:
            entering = switch.kind == "electric_lock" and route.needed == "reverse"
            ask: Ask = "switch"
            if entering and ("enter_main", switch.id) not in self.granted:
                ask = "enter_main"
            yield Target(route.end_mp, 0, f"unknown switch {switch.id}", False, ask, switch.id)

    def _work_zone_stops(self, route: Route, end: End, outlook: Outlook) -> Iterator[Target]:
        sign = end.sign
        for zone in self.bulletins:
            begins_mp, ends_mp = sorted((zone.from_mp, zone.to_mp))[::sign]
            if zone.kind != "work_zone" or not any(
                zone.track in (None, leg.track)
                and sign * begins_mp <= sign * leg.to_mp
                and sign * ends_mp >= sign * leg.from_mp
                for leg in route.legs
            ):
                continue
            outlook.work_zones.append((begins_mp, ends_mp))
            outlook.work_zone_ids.append(zone.id)
            if ("work_zone", zone.id) not in self.granted:
                name, outside = f"work zone {zone.id}", sign * begins_mp > sign * end.near_mp
                mp = begins_mp if outside else self._just_ahead(end, name)
                yield Target(mp, 0, name, False, "work_zone", zone.id)

    def _authority_stops(self, end: End, horizon_mp: float) -> Iterator[Target]:
        if self.last_status is None or (authority := self.last_status.authority) is None:
            return
        sign = end.sign
        begins_mp, ends_mp = sorted((authority.from_mp, authority.to_mp))[::sign]
        if sign * begins_mp > sign * end.far_mp or sign * ends_mp < sign * end.near_mp:
            yield Target(self._just_ahead(end, "no authority"), 0, "no authority")
        elif sign * ends_mp < sign * horizon_mp:
            yield Target(ends_mp, 0, "end of authority")
