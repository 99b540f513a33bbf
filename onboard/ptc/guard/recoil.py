"""Tells the slack's settling after a stop from a move back the way that the train came."""

from collections.abc import Container
from math import copysign

RECOIL_FT = 1.0  # the locomotives of simulated trains of up to 150 cars spring back 0.3
REAR_RUNS_IN_S = 5.0


class Recoil:
    def __init__(self, place_ft: float) -> None:
        self.sign = 0  # the way in which motion is now only slack; 0 if it is neither
        self._came, self._furthest_ft, self._furthest_s = 0, place_ft, 0.0

    def step(self, now_s: float, place_ft: float, standing: bool, may_roll: Container[int]) -> None:
        """`place_ft` is by the wheels. `may_roll` has each way that a moving rear has downhill."""
        moved_ft = place_ft - self._furthest_ft
        if abs(moved_ft) > RECOIL_FT:
            self._came = int(copysign(1, moved_ft))
        if self._came * moved_ft > 0:
            self._furthest_ft, self._furthest_s = place_ft, now_s
        # The device does not say which way the rear moves, and downhill it can run out by itself.
        runs_out = -self._came in may_roll and now_s - self._furthest_s > REAR_RUNS_IN_S
        self.sign = -self._came if standing and not runs_out else 0
