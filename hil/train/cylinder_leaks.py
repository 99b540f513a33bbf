"""Air lost past the seals of the cars' brake cylinders."""

import math

import numpy as np

from hil.train.conditions import Conditions
from hil.train.control_valve import AUX_M3, CYLINDER_M3, EMERGENCY_M3, cylinder_pressure_pa
from hil.train.layout import EMERGENCY, Air
from onboard.arrays import Floats
from onboard.kernels import part

# The median car's loss, from a full service application.
MEASURED_AT_PSI = 64.0
WARM_PSI_PER_MIN = 0.02
FROZEN_PSI_PER_MIN = 3.9  # tuned to the runaway on Field Hill: TSB Canada R19C0015
HALF_FROZEN_F, FREEZES_OVER_F = -8.0, 4.0
SCATTER = 1.0  # the standard deviation of the leak's logarithm, from car to car
_STREAM = 7  # of the seed, so that no other drawn figure depends on this one

_EMERGENCY_SHARE = CYLINDER_M3 / (CYLINDER_M3 + AUX_M3 + EMERGENCY_M3)


def cylinder_leaks_per_s(vehicles: int, conditions: Conditions) -> Floats:
    """The share of its pressure that each lapped cylinder loses in a second."""
    frozen = 1 / (1 + math.exp((conditions.temperature_f - HALF_FROZEN_F) / FREEZES_OVER_F))
    median_per_s = (WARM_PSI_PER_MIN + frozen * FROZEN_PSI_PER_MIN) / 60 / MEASURED_AT_PSI
    random = np.random.default_rng([conditions.seed, _STREAM])
    return median_per_s * random.lognormal(0.0, SCATTER, vehicles)


@part
def leak_cylinder(car: Air, dt_s: float) -> None:
    """A locomotive's cylinder is kept up from the main reservoir, and has no air counted here."""
    if car.cylinder_air <= 0:
        return
    share = car.cylinder_leak_per_s * dt_s
    if car.mode == EMERGENCY:  # both reservoirs are open to the cylinder, and go down with it
        share *= _EMERGENCY_SHARE
        car.exhausted_air += share * (car.aux_pa * AUX_M3 + car.emergency_pa * EMERGENCY_M3)
        car.aux_pa -= share * car.aux_pa
        car.emergency_pa -= share * car.emergency_pa
    air = share * car.cylinder_pa * CYLINDER_M3
    car.exhausted_air += air
    car.cylinder_air -= air
    car.cylinder_pa = cylinder_pressure_pa(car.cylinder_air)
