"""How far a train runs after a full service application, cheaply enough to ask every second.

The train is braked once, car by car, for each state of charge, and its shoe force is kept against
time. A stop is then that force on the train as one mass, with the throttle shut off.
"""

from bisect import bisect_left
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from hil.files.consists.consist import Consist
from hil.train.conditions import Conditions
from hil.train.control_valve import RETURN_SPRING_PA
from hil.train.motion import (
    FRICTION_AT_SPEED,
    FRICTION_GAIN_AT_REST,
    FRICTION_KNEE_MPS,
    SLIDING_LIMIT,
)
from hil.train.train import CURVE_DRAG_PER_DEGREE, Train
from onboard.brakes.automatic import full_service_psi
from onboard.track.profile import Profile
from onboard.units import GRAVITY_MPS2, M_PER_FT, MPS_PER_MPH, N_PER_KLB, PA_PER_PSI

_STEP_S = 0.5
_SETTLED_SHARE, _SETTLES_FROM_S, _LONGEST_BUILD_UP_S = 0.0005, 20.0, 300.0
_GIVE_UP_S = 1200.0
_CHARGE_STEP_PSI = 2.0
_FASTEST_MPH = 160.0


class Brakes(NamedTuple):
    """The brakes as the application begins. The default is a charged train, in release."""

    car_psi: float = 0.0  # the mean of the cars' cylinders
    locomotive_psi: float = 0.0
    exhausting: bool = False  # a reduction is already on its way along the pipe
    undercharged_psi: float = 0.0  # what the auxiliary reservoirs lacked when last in release
    dynamic_klb: float = 0.0
    independent: bool = False  # it is what holds the locomotives' cylinders


RELEASED = Brakes()


class _BuildUp(NamedTuple):
    """Shoe force at each step from the handle's moving."""

    cars_n: list[float]
    locomotives_n: list[float]


class Stopping:
    """Make one for a train and keep it. Grades are uphill the way that it is going."""

    def __init__(self, consist: Consist, conditions: Conditions | None = None) -> None:
        conditions = conditions or Conditions(regulating_psi=consist.standard_psi)
        self._consist = consist
        self._conditions = replace(conditions, speed_mph=0.0, charged=True)
        self._build_ups: dict[int, _BuildUp] = {}
        train = self._train()
        bodies, self._is_car = train.bodies, np.array([not e.role for e in consist.vehicles])
        self._weight_n = float(bodies["mass_kg"].sum()) * GRAVITY_MPS2
        self._inertia_kg = float((1 / bodies["per_kg"]).sum())
        self._resistance = [
            float(bodies[each].sum())
            for each in ("rolling_n", "flange_ns_per_m", "wind_ns2_per_m2")
        ]
        self._car_n_per_pa = float(bodies["shoe_n_per_pa"][self._is_car].sum())
        self._locomotive_n_per_pa = float(bodies["shoe_n_per_pa"][~self._is_car].sum())
        self._dynamic_fades_mps = float(train.units["dynamic_fade_mps"].max(initial=0.1))

    def distance_ft(
        self,
        mph: float,
        grade_percent: float = 0.0,
        brakes: Brakes = RELEASED,
        degrees: float = 0.0,
    ) -> float:
        """On a curve of so many `degrees`. Infinite if the train would not stop."""
        cars_n, locomotives_n = self._build_up(brakes.undercharged_psi)
        held_n = self._car_n_per_pa * max(0.0, brakes.car_psi * PA_PER_PSI - RETURN_SPRING_PA)
        own_pa = max(0.0, brakes.locomotive_psi * PA_PER_PSI - RETURN_SPRING_PA)
        own_n, last = self._locomotive_n_per_pa * own_pa, len(cars_n) - 1
        ahead, own_ahead = bisect_left(cars_n, held_n), bisect_left(locomotives_n, own_n)
        if held_n and not brakes.exhausting:  # a further reduction has the pipe to travel again
            ahead = max(0, ahead - bisect_left(cars_n, 0.02 * cars_n[-1]) // 2)
        own_ahead *= not brakes.independent
        rolling_n, flange, wind = self._resistance
        rolling_n += self._weight_n * (grade_percent / 100 + degrees * CURVE_DRAG_PER_DEGREE)
        speed_mps, run_m = mph * MPS_PER_MPH, 0.0
        if speed_mps <= 0:
            return 0.0
        dynamic_n, fades_mps = brakes.dynamic_klb * N_PER_KLB, self._dynamic_fades_mps
        dynamic_n /= min(1.0, speed_mps / fades_mps)
        for step in range(round(_GIVE_UP_S / _STEP_S)):
            shoe_n = max(held_n, cars_n[min(step + ahead, last)])
            shoe_n += max(own_n, locomotives_n[min(step + own_ahead, last)])
            gain = FRICTION_GAIN_AT_REST * FRICTION_KNEE_MPS / (FRICTION_KNEE_MPS + speed_mps)
            grip = (FRICTION_AT_SPEED + gain) * self._conditions.shoe_friction
            drag_n = min(shoe_n * grip, SLIDING_LIMIT * self._weight_n)
            drag_n += dynamic_n * min(1.0, speed_mps / fades_mps)
            drag_n += rolling_n + speed_mps * (flange + speed_mps * wind)
            lost_mps = drag_n / self._inertia_kg * _STEP_S
            if lost_mps >= speed_mps:
                return (run_m + speed_mps**2 / lost_mps * _STEP_S / 2) / M_PER_FT
            if lost_mps <= 0 and step > last:
                break
            run_m += (speed_mps - lost_mps / 2) * _STEP_S
            speed_mps -= lost_mps
        return inf

    def speed_mph(
        self,
        feet: float,
        grade_percent: float = 0.0,
        brakes: Brakes = RELEASED,
        degrees: float = 0.0,
    ) -> float:
        """The highest from which the train stops in so many feet; zero if there is none."""
        low_mph, high_mph = 0.0, 20.0
        while high_mph < _FASTEST_MPH:
            if self.distance_ft(high_mph, grade_percent, brakes, degrees) > feet:
                break
            low_mph, high_mph = high_mph, 2 * high_mph
        while high_mph - low_mph > 0.02:
            mph = (low_mph + high_mph) / 2
            if self.distance_ft(mph, grade_percent, brakes, degrees) > feet:
                high_mph = mph
            else:
                low_mph = mph
        return low_mph

    def _train(self) -> Train:
        return Train(self._consist, self._conditions, Profile.constant(0.0))

    def _build_up(self, undercharged_psi: float) -> _BuildUp:
        steps = max(0, round(undercharged_psi / _CHARGE_STEP_PSI))
        if steps not in self._build_ups:
            self._build_ups[steps] = self._apply(steps * _CHARGE_STEP_PSI)
        return self._build_ups[steps]

    def _apply(self, undercharged_psi: float) -> _BuildUp:
        train, regulating_psi = self._train(), self._conditions.regulating_psi
        air, lacking_pa = train.air, undercharged_psi * PA_PER_PSI
        along = np.linspace(0.0, 1.0, len(air))  # a train recharges from the front
        air["aux_pa"] = np.maximum(0.0, air["aux_pa"] - lacking_pa * along**0.5)
        for column in ("pipe_pa", "quick_action_pa"):
            air[column] = np.maximum(0.0, air[column] - lacking_pa * along**0.5)
        train.drive.equalizing_pa = (regulating_psi - full_service_psi(regulating_psi)) * PA_PER_PSI
        cars_n, locomotives_n = [0.0], [0.0]
        train.run(_STEP_S / 2)  # each step's force is that at its middle
        for step in range(round(_LONGEST_BUILD_UP_S / _STEP_S)):
            working_pa = np.maximum(0.0, air["cylinder_pa"] - RETURN_SPRING_PA)
            shoe_n = train.bodies["shoe_n_per_pa"] * working_pa
            cars_n.append(max(cars_n[-1], float(shoe_n[self._is_car].sum())))
            locomotives_n.append(max(locomotives_n[-1], float(shoe_n[~self._is_car].sum())))
            settled = cars_n[-1] - cars_n[-2] <= _SETTLED_SHARE * cars_n[-1]
            if settled and step * _STEP_S > _SETTLES_FROM_S:
                break
            train.run(_STEP_S)
        return _BuildUp(cars_n[1:], locomotives_n[1:])
