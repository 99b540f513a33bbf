"""Predicts for whichever of several trains would take the longest to stop."""

from collections.abc import Sequence

from onboard.arrays import Floats
from onboard.ptc.braking.layout import Sensed
from onboard.ptc.braking.predictor import Predictor
from onboard.ptc.braking.stop import NEVER_S


class Weakest(Predictor):
    """Each train has a predictor of its own, so nothing learned of one is believed of another."""

    def __init__(self, predictors: Sequence[Predictor]) -> None:
        self._predictors, self.sensed = predictors, predictors[0].sensed

    def observe(self, dt_s: float, sensed: Sensed, sign: int, shoving: bool = False) -> None:
        self.sensed = sensed
        for each in self._predictors:
            each.observe(dt_s, sensed, sign, shoving)

    @property
    def pipe_blocked(self) -> bool:
        return any(each.pipe_blocked for each in self._predictors)

    def path(
        self, penalty_in_s: float = 0.0, emergency_in_s: float = NEVER_S, sigmas: float = 0.0
    ) -> Floats:
        paths = (each.path(penalty_in_s, emergency_in_s, sigmas) for each in self._predictors)
        return max(paths, key=lambda path: float(path[-1, 0]))

    def as_it_is_now(self) -> Predictor:
        return Weakest([each.as_it_is_now() for each in self._predictors])
