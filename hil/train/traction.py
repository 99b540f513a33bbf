"""A locomotive's tractive effort, dynamic brake, adhesion, motor heat and fuel."""

from hil.train.layout import Air, Body, Group, Unit
from onboard.kernels import part
from onboard.units import GRAVITY_MPS2, PA_PER_PSI

RAIL_EFFICIENCY = 0.805  # fits both of CP 10.2's figures for tractive effort
POWER_CURVE = 1.45  # power rises faster than the notch
IDLE_FUEL = 0.02  # of full power
LOAD_UP_PER_S = 0.08
LOAD_DOWN_PER_S = 0.5
SAND_GAIN = 1.3
SLIP_GRIP = 0.75
SLIP_CREEP = 0.2
MOTOR_HEAT_S = 1800.0
MOTOR_COOLING_S = 1200.0  # CSX 5404 B
DYNAMIC_CUTS_BACK_PA = 15 * PA_PER_PSI  # CP 7.7 D


@part
def available_effort_n(unit: Unit, load: float, speed_mps: float) -> float:
    """Traction: the lesser of the notch's current limit and its power over speed.

    Dynamic brake (load below zero): flat, but power-limited above and fading below.
    """
    if load >= 0:
        power_w: float = unit.rail_w * load**POWER_CURVE
        return min(unit.starting_n * load, power_w / max(speed_mps, 0.1))
    fade = min(1.0, speed_mps / unit.dynamic_fade_mps)
    return load * unit.dynamic_n * fade * min(1.0, unit.dynamic_full_mps / max(speed_mps, 0.1))


@part
def step_traction(
    unit: Unit, body: Body, own: Air, group: Group, rail_adhesion: float, dt_s: float
) -> None:
    _load(unit, group, dt_s)
    speed_mps = abs(body.speed_mps)
    effort_n = available_effort_n(unit, unit.load, speed_mps)
    grip = unit.adhesion * min(1.0, rail_adhesion * (SAND_GAIN if group.sand else 1.0))
    grip_n = grip * body.mass_kg * GRAVITY_MPS2
    if effort_n < 0 and own.cylinder_pa > DYNAMIC_CUTS_BACK_PA:
        # The unit sheds dynamic brake rather than slide its wheels (CP 7.7 D).
        effort_n = max(effort_n, min(0.0, 0.4 * own.cylinder_pa * body.shoe_n_per_pa - grip_n))
    unit.slipping = abs(effort_n) > grip_n
    if unit.slipping:
        effort_n *= SLIP_GRIP * grip_n / abs(effort_n)
    body.effort_n = effort_n
    _heat_motors(unit, effort_n, dt_s)
    if unit.online:
        power = max(0.0, unit.load) ** POWER_CURVE
        unit.fuel_j += unit.rail_w / RAIL_EFFICIENCY * max(power, IDLE_FUEL) * dt_s


@part
def _load(unit: Unit, group: Group, dt_s: float) -> None:
    wanted = 0.0
    if unit.online and group.reverser != 0:
        if group.dynamic == 0:
            wanted = group.throttle / 8
        elif not unit.dynamic_failed:
            wanted = -group.dynamic / 8
    if wanted * unit.load < 0:
        wanted = 0.0
    rate_per_s = LOAD_UP_PER_S if abs(wanted) > abs(unit.load) else LOAD_DOWN_PER_S
    unit.load += min(max(wanted - unit.load, -rate_per_s * dt_s), rate_per_s * dt_s)


@part
def _heat_motors(unit: Unit, effort_n: float, dt_s: float) -> None:
    """Current above the continuous rating uses up the short-time rating, as I²·t."""
    if unit.continuous_n == 0:
        return
    overload = (max(effort_n, 0.0) / unit.continuous_n) ** 2 - 1
    if overload > 0:
        unit.motor_heat += 3 * overload * dt_s / MOTOR_HEAT_S
    else:
        unit.motor_heat = max(0.0, unit.motor_heat - dt_s / MOTOR_COOLING_S)
