"""Builds the predictor's model from the consist that it was told."""

import math
from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from firmware_bridge.office_messages import Block, TrainType
from onboard.arrays import Floats
from onboard.kernels import Records, records
from onboard.ptc.braking.forces import GRADE_STEP_FT
from onboard.ptc.braking.layout import SECTIONS, Model, Section
from onboard.units import FPS_PER_MPH, GRAVITY_FPS2, LB_PER_TON

ROTATING_TONS_PER_AXLE = 0.39

# Shoe force over loaded weight, at 62 psi above the piston's spring.
RATIO_PSI = 62.0
FREIGHT_RATIO, COACH_RATIO, LOCOMOTIVE_RATIO = 0.0825, 0.20, 0.22
EMPTY_BELOW, EMPTY_BRAKING = 0.4, 0.6

# The stated uncertainties, each a share of the braking.
SHOE_SIGMA = 0.05
WEIGHT_SIGMA = 0.03
CAR_RATIO_SIGMA = 0.1225  # even in 6.5–10%
CAR_CUT_OUT_SIGMA = 0.1  # one chance in a hundred

WIND_LB_PER_MPH2 = {"freight": 0.05, "intermodal": 0.09, "passenger": 0.045}
HALF_FRICTION_FT_TONS_PER_AXLE = 34_300.0  # the work that fades a wheelset's shoes by half


def model_of(
    blocks: Sequence[Block], train_type: TrainType, linked: bool = True
) -> tuple[Records[Model], Records[Section], Floats]:
    """Also the share of the weight in each step of length, head end first."""
    counts = [block.count for block in blocks]

    def each_vehicle(field: str) -> Floats:
        return np.repeat(list(map(attrgetter(field), blocks)), counts)

    tons, length_ft, axles, role = map(each_vehicle, ("tons", "length_ft", "axles", "role"))
    middle_ft = np.cumsum(length_ft) - length_ft / 2
    lead, remote = role == "lead", (role == "remote") | (role == "helper")
    mass_tons = tons.sum() + ROTATING_TONS_PER_AXLE * axles.sum()
    shoe_tons = np.repeat([_shoe_tons(block, train_type) for block in blocks], counts)
    shoe = shoe_tons * GRAVITY_FPS2 / mass_tons / RATIO_PSI
    on_cars = np.where(lead | remote, 0.0, shoe)

    models = records(Model, 1)
    model = models[0]
    per_lb = GRAVITY_FPS2 / (mass_tons * LB_PER_TON)
    model.fps2_per_klb = 1000 * per_lb
    model.gravity_fps2 = GRAVITY_FPS2 * tons.sum() / mass_tons
    model.rolling_fps2 = per_lb * (1.5 * tons.sum() + 18 * axles.sum())
    model.flange_per_s = per_lb * 0.03 * tons.sum() / FPS_PER_MPH
    model.wind_per_ft = per_lb * (WIND_LB_PER_MPH2[train_type] * len(tons) + 0.4) / FPS_PER_MPH**2
    model.lead_shoe_fps2_per_psi = shoe[lead].sum()
    model.remote_shoe_fps2_per_psi = shoe[remote].sum()
    model.dynamic_fade_fps = max(block.dynamic_fade_mph for block in blocks) * FPS_PER_MPH
    model.heat_per_work = mass_tons / GRAVITY_FPS2 / axles.sum() / HALF_FRICTION_FT_TONS_PER_AXLE
    model.length_ft = length_ft.sum()
    model.graduated = train_type == "passenger"
    scatter = math.hypot(CAR_RATIO_SIGMA, CAR_CUT_OUT_SIGMA) * np.linalg.norm(on_cars)
    model.efficiency_sigma = math.hypot(SHOE_SIGMA, WEIGHT_SIGMA, scatter / max(shoe.sum(), 1e-9))
    model.slack_sigma_fps = 0.1 + 0.004 * len(tons)
    model.slack_ft = 3 + 0.1 * len(tons)

    valves_ft = np.append(0.0, middle_ft[(role == "remote") & linked])
    sections = _sections(on_cars, middle_ft, valves_ft, length_ft.sum())
    model.cars_per_valve = max(1, int(np.count_nonzero(on_cars))) / (1 + _groups(role == "remote"))
    model.reach_ft = sections["from_valve_ft"].max()
    model.lag_sigma_s = 0.5 + model.reach_ft / 8000
    weights = np.bincount((middle_ft / GRADE_STEP_FT).astype(int), tons) / tons.sum()
    return models, sections, weights


def _groups(units: Floats) -> int:
    return int(np.count_nonzero(np.diff(units.astype(int)) > 0))


def _shoe_tons(block: Block, train_type: TrainType) -> float:
    if not block.operative:
        return 0.0
    if block.role != "car":
        return (block.braking_ratio or LOCOMOTIVE_RATIO) * block.tons
    if train_type == "passenger":
        return (block.braking_ratio or COACH_RATIO) * block.tons
    empty = block.tons < EMPTY_BELOW * block.loaded_tons
    ratio = block.braking_ratio or FREIGHT_RATIO
    return ratio * block.loaded_tons * (EMPTY_BRAKING if empty else 1.0)


def _sections(
    shoe: Floats, middle_ft: Floats, valves_ft: Floats, length_ft: float
) -> Records[Section]:
    sections = records(Section, SECTIONS)
    numbers = (middle_ft * SECTIONS / length_ft).astype(int)
    sections["shoe_fps2_per_psi"] = np.bincount(numbers, shoe, SECTIONS)
    places_ft = (np.arange(SECTIONS) + 0.5) * length_ft / SECTIONS
    from_valve_ft = np.abs(places_ft[:, None] - valves_ft).min(axis=1)
    # Between two valves each feeds half; behind the last, it feeds all.
    ends_ft = np.append(valves_ft, 2 * length_ft - valves_ft[-1])
    reach_ft = (np.diff(ends_ft) / 2)[np.searchsorted(valves_ft, places_ft) - 1]
    depth = 1 - (1 - np.minimum(from_valve_ft / reach_ft, 1.0)) ** 2
    sections["from_valve_ft"], sections["gradient_share"] = from_valve_ft, depth
    # These are fits to standing applications and releases of simulated trains of 5 to 180 cars.
    sections["fall_psi_per_s"] = 4.15 / ((reach_ft / 1000) ** 1.23 * (0.002 + depth**0.88))
    sections["overrun_psi"] = np.minimum(0.08 * reach_ft / 1000, 0.6)
    sections["recharge_s"] = 60 + 8.5e-6 * reach_ft**2 * depth
    return sections
