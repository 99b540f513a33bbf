"""Whether a hill is being doubled, which takes a part of the train far without its leaving."""

from hil.examiner.ground.cuts_left import CutLeft
from hil.examiner.ground.vehicles import Vehicles
from hil.examiner.sample import Sample
from hil.files.consists.switched import Origin

CLIMB_PERCENT, LEAST_SHARE, MOST_MILES = 0.5, 0.25, 10.0  # ours
MOST_MPH = 30.0  # CSX 5701


class Doubling:
    """From when a good part of the train is left on a climb, until the parts are together."""

    def __init__(self, vehicles: Vehicles) -> None:
        self._vehicles = vehicles
        self._parts: tuple[set[Origin], ...] = ()
        self._from_mp = 0.0

    @property
    def in_hand(self) -> bool:
        return bool(self._parts)

    def see(self, now: Sample) -> None:
        if now.speed_mph > MOST_MPH or abs(now.head_mp - self._from_mp) > MOST_MILES:
            self._parts = ()

    def parted(self, cut: CutLeft) -> None:
        parts = set(self._vehicles.cars), set(self._vehicles.cars_among(cut.origins))
        large = len(parts[1]) >= LEAST_SHARE * sum(map(len, parts))
        if not self._parts and all(parts) and large and cut.rising_percent >= CLIMB_PERCENT:
            self._parts, self._from_mp = parts, cut.end_mp

    def coupled(self) -> None:
        if all(part.intersection(self._vehicles.origins) for part in self._parts):
            self._parts = ()
