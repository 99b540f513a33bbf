"""Works out the targets on the route ahead, from the track data, the office and the crew."""

from collections.abc import Iterator, Sequence

from onboard.ptc.guard.guard import GPS_ERROR_FT
from onboard.ptc.locator import End, Locator
from onboard.ptc.speeds import SpeedTable, Zone, governing
from onboard.ptc.stop_finder import Remembered, StopFinder
from onboard.ptc.targets import Outlook, Seen, Target
from onboard.track.database import TrackDatabase
from onboard.track.features import SIGNS
from onboard.units import FT_PER_MILE

_REVERSED_AFTER_FT = 100.0
_AT_FT = 1500.0  # a train this near a work zone or a signal is at it


class Lookahead:
    def __init__(
        self,
        database: TrackDatabase,
        locator: Locator,
        remembered: Remembered,
        restricted_mph: float,
    ) -> None:
        self._locator, self._remembered, self._restricted_mph = locator, remembered, restricted_mph
        self.stops = StopFinder(database, remembered)
        self._outlook = Outlook(locator.sign)
        self._in_restricted_block = self._reversed_in_block = False
        self._usual_sign, self._turned_mp = locator.sign, locator.lead_mp
        self._was_stopped = True
        sign, blocks = remembered.restricted
        near_mp = locator.end(sign).near_mp
        self._in_restricted_block = any(each.low_mp <= near_mp <= each.high_mp for each in blocks)

    def look(self, speeds: Sequence[SpeedTable], stopped: bool, slow: bool, stood: bool) -> Outlook:
        """A train that is `slow` may roll back at any moment, so it looks behind as well."""
        locator, stops, sign = self._locator, self.stops, self._locator.sign
        locator.lay(stops.lining)
        end = stops.held_back(locator.end(sign))
        self._note_progress(end)
        if stopped and not self._was_stopped:
            self._ask_again_for_work_zones()
        route, outlook = stops.look(end, self._reversed(sign))
        if self._note_a_stop(outlook.signals, stopped, stood):
            route, outlook = stops.look(end, self._reversed(sign))
        if slow:
            behind = stops.held_back(locator.end(-sign))
            outlook.stop_behind = stops.look(behind, self._reversed(-sign))[1].stop
        for zone_id in set(self._outlook.work_zone_ids) - set(outlook.work_zone_ids):
            stops.granted.discard(("work_zone", zone_id))
        outlook.zones = []
        for table in speeds:
            outlook.zones += table.zones(
                [*locator.footprint.legs, *route.legs],
                [*locator.footprint.passages, *route.passages],
                sign,
                stops.bulletins,
                stops.last_status.local_time_s if stops.last_status else 0,
            )
        outlook.zones += self._restricted_blocks(outlook.signals, end, route.end_mp)
        outlook.targets += self._speed_targets(outlook.zones, end)
        outlook.targets += self._signal_speed_targets(outlook, end)
        outlook.targets.sort(key=lambda each: (sign * each.mp, each.mph))
        self._outlook, self._was_stopped = outlook, stopped
        return outlook

    def _note_progress(self, end: End) -> None:
        """Take in what the leading end has surely passed since the last look."""
        locator, stops, sign = self._locator, self.stops, end.sign
        if sign != self._outlook.sign:
            self._turned_mp = locator.lead_mp
            return
        if sign != self._usual_sign and locator.feet_to(self._turned_mp) < -_REVERSED_AFTER_FT:
            self._usual_sign = sign
            self._in_restricted_block = self._reversed_in_block = True
        for seen in self._outlook.signals:
            if sign * (signal := seen.signal).mp < sign * end.near_mp:
                self._in_restricted_block = seen.indication.restricted
                mph = seen.indication.mph_at_next
                self._remembered.mph_at_next = (signal, mph) if mph else None
                self._usual_sign, self._reversed_in_block = sign, False
                stops.granted -= {("stop_signal", signal.id), ("reverse_move", signal.id)}
        for switch, _ in self._outlook.passages:
            if sign * switch.mp < sign * end.near_mp:  # the crew's word is good for one move
                stops.indicated.pop(switch.id, None)
                stops.granted.discard(("enter_main", switch.id))

    def _note_a_stop(self, signals: Sequence[Seen], stopped: bool, stood: bool) -> bool:
        """A stop counts for the next signal alone, and only near it. Whether that changed."""
        stops, was = self.stops, self.stops.stopped_at
        rolls_back = self._locator.sign != self._usual_sign
        if not stopped and (was is None or rolls_back):
            return False
        stops.stopped_at = None
        for seen in signals[:1]:
            if seen.signal.id == was:  # with room for the position to wander
                counts = self._locator.feet_to(seen.signal.mp) < _AT_FT + _REVERSED_AFTER_FT
            else:
                counts = stood and self._locator.feet_to(seen.signal.mp) < _AT_FT
            if counts and seen.indication.stop_first:
                stops.stopped_at = seen.signal.id
        return stops.stopped_at != was

    def _ask_again_for_work_zones(self) -> None:
        """After a stop in one, or at it (CSX PTC item 19)."""
        outlook = self._outlook
        for zone_id, (begins_mp, _) in zip(outlook.work_zone_ids, outlook.work_zones, strict=True):
            if self._locator.feet_to(begins_mp) < _AT_FT:
                self.stops.granted.discard(("work_zone", zone_id))

    def _reversed(self, sign: int) -> bool:
        return self._reversed_in_block or sign != self._usual_sign

    def _restricted_blocks(self, signals: Sequence[Seen], end: End, end_mp: float) -> list[Zone]:
        behind_mp = min(self._locator.tail_mp, end.near_mp, key=lambda mp: end.sign * mp)
        starts = [(behind_mp, self._in_restricted_block or self._reversed(end.sign))]
        starts += [(each.signal.mp, each.indication.restricted) for each in signals]
        ends = [*(each.signal.mp for each in signals), end_mp]
        zones = [
            Zone(min(from_mp, to_mp), max(from_mp, to_mp), self._restricted_mph, "restricted", True)
            for (from_mp, restricted), to_mp in zip(starts, ends, strict=True)
            if restricted
        ]
        if end.sign == self._usual_sign:
            near = [
                each
                for each in zones
                if self._locator.feet_to(each.low_mp if end.sign > 0 else each.high_mp) < _AT_FT
            ]
            self._remembered.restricted = end.sign, near
        return zones

    def _signal_speed_targets(self, outlook: Outlook, end: End) -> Iterator[Target]:
        """The speed at which each signal may be passed, where the one before it sets one."""
        sign, mph = end.sign, None
        if (passed := self._remembered.mph_at_next) and SIGNS[passed[0].direction] == sign:
            mph = passed[1] if sign * passed[0].mp < sign * end.near_mp else None
        for seen in outlook.signals:
            mp = seen.signal.mp
            if mph and sign * (mp - end.near_mp) * FT_PER_MILE > GPS_ERROR_FT:
                limit = governing(outlook.zones, mp, mp)
                if limit is None or mph < limit.mph:
                    yield Target(mp, mph, f"{mph:g} mph at {seen.signal.id}")
            mph = seen.indication.mph_at_next

    def _speed_targets(self, zones: Sequence[Zone], end: End) -> Iterator[Target]:
        """Each place where the limit falls, until every sensor has the train past it."""
        sign = end.sign
        passed_mp = end.near_mp + sign * GPS_ERROR_FT / FT_PER_MILE
        for zone in zones:
            mp = zone.low_mp if sign > 0 else zone.high_mp
            if sign * mp > sign * passed_mp:
                before = governing(zones, mp - sign * 1e-6, mp - sign * 1e-6)
                if before is None or zone.mph < before.mph:
                    restricted = zone.kind == "restricted"
                    name = "restricted speed" if restricted else f"{zone.mph:g} mph limit"
                    yield Target(mp, zone.mph, name, restricted)
