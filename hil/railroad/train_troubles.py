"""Notices a stall (CSX 5656), and the cars whose brakes were cut out on the way (CSX 4202)."""

from collections.abc import Callable
from math import inf

from hil.files.consists.switched import Origin
from hil.train.train import Train
from onboard.view import CabView

# Ours. A stop that is made with the throttle has it coming down, and is no stall.
UNDER_WAY_MPH, CRAWLING_MPH, STANDING_MPH = 4.0, 2.0, 0.5
LABOURING_NOTCH, STEADY_S = 6, 60.0
EN_ROUTE_FT = 200.0


class StallWatch:
    def __init__(self, train: Train, view: Callable[[], CabView]) -> None:
        self._train, self._view = train, view
        self._under_way, self._notch = False, 0
        self._eased_s = self._laboured_s = -inf

    def stalls(self, now_s: float) -> bool:
        """Called each second. True as it stops, though the engineer gave up just before."""
        drive, read = self._train.drive, self._train.gauges
        if drive.throttle < self._notch:
            self._eased_s = now_s
        self._notch, mph = drive.throttle, abs(read.speed_mph)
        if mph > UNDER_WAY_MPH:
            self._under_way, self._laboured_s = True, -inf
        if not self._under_way or mph > CRAWLING_MPH:
            return False
        hard = drive.throttle >= LABOURING_NOTCH and now_s - self._eased_s > STEADY_S
        if (hard or (read.slipping and drive.throttle)) and self._unbraked():
            self._laboured_s = now_s
        self._under_way = mph >= STANDING_MPH
        return not self._under_way and now_s - self._laboured_s <= STEADY_S

    def _unbraked(self) -> bool:
        drive = self._train.drive
        if drive.independent_pa or drive.penalty or drive.emergency:
            return False
        return self._view().stand.automatic in ("release", "running")


class CutOutWatch:
    """A car that came with its brake cut out, or had it cut out before leaving, is no news."""

    def __init__(self, train: Train) -> None:
        self._train = train
        self._tagged: set[Origin] = set()
        self._untold: set[Origin] = set()
        self._in_train = train.origins

    def untold_cars(self) -> list[int]:
        """Called each second. Those that are in the train now."""
        train, were = self._train, self._in_train
        self._in_train = train.origins
        if not (train.tagged_out or self._tagged):
            return []
        tagged = {train.origins[index] for index in train.tagged_out}
        if train.gauges.run_ft > EN_ROUTE_FT:
            self._untold |= (tagged - self._tagged).intersection(were)
        self._tagged = tagged
        cars = enumerate(train.consist.car_indexes, 1) if (untold := self._untold & tagged) else ()
        return [car for car, index in cars if train.origins[index] in untold]

    def told(self) -> None:
        self._untold -= self._tagged
