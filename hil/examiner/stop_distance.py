"""How far the train of a sample would run after a full service application."""

from functools import cached_property

import numpy as np

from hil.examiner.sample import Sample
from hil.files.consists.consist import Consist
from hil.files.scenario.loading import Scenario
from hil.train.conditions import Conditions
from hil.train.stopping import Brakes, Stopping
from onboard.track.profile import Profile
from onboard.units import FT_PER_MILE


class StopDistance:
    def __init__(self, scenario: Scenario, profile: Profile, regulating_psi: float) -> None:
        self._scenario, self._profile, self._regulating_psi = scenario, profile, regulating_psi
        self._consist = scenario.consist

    def now_of(self, consist: Consist) -> None:
        self._consist = consist
        vars(self).pop("_stopping", None)

    def feet(self, sample: Sample, sign: int, undercharged_psi: float, within_ft: float) -> float:
        """The line is taken as it lies under the train half way to a place `within_ft` off."""
        on_mi = sign * within_ft / 2 / FT_PER_MILE
        ends_mp = np.array(sorted((sample.rear_mp, sample.head_mp))) + on_mi
        rise_ft, degree_ft = self._profile.totals_at(ends_mp)
        length_ft = max(1.0, float(ends_mp[1] - ends_mp[0]) * FT_PER_MILE)
        grade_percent = sign * 100 * float(rise_ft[1] - rise_ft[0]) / length_ft
        degrees = float(degree_ft[1] - degree_ft[0]) / length_ft
        brakes = brakes_of(sample, undercharged_psi)
        return self._stopping.distance_ft(sample.speed_mph, grade_percent, brakes, degrees)

    @cached_property
    def _stopping(self) -> Stopping:
        file = self._scenario.file
        conditions = Conditions(
            seed=file.seed,
            regulating_psi=self._regulating_psi,
            leakage_psi_per_min=file.start.leakage_psi_per_min,
            temperature_f=file.start.temperature_f,
            **file.truth.of_the_train(),
        )
        return Stopping(self._consist, conditions)


def brakes_of(sample: Sample, undercharged_psi: float) -> Brakes:
    """Brakes that are letting go count only for what the front car has left."""
    front_psi, rear_psi = sample.car_bc_front_psi, sample.car_bc_rear_psi
    return Brakes(
        car_psi=min(front_psi, rear_psi) if sample.released else (front_psi + rear_psi) / 2,
        locomotive_psi=sample.bc_psi,
        exhausting=bool(sample.exhausting),
        undercharged_psi=undercharged_psi,
        dynamic_klb=max(0.0, -sample.effort_klb) if sample.dynamic else 0.0,
        independent=sample.independent > 0,
    )
