"""Predicts stops from the reported consist, the track database and the gauges."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import numpy as np

from firmware_bridge.office_messages import Block, TrainType
from onboard.arrays import Floats
from onboard.kernels import records
from onboard.ptc.braking import estimator, stop
from onboard.ptc.braking.forces import GRADE_STEP_FT
from onboard.ptc.braking.layout import UNKNOWNS, Sensed
from onboard.ptc.braking.train_model import model_of
from onboard.track.profile import Profile
from onboard.units import FT_PER_MILE

HORIZON_FT = 8 * FT_PER_MILE
CURVE_DRAG_PER_DEGREE = 0.0004
_REFRESH_FT = FT_PER_MILE
_MODELS, _SECTIONS, _GRADES, _READINGS = 0, 1, 4, 5  # places among the kernels' arguments
# What depends on which brake valves work the pipe.
_PIPE_FIELDS = {
    _MODELS: ("reach_ft", "lag_sigma_s"),
    _SECTIONS: ("from_valve_ft", "fall_psi_per_s", "overrun_psi", "recharge_s", "gradient_share"),
}

_sensed_fields = attrgetter(*Sensed.__dataclass_fields__)


class Predictor:
    def __init__(
        self,
        blocks: Sequence[Block],
        train_type: TrainType,
        profile: Profile,
        switched: bool = False,
    ) -> None:
        self._profile, self._blocks, self._train_type = profile, blocks, train_type
        models, sections, self._weights = model_of(blocks, train_type)
        models[0].switched = switched
        self._state: list[Any] = [
            np.asarray(models), np.asarray(sections), np.zeros(UNKNOWNS),
            np.zeros((UNKNOWNS, UNKNOWNS)), np.zeros(2), np.asarray(records(Sensed, 1)),
        ]  # fmt: skip
        self._path = np.zeros((stop.LONGEST_STOP_STEPS, 2))
        self._heading: tuple[int, bool] | None = None
        self._graded_at_ft = 0.0
        self.sensed = Sensed()

    def observe(self, dt_s: float, sensed: Sensed, sign: int, shoving: bool = False) -> None:
        """`sign` is that of the mileposts' change; `sensed.place_ft` is measured the same way."""
        moved_ft = abs(sensed.place_ft - self._graded_at_ft)
        if (sign, shoving) != self._heading or moved_ft > _REFRESH_FT:
            self._heading, self._graded_at_ft = (sign, shoving), sensed.place_ft
            self._lay_grades(sensed.place_ft, sign, shoving)
        if sensed.remotes_unlinked != self.sensed.remotes_unlinked:
            self._lay_pipe(linked=not sensed.remotes_unlinked)
        self.sensed = sensed
        self._state[_READINGS][0] = _sensed_fields(sensed)
        estimator.observe(*self._state, dt_s)  # type: ignore[call-arg]

    @property
    def pipe_blocked(self) -> bool:
        """An application has not reached the rear in the time that it should."""
        return bool(self._state[_MODELS]["rear_overdue_s"][0] > 0)

    def path(
        self, penalty_in_s: float = 0.0, emergency_in_s: float = stop.NEVER_S, sigmas: float = 0.0
    ) -> Floats:
        """Rows of feet run and feet a second, to the stop. Good until the next call."""
        steps = stop.predict(*self._state, penalty_in_s, emergency_in_s, sigmas, self._path)  # type: ignore[call-arg]
        return self._path[:steps]

    def as_it_is_now(self) -> "Predictor":
        """A copy that later readings do not change."""
        twin = object.__new__(Predictor)
        # numpy would copy a record field by field.
        state = [
            np.ndarray(each.shape, each.dtype, bytearray(each.tobytes())) for each in self._state
        ]
        vars(twin).update(vars(self), _state=state)
        return twin

    def _lay_pipe(self, linked: bool) -> None:
        tables = model_of(self._blocks, self._train_type, linked)
        for table, fields in _PIPE_FIELDS.items():
            for field in fields:
                self._state[table][field] = np.asarray(tables[table])[field]

    def _lay_grades(self, place_ft: float, sign: int, shoving: bool) -> None:
        """The grade and curve under the whole train, by weight, for each place ahead."""
        origin_ft = place_ft - _REFRESH_FT
        weights = self._weights[::-1] if shoving else self._weights
        steps = np.arange(-len(weights), (HORIZON_FT + 2 * _REFRESH_FT) / GRADE_STEP_FT)
        mp = sign * (origin_ft + steps * GRADE_STEP_FT) / FT_PER_MILE
        rise_ft, degree_ft = self._profile.totals_at(mp)
        drag = np.diff(rise_ft + sign * CURVE_DRAG_PER_DEGREE * degree_ft) / GRADE_STEP_FT
        self._state[_GRADES] = np.convolve(drag, weights, "valid")
        self._state[_MODELS]["grade_origin_ft"] = origin_ft
