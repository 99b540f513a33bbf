"""The brake pipe: compressible flow with wall friction, leaks and the vent valves along it."""

import math

from hil.train.layout import NO_VALVE, Air
from onboard.kernels import Records, part
from onboard.units import ATMOSPHERE_PA, M_PER_IN, PA_PER_PSI

DIAMETER_M = 1.25 * M_PER_IN
AREA_M2 = math.pi / 4 * DIAMETER_M**2
FRICTION_FACTOR = 0.053  # with hoses and angle cocks
WALL_FRICTION = FRICTION_FACTOR / (2 * DIAMETER_M * AREA_M2)
LAMINAR_PER_S = 0.5

QUICK_ACTION_S = 0.35
EMERGENCY_PA = 4.0 * PA_PER_PSI
VENT_OPENS_PER_S = 14.0
VENT_M3_PER_S = 0.08
VENT_OPEN_S = 50.0  # "as long as one minute": CP 6.4

OPEN_HOSE_PER_S = 8.0


@part
def step_pipe(air: Records[Air], dt_s: float) -> None:
    """Move air between neighbouring vehicles.

    dq/dt = (A·c²/L)·Δp − (f·|u|/2D + k)·q with u = q/(A·p), and V·dp/dt = q_in − q_out.
    Friction is taken at the new flow, which keeps the step stable.
    """
    last = len(air) - 1
    flow_in = 0.0
    for index in range(last + 1):
        car = air[index]
        behind_pa = air[min(index + 1, last)].pipe_pa
        absolute_pa = 0.5 * (car.pipe_pa + behind_pa) + ATMOSPHERE_PA
        driven = car.flow + dt_s * car.flow_gain * (car.pipe_pa - behind_pa)
        braked_pa = absolute_pa * (1 + dt_s * LAMINAR_PER_S) + dt_s * WALL_FRICTION * abs(car.flow)
        car.flow = driven * absolute_pa / braked_pa
        car.pipe_pa += dt_s * (flow_in - car.flow) * car.pipe_per_m3
        flow_in = car.flow
        _sense_emergency(car, dt_s)
        vent_per_s = car.vent_lift * VENT_M3_PER_S * car.pipe_per_m3
        exhaust_pipe(car, car.pipe_pa * dt_s * (car.leak_per_s + vent_per_s))


@part
def exhaust_pipe(car: Air, drop_pa: float) -> None:
    car.pipe_pa -= drop_pa
    car.exhausted_air += drop_pa * car.pipe_m3


@part
def _sense_emergency(car: Air, dt_s: float) -> None:
    """Open the vent valve when the pipe falls faster than its quick action chamber can follow."""
    fall_pa = car.quick_action_pa - car.pipe_pa
    car.quick_action_pa -= fall_pa * dt_s * (1 / QUICK_ACTION_S)
    if car.vent_lift > 0:
        car.vent_lift = min(1.0, car.vent_lift + VENT_OPENS_PER_S * dt_s)
        car.vent_open_s += dt_s
        if car.vent_open_s > VENT_OPEN_S:
            car.vent_lift = car.vent_open_s = 0.0
    elif fall_pa > EMERGENCY_PA and car.valve != NO_VALVE:
        # Credit the part of the step since it tripped, or the wave's speed would lock to the step.
        late = (fall_pa - EMERGENCY_PA) / max(fall_pa - car.last_fall_pa, 1.0)
        car.vent_lift = VENT_OPENS_PER_S * dt_s * min(1.0, late)
    car.last_fall_pa = fall_pa
