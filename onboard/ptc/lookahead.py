"""Works out the targets on the route ahead, from the track data, the office and the crew."""

from collections.abc import Iterator, Sequence

from firmware_bridge.office_messages import Bulletin, Position, Status
from onboard.ptc.braking.predictor import HORIZON_FT
from onboard.ptc.locator import Locator
from onboard.ptc.speeds import SpeedTable, Zone, governing
from onboard.ptc.targets import Ask, Outlook, Seen, Target
from onboard.track.database import TrackDatabase
from onboard.track.features import Switch
from onboard.track.route import Route, trace
from onboard.units import FT_PER_MILE

_REVERSED_AFTER_FT = 100.0
_AT_WORK_ZONE_FT = 1500.0


class Lookahead:
    def __init__(self, database: TrackDatabase, locator: Locator, restricted_mph: float) -> None:
        self._database, self._locator, self._restricted_mph = database, locator, restricted_mph
        self.granted: set[tuple[Ask, str]] = set()
        self.indicated: dict[str, Position] = {}
        self._status: Status | None = None
        self._outlook = Outlook(locator.sign)
        self._in_restricted_block = self._reversed_in_block = False
        self._usual_sign, self._turned_mp = locator.sign, locator.lead_mp
        self._was_stopped = True

    def look(
        self,
        status: Status | None,
        last_status: Status | None,
        bulletins: Sequence[Bulletin],
        speeds: SpeedTable,
        stopped: bool,
    ) -> Outlook:
        """`status` is None when stale. Limits of authority and the clock outlive it."""
        locator, self._status = self._locator, status
        locator.lay(self._lining)
        overrun = self._note_progress()
        sign, lead_mp = locator.sign, locator.lead_mp
        horizon_mp = lead_mp + sign * HORIZON_FT / FT_PER_MILE
        route = trace(self._database, locator.track, lead_mp, horizon_mp, self._lining)
        aspects = status.signals if status else {}
        outlook = Outlook(sign, passages=route.passages, overrun=overrun)
        outlook.blocking_switch, outlook.needed = route.switch, route.needed
        outlook.signals = [
            Seen(each, aspects.get(each.id)) for each in route.signals(self._database)
        ]
        outlook.end_mp = route.end_mp if route.obstacle else None
        outlook.zones = speeds.zones(
            [*locator.footprint.legs, *route.legs],
            [*locator.footprint.passages, *route.passages],
            sign,
            bulletins,
            last_status.local_time_s if last_status else 0,
        )
        outlook.zones += self._restricted_blocks(outlook.signals, route.end_mp)
        stops = [
            *self._signal_stops(outlook.signals),
            *self._route_stops(route),
            *self._work_zone_stops(route, bulletins, outlook, stopped),
            *self._authority_stops(last_status, horizon_mp),
        ]
        outlook.targets = sorted(
            [*stops, *self._speed_targets(outlook.zones)],
            key=lambda each: (sign * each.mp, each.mph),
        )
        self._outlook, self._was_stopped = outlook, stopped
        return outlook

    def _lining(self, switch: Switch, needed: Position | None) -> Position | None:
        reported = (
            self._status.switches.get(switch.id) if self._status and switch.monitored else None
        )
        if switch.kind == "electric_lock" and needed == "reverse" and reported != "normal":
            return self.indicated.get(switch.id)  # the crew verifies it even so (item 30)
        return reported or self.indicated.get(switch.id)

    def _note_progress(self) -> Target | None:
        """Take in what the leading end has passed since the last look."""
        locator = self._locator
        behind_ft = locator.feet_to(self._turned_mp)
        if locator.sign != self._outlook.sign:
            self._turned_mp = locator.lead_mp
            return None
        if locator.sign != self._usual_sign and behind_ft < -_REVERSED_AFTER_FT:
            self._usual_sign = locator.sign
            self._in_restricted_block = self._reversed_in_block = True
        for signal, aspect in self._outlook.signals:
            if locator.feet_to(signal.mp) < 0:
                self._in_restricted_block = aspect not in ("approach", "clear")
                self._usual_sign, self._reversed_in_block = locator.sign, False
                self.granted -= {("stop_signal", signal.id), ("reverse_move", signal.id)}
        for switch, _ in self._outlook.passages:
            if locator.feet_to(switch.mp) < 0:  # the crew's word is good for one move over it
                self.indicated.pop(switch.id, None)
                self.granted.discard(("enter_main", switch.id))
        stop = self._outlook.stop
        return stop if stop and stop.ask != "work_zone" and locator.feet_to(stop.mp) < 0 else None

    @property
    def _reversed(self) -> bool:
        return self._reversed_in_block or self._locator.sign != self._usual_sign

    def _restricted_blocks(self, signals: Sequence[Seen], end_mp: float) -> Iterator[Zone]:
        starts = [(self._locator.tail_mp, self._in_restricted_block or self._reversed)]
        starts += [(each.signal.mp, each.aspect not in ("approach", "clear")) for each in signals]
        ends = [*(each.signal.mp for each in signals), end_mp]
        for (from_mp, restricted), to_mp in zip(starts, ends, strict=True):
            if restricted:
                low_mp, high_mp = sorted((from_mp, to_mp))
                yield Zone(low_mp, high_mp, self._restricted_mph, "restricted", True)

    def _signal_stops(self, signals: Sequence[Seen]) -> Iterator[Target]:
        for number, (signal, aspect) in enumerate(signals):
            if number == 0 and self._reversed and ("reverse_move", signal.id) not in self.granted:
                yield Target(
                    signal.mp, 0, f"end of block at {signal.id}", False, "reverse_move", signal.id
                )
            if aspect in ("stop", None) and ("stop_signal", signal.id) not in self.granted:
                name = f"stop signal {signal.id}" if aspect else f"unknown signal {signal.id}"
                yield Target(signal.mp, 0, name, False, "stop_signal", signal.id)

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

    def _work_zone_stops(
        self, route: Route, bulletins: Sequence[Bulletin], outlook: Outlook, stopped: bool
    ) -> Iterator[Target]:
        locator, sign = self._locator, route.sign
        for zone in bulletins:
            begins_mp, ends_mp = sorted((zone.from_mp, zone.to_mp))[::sign]
            if zone.kind != "work_zone" or not any(
                zone.track in (None, leg.track)
                and sign * begins_mp <= sign * leg.to_mp
                and sign * ends_mp >= sign * leg.from_mp
                for leg in route.legs
            ):
                self.granted.discard(("work_zone", zone.id))
                continue
            outlook.work_zones.append((begins_mp, ends_mp))
            if stopped and not self._was_stopped and locator.feet_to(begins_mp) < _AT_WORK_ZONE_FT:
                self.granted.discard(("work_zone", zone.id))  # ask again after a stop (item 19)
            if ("work_zone", zone.id) not in self.granted:
                mp = begins_mp if locator.feet_to(begins_mp) > 0 else locator.lead_mp
                yield Target(mp, 0, f"work zone {zone.id}", False, "work_zone", zone.id)

    def _authority_stops(self, status: Status | None, horizon_mp: float) -> Iterator[Target]:
        if status is None or status.authority is None:
            return
        locator = self._locator
        begins_mp, ends_mp = sorted((status.authority.from_mp, status.authority.to_mp))[
            :: locator.sign
        ]
        if locator.feet_to(begins_mp) > 0 or locator.feet_to(ends_mp) < 0:
            yield Target(locator.lead_mp, 0, "no authority")
        elif locator.feet_to(ends_mp) < locator.feet_to(horizon_mp):
            yield Target(ends_mp, 0, "end of authority")

    def _speed_targets(self, zones: Sequence[Zone]) -> Iterator[Target]:
        """Each place where the limit falls."""
        sign = self._locator.sign
        for zone in zones:
            mp = zone.low_mp if sign > 0 else zone.high_mp
            if self._locator.feet_to(mp) > 0:
                before = governing(zones, mp - sign * 1e-6, mp - sign * 1e-6)
                if before is None or zone.mph < before.mph:
                    restricted = zone.kind == "restricted"
                    name = "restricted speed" if restricted else f"{zone.mph:g} mph limit"
                    yield Target(mp, zone.mph, name, restricted)
