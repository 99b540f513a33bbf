"""The derails on the line: which are on, and whether a train has run through one."""

from collections.abc import Sequence
from typing import NamedTuple

from onboard.track.features import SIGNS, Derail
from onboard.track.footprint import Footprint
from onboard.track.index import Index
from onboard.units import FT_PER_MILE

_NEXT_WHEEL_MILES = 50 / FT_PER_MILE  # a train that stands over one soon brings a wheel to it


class SeenDerail(NamedTuple):
    id: str
    mp: float
    track: str
    on: bool


class Derails:
    def __init__(self, derails: Sequence[Derail]) -> None:
        self._index = Index(derails)
        self.on = {each.id: each.on for each in derails}
        self._allowed: dict[str, float] = {}  # how far the leading end may go, by those under it

    def forget(self) -> None:
        """The train has other ends now."""
        self._allowed = {}

    def facing(self, from_mp: float, to_mp: float, sign: int) -> tuple[SeenDerail, ...]:
        return tuple(
            SeenDerail(each.id, each.mp, each.track, self.on[each.id])
            for each in self._index.between(from_mp, to_mp)
            if SIGNS[each.facing] == sign
        )

    def run_through(self, was_mp: tuple[float, float], footprint: Footprint) -> Derail | None:
        """`was_mp` holds the train's ends before it moved, the lower first."""
        legs = footprint.legs
        now_mp = legs[0].from_mp, legs[-1].to_mp
        allowed, self._allowed = self._allowed, {}
        for each in self._index.between(min(*was_mp, *now_mp), max(*was_mp, *now_mp)):
            sign = SIGNS[each.facing]
            if not self.on[each.id] or footprint.track_at(each.mp, sign) != each.track:
                continue
            was, now = sign * was_mp[sign > 0], sign * now_mp[sign > 0]
            most = min(allowed.get(each.id, was + _NEXT_WHEEL_MILES), now + _NEXT_WHEEL_MILES)
            if was <= sign * each.mp < now or now > most:
                return each
            self._allowed[each.id] = most
        return None
