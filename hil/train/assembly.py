"""Fills the kernels' records from a consist."""

import numpy as np

from hil.files.consists.consist import Consist, Vehicle
from hil.files.consists.equipment import LocomotiveKind
from hil.train import control_valve, locomotive_air, pipe
from hil.train.conditions import Conditions
from hil.train.cylinder_leaks import cylinder_leaks_per_s
from hil.train.layout import (
    FREIGHT_VALVE,
    GRADUATED_VALVE,
    HELPER,
    LEAD,
    LOCOMOTIVE_VALVE,
    NO_VALVE,
    REMOTE,
    Air,
    Body,
    Group,
    Unit,
)
from hil.train.traction import RAIL_EFFICIENCY
from onboard.arrays import Floats
from onboard.kernels import Records, records
from onboard.units import (
    GRAVITY_MPS2,
    KG_PER_TON,
    M_PER_FT,
    MPS_PER_MPH,
    N_PER_KLB,
    N_PER_LB,
    PA_PER_PSI,
    W_PER_HP,
    kelvin,
)

HOSES_FT = 2.0
SHORTEST_PIPE_FT = 30.0  # a shorter cell would need a shorter step
AIR_GAS_CONSTANT = 287.05
LEAK_MEASURED_AT_PSI = 90.0
LEAK_DOUBLES_EVERY_F = 25.0  # gaskets stiffen below freezing

BRAKING_RATIO = (0.065, 0.10)  # of the loaded weight
BRAKING_RATIO_AT_PA = 65 * PA_PER_PSI
EMPTY_BELOW, EMPTY_BRAKING = 0.4, 0.6  # the empty-load valve
LOCOMOTIVE_BRAKING_RATIO = 0.22
COACH_BRAKING_RATIO = 0.20

ROTATING_KG_PER_AXLE = 350.0
WHEEL_J_PER_K_PER_AXLE = 1.5e5  # the rims of two wheels
KNUCKLE_SCATTER = (1.0, 1.05)  # so that one breaks first
NOSE_WIND = 0.30
KMH_PER_MPS = 3.6


def assemble_air(consist: Consist, conditions: Conditions) -> Records[Air]:
    air = records(Air, len(consist.vehicles))
    pipe_ft = [max(SHORTEST_PIPE_FT, each.length_ft + HOSES_FT) for each in consist.vehicles]
    air["pipe_m3"] = np.array(pipe_ft) * M_PER_FT * pipe.AREA_M2
    air["pipe_per_m3"] = 1 / air["pipe_m3"]
    air["flow_gain"] = joint_gains(air, conditions)
    air["leak_per_s"] = leak_per_s(conditions)
    air["cylinder_leak_per_s"] = cylinder_leaks_per_s(len(air), conditions)
    air["valve"] = [_valve_of(each, consist) for each in consist.vehicles]
    air["exhaust_per_s"] = control_valve.DIRECT_EXHAUST_PER_S
    return air


def leak_per_s(conditions: Conditions) -> float:
    cold = 2 ** (max(0.0, 32 - conditions.temperature_f) / LEAK_DOUBLES_EVERY_F)
    return conditions.leakage_psi_per_min * cold / 60 / LEAK_MEASURED_AT_PSI


def joint_gains(air: Records[Air], conditions: Conditions) -> Floats:
    """A·c²/L for the joint behind each vehicle, with every cock open but the last."""
    joint_m = (air["pipe_m3"][:-1] + air["pipe_m3"][1:]) / 2 / pipe.AREA_M2
    sound_squared = AIR_GAS_CONSTANT * kelvin(conditions.temperature_f)
    return np.append(pipe.AREA_M2 * sound_squared / joint_m, 0.0)


def _valve_of(vehicle: Vehicle, consist: Consist) -> int:
    if vehicle.working:
        return LOCOMOTIVE_VALVE
    return NO_VALVE if vehicle.cut_out else car_valve(consist)


def car_valve(consist: Consist) -> int:
    return GRADUATED_VALVE if consist.passenger else FREIGHT_VALVE


def assemble_bodies(consist: Consist, conditions: Conditions) -> Records[Body]:
    vehicles = consist.vehicles
    bodies = records(Body, len(vehicles))
    tons = np.array([each.tons * (1 if each.role else conditions.weight) for each in vehicles])
    axles = np.array([each.axles for each in vehicles])
    length_m = np.array([each.length_ft for each in vehicles]) * M_PER_FT
    bodies["mass_kg"] = tons * KG_PER_TON
    bodies["per_kg"] = 1 / (bodies["mass_kg"] + axles * ROTATING_KG_PER_AXLE)
    bodies["behind_m"] = np.cumsum(length_m) - length_m / 2
    bodies["speed_mps"] = conditions.speed_mph * MPS_PER_MPH
    bodies["wheel_j_per_k"] = axles * WHEEL_J_PER_K_PER_AXLE
    bodies["shoe_n_per_pa"] = _shoe_n_per_pa(consist, conditions)
    # The Davis equation, in pounds: 1.5 a ton, 18 an axle, 0.03 a ton for each mph, and wind.
    wind = np.array([each.spec.wind for each in vehicles])
    wind[0] += NOSE_WIND
    davis_n = conditions.rolling_resistance * N_PER_LB
    bodies["rolling_n"] = davis_n * (1.5 * tons + 18 * axles)
    bodies["flange_ns_per_m"] = davis_n * 0.03 * tons / MPS_PER_MPH
    bodies["wind_ns2_per_m2"] = davis_n * wind / MPS_PER_MPH**2
    if conditions.rolling_formula == "benchmark":
        _roll_as_the_benchmark(bodies, axles, conditions.rolling_resistance)
    knuckle_n = np.array([each.knuckle_klb for each in vehicles]) * N_PER_KLB
    knuckle_n *= np.random.default_rng([conditions.seed, 1]).uniform(
        *KNUCKLE_SCATTER, len(vehicles)
    )
    lighter_kg = np.minimum(bodies["mass_kg"], np.roll(bodies["mass_kg"], -1))
    bodies["knuckle_n"] = np.minimum(knuckle_n, np.roll(knuckle_n, -1))
    bodies["stiffness_n_per_m"] = np.minimum(6e7, 1500 * lighter_kg)
    bodies["damping_ns_per_m"] = np.minimum(3e5, 8 * lighter_kg)
    return bodies


def _roll_as_the_benchmark(bodies: Records[Body], axles: Floats, multiple: float) -> None:
    """m·(2.943 + 89.2·n/m + 0.0306·V) + 0.122·V² newtons, for m tonnes on n axles at V km/h.

    From the international benchmark of train simulators (Spiryagin, Wu and Cole, 2017).
    """
    tonnes = bodies["mass_kg"] / 1000
    bodies["rolling_n"] = multiple * (2.943 * tonnes + 89.2 * axles)
    bodies["flange_ns_per_m"] = multiple * 0.0306 * tonnes * KMH_PER_MPS
    bodies["wind_ns2_per_m2"] = multiple * 0.122 * KMH_PER_MPS**2


def _shoe_n_per_pa(consist: Consist, conditions: Conditions) -> Floats:
    random = np.random.default_rng(conditions.seed)
    least, most = sorted(conditions.braking_ratio or BRAKING_RATIO)
    ratios = random.uniform(least, most, len(consist.vehicles))
    for index, each in enumerate(consist.vehicles):
        loaded_tons, own = each.loaded_tons, each.own.braking_ratio
        if own and not conditions.braking_ratio:  # the truth outranks the paperwork
            ratios[index] = own
        if each.role is not None:
            ratios[index] = 0.0 if each.cut_out else own or LOCOMOTIVE_BRAKING_RATIO
        elif each.spec.passenger:
            ratios[index] = own or COACH_BRAKING_RATIO
        elif each.tons < EMPTY_BELOW * loaded_tons:
            ratios[index] *= EMPTY_BRAKING
        ratios[index] *= loaded_tons
    working_pa = BRAKING_RATIO_AT_PA - control_valve.RETURN_SPRING_PA
    return ratios * KG_PER_TON * GRAVITY_MPS2 / working_pa


def assemble_power(consist: Consist) -> tuple[Records[Unit], Records[Group]]:
    members: list[list[int]] = []
    for index, vehicle in enumerate(consist.vehicles):
        if not vehicle.working:
            continue
        if members and _same_group(consist.vehicles[members[-1][0] : index + 1]):
            members[-1].append(index)
        else:
            members.append([index])
    units, groups = records(Unit, sum(map(len, members))), records(Group, len(members))
    next_unit = iter(units)
    for number, (group, indexes) in enumerate(zip(groups, members, strict=True)):
        role = consist.vehicles[indexes[0]].role
        group.role = HELPER if role == "helper" else REMOTE if number else LEAD
        group.at, group.linked = indexes[0], True
        group.main_m3 = len(indexes) * locomotive_air.MAIN_RESERVOIR_M3
        group.compressor_flow = len(indexes) * locomotive_air.COMPRESSOR_FLOW
        group.main_pa = locomotive_air.COMPRESSOR_OFF_PA - 2 * PA_PER_PSI
        for place, index in enumerate(indexes):
            unit = next(next_unit)
            unit.at, unit.group, unit.place, unit.online = index, number, place, True
            spec = consist.vehicles[index].spec
            assert isinstance(spec, LocomotiveKind)
            _rate(unit, spec)
    return units, groups


def _same_group(span: tuple[Vehicle, ...]) -> bool:
    coupled = all(vehicle.role is not None for vehicle in span)
    return coupled and span[-1].role in ("trail", span[0].role)


def _rate(unit: Unit, spec: LocomotiveKind) -> None:
    unit.rail_w = spec.hp * W_PER_HP * RAIL_EFFICIENCY
    unit.starting_n = spec.starting_klb * N_PER_KLB
    unit.adhesion = 0.45 if spec.ac else 0.33
    unit.dynamic_n = spec.retarding_klb * N_PER_KLB
    unit.dynamic_full_mps = 25 * MPS_PER_MPH
    unit.dynamic_fade_mps = spec.dynamic_fade_mph * MPS_PER_MPH
    if spec.continuous_mph is not None:
        unit.continuous_n = unit.rail_w / (spec.continuous_mph * MPS_PER_MPH)
