"""Other trains: each holds a steady speed, and only occupies track."""

from typing import Protocol

from onboard.track.database import TrackDatabase
from onboard.track.footprint import Footprint, lined_for_the_move
from onboard.track.route import Leg
from onboard.units import FT_PER_MILE


class Occupant(Protocol):
    """Another train, or a cut of cars."""

    footprint: Footprint
    fouls: tuple[Leg, ...]  # of other tracks, beside a switch
    lit: bool

    @property
    def rising(self) -> bool: ...
    @property
    def moving_mph(self) -> float: ...


class OtherTrain:
    fouls: tuple[Leg, ...] = ()  # it is taken to stop in the clear
    lit = True

    def __init__(
        self,
        database: TrackDatabase,
        track: str,
        head_mp: float,
        sign: int,
        speed_mph: float,
        length_ft: float,
        to_mp: float | None,
    ) -> None:
        self._head_mp, self._sign, self._speed_mph, self._to_mp = head_mp, sign, speed_mph, to_mp
        self._length_mi = length_ft / FT_PER_MILE
        self.footprint = Footprint(database, track, head_mp)
        self.move(0.0)

    @property
    def rising(self) -> bool:
        return self._sign > 0

    @property
    def moving_mph(self) -> float:
        arrived = self._to_mp is not None and self._sign * (self._to_mp - self._head_mp) <= 1e-9
        return 0.0 if arrived else self._speed_mph

    def move(self, dt_s: float) -> None:
        miles = self._speed_mph * dt_s / 3600
        if self._to_mp is not None:
            miles = min(miles, max(0.0, self._sign * (self._to_mp - self._head_mp)))
        self._head_mp += self._sign * miles
        rear_mp = self._head_mp - self._sign * self._length_mi
        self.footprint.move_to(self._head_mp, rear_mp, lined_for_the_move)
