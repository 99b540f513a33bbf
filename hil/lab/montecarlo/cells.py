"""The matrix's cells, with each speed capped, and those left out where no train could be."""

from collections.abc import Iterable
from itertools import product
from math import ceil
from typing import NamedTuple

import numpy as np

from hil.files.consists.consist import Consist, Vehicle
from hil.files.consists.equipment import kinds
from hil.lab.montecarlo.matrix import Grade, Matrix, TrainType
from hil.train.conditions import Conditions
from hil.train.holding import efforts_n, hold_for, resistance_n
from hil.train.train import Train
from onboard.track.profile import Profile
from onboard.units import MPS_PER_MPH, N_PER_KLB

TONS_PER_LOCOMOTIVE = 4000
MOST_COUPLER_KLB = 300.0
MOST_REDUCTION_PSI = 18.0
DOWNHILL_MPH = ((-1.7, 25.0), (-1.1, 40.0))
BREAK_PERCENT = {"crest": 1.0, "sag": -1.0}  # before the break; beyond it, the opposite


class Cell(NamedTuple):
    train: TrainType
    cars: int
    nominal_mph: float
    grade: Grade
    mph: float  # after the caps

    @property
    def approach_percent(self) -> float:
        return BREAK_PERCENT[self.grade] if isinstance(self.grade, str) else self.grade


def marshalled(matrix: Matrix, cars: Iterable[Vehicle]) -> Consist:
    """With one locomotive for each 4,000 tons, at least two, and a remote two thirds back."""
    vehicles, kind = list(cars), kinds()[matrix.locomotive]
    count = max(2, ceil(sum(car.tons for car in vehicles) / TONS_PER_LOCOMOTIVE))
    unit = matrix.locomotive, 134 if kind.passenger else 35 * kind.axles, 73, kind.axles
    if len(vehicles) >= matrix.remote_from_cars:
        vehicles.insert(2 * len(vehicles) // 3, Vehicle(*unit, "remote"))
        count -= 1
    return Consist((Vehicle(*unit, "lead"), *[Vehicle(*unit, "trail")] * (count - 1), *vehicles))


def cells_of(matrix: Matrix) -> tuple[list[Cell], list[tuple[Cell, str]]]:
    """Those to draw from; and those left out, each with why."""
    kept, left_out = [], []
    for train_type, cars, grade in product(matrix.train, matrix.cars, matrix.grades):
        tons = np.linspace(*sorted(train_type.tons), cars).tolist()  # type: ignore[call-overload]
        cut_out = round(cars * matrix.reported_cut_out)
        consist = marshalled(
            matrix,
            (
                Vehicle(train_type.kind, tons[n], train_type.length_ft, 4, None, n < cut_out)
                for n in range(cars)
            ),
        )
        judged: dict[float, tuple[float, str]] = {}
        for mph in (each for each in matrix.speeds_mph if each <= train_type.max_mph):
            cell = Cell(train_type, cars, mph, grade, mph)
            capped = min(
                [mph, *(most for percent, most in DOWNHILL_MPH if cell.approach_percent <= percent)]
            )
            judged[capped] = judged.get(capped) or _judge(consist, cell.approach_percent, capped)
            held_mph, why = judged[capped]
            if matrix.limits_mph and not matrix.limits_below(held_mph):
                why = why or "it is too slow for any of the limits"
            if why:
                left_out.append((cell, why))
            else:
                kept.append(cell._replace(mph=held_mph))
    return kept, left_out


def _judge(consist: Consist, percent: float, mph: float) -> tuple[float, str]:
    """The speed that the nominal train holds, and why it could not be there, if so."""
    conditions = Conditions(speed_mph=mph, regulating_psi=consist.standard_psi)
    train = Train(consist, conditions, Profile.constant(percent))
    if resistance_n(train) < 0:
        too_steep = bool(hold_for(train).reduction_psi >= MOST_REDUCTION_PSI)
        return mph, "descending takes an 18 psi reduction" * too_steep
    bodies = train.bodies
    steady_n = float(bodies["rolling_n"].sum() - bodies["push_n"].sum())
    flange, wind = bodies["flange_ns_per_m"].sum(), bodies["wind_ns2_per_m2"].sum()
    for held_mph in np.arange(mph, 2.9, -0.5).tolist():
        speed_mps = held_mph * MPS_PER_MPH
        needed_n = steady_n + speed_mps * (flange + speed_mps * wind)
        lead_n, rest_n, _ = efforts_n(np.asarray(train.units), 1.0, speed_mps)
        if lead_n + rest_n >= needed_n:
            lead = train.units["at"][train.units["group"] == 0]
            own_share = bodies["mass_kg"][lead].sum() / bodies["mass_kg"].sum()
            coupler_n = needed_n * (lead_n / (lead_n + rest_n) - own_share)
            return held_mph, "climbing takes over 300 klb at a coupler" * bool(
                coupler_n > MOST_COUPLER_KLB * N_PER_KLB
            )
    return mph, "full throttle cannot climb it"
