"""Notes the train's leaving its authority, and its reaching an order that is new."""

import re

from firmware_bridge.office_messages import Authority, Bulletin
from hil.railroad.railroad import Railroad
from onboard.events import Event, Log

NOTICE_S = 300.0  # an order that is newer than this when the train reaches it has its age told
_GIVEN = re.compile(r", given (\d+) s before$")
_FROM_THE_START_S, _UNDER_WAY_MPH = 1.5, 0.5


def notice_s(event: Event) -> float:
    given = _GIVEN.search(event.text)
    return float(given[1]) if given else NOTICE_S


class LimitsWatch:
    def __init__(self, railroad: Railroad, log: Log, facing: int) -> None:
        self._railroad, self._log, self._sign = railroad, log, facing
        # Each order in force: when it was given, and whether the train is on the wrong side of it.
        self._orders: list[tuple[Authority | Bulletin, float, bool]] = []

    def look(self, now_s: float, mph: float) -> None:
        """The speed is positive toward higher mileposts."""
        railroad, known = self._railroad, self._orders
        turned = abs(mph) > _UNDER_WAY_MPH and mph * self._sign < 0
        self._orders, self._sign = [], -self._sign if turned else self._sign
        for order in filter(None, (railroad.authority, *railroad.bulletins.values())):
            given_s, was_in = next((each[1:] for each in known if each[0] == order), (now_s, None))
            is_in = self._beyond(order) if isinstance(order, Authority) else self._within(order)
            self._orders.append((order, given_s, is_in))
            if is_in and not was_in and not (turned and isinstance(order, Authority)):
                fresh = given_s > _FROM_THE_START_S and now_s - given_s < NOTICE_S
                given = f", given {now_s - given_s:.0f} s before" * fresh
                self._tell(order, given, crossed=was_in is not None)

    def _tell(self, order: Authority | Bulletin, given: str, crossed: bool) -> None:
        if isinstance(order, Authority):
            if crossed:
                limits = f"MP {order.from_mp:g} to {order.to_mp:g}"
                self._log.add("authority_exceeded", f"Ran outside the authority, {limits}{given}")
        elif order.kind != "cut_out" and given:
            what = "slow order" if order.kind == "speed" else "work zone"
            self._log.add("short_notice", f"Reached {what} {order.id}{given}")

    def _within(self, bulletin: Bulletin) -> bool:
        low_mp, high_mp = sorted((bulletin.from_mp, bulletin.to_mp))
        return any(
            bulletin.track in (None, leg.track) and leg.from_mp < high_mp and leg.to_mp > low_mp
            for leg in self._railroad.footprint.legs
        )

    def _beyond(self, authority: Authority) -> bool:
        """The leading end is outside it, on a main track."""
        low_mp, high_mp = sorted((authority.from_mp, authority.to_mp))
        legs, tracks_at = self._railroad.footprint.legs, self._railroad.database.tracks_at
        track, mp = (legs[-1].track, legs[-1].to_mp) if self._sign > 0 else legs[0][:2]
        on_main = any(each.id == track and each.kind == "main" for each in tracks_at(mp))
        return on_main and not low_mp <= mp <= high_mp
