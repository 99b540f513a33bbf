"""Advances the whole train."""

from hil.train.control_valve import step_freight_valve, step_graduated_valve
from hil.train.cylinder_leaks import leak_cylinder
from hil.train.distributed_power import command_group
from hil.train.gauges import Gauges, read_gauges
from hil.train.layout import (
    FREIGHT_VALVE,
    GRADUATED_VALVE,
    Air,
    Body,
    Drive,
    Group,
    Segment,
    Unit,
    WholeTrain,
)
from hil.train.locomotive_air import step_brake_valve, step_unit_brakes
from hil.train.motion import gather_forces, step_motion, strain_knuckles
from hil.train.pipe import OPEN_HOSE_PER_S, exhaust_pipe, step_pipe
from hil.train.traction import SLIP_CREEP, step_traction
from onboard.kernels import Records, kernel, part


@kernel
def advance(
    air: Records[Air],
    bodies: Records[Body],
    units: Records[Unit],
    groups: Records[Group],
    track: Records[Segment],
    drives: Records[Drive],
    wholes: Records[WholeTrain],
    gauges: Records[Gauges],
    cycles: int,
) -> int:
    """Run whole cycles, and stop early when a knuckle breaks. Returns the cycles run."""
    whole, drive = wholes[0], drives[0]
    knuckles, done = whole.broken_knuckles, 0
    whole.max_draft_n = whole.max_buff_n = 0.0
    cab = units[0].at if len(units) else 0  # a cut has no locomotive
    while done < cycles and whole.broken_knuckles == knuckles:
        was_at_m = bodies[cab].travel_m
        _step_slow(air, bodies, units, groups, track, drive, whole)
        air_step_s = whole.step_s if drive.vent else whole.step_s / whole.build_up_time
        for _ in range(whole.steps_per_cycle):
            _step_air(air, groups, drive, air_step_s)
            step_motion(bodies, whole, whole.step_s)
        if len(units):
            _turn_wheels(whole, units[0], bodies[cab], bodies[cab].travel_m - was_at_m)
        done += 1
    read_gauges(gauges[0], air, bodies, units, groups, whole)
    return done


@part
def _turn_wheels(whole: WholeTrain, unit: Unit, body: Body, moved_m: float) -> None:
    """The tachometer's axle spins ahead in power, and lags in dynamic brake, when it slips."""
    whole.wheel_creep = 1.0
    if unit.slipping:
        whole.wheel_creep += SLIP_CREEP if body.effort_n > 0 else -SLIP_CREEP
    whole.run_m += abs(moved_m)
    whole.wheel_m += moved_m * whole.wheel_creep


@part
def _step_slow(
    air: Records[Air],
    bodies: Records[Body],
    units: Records[Unit],
    groups: Records[Group],
    track: Records[Segment],
    drive: Drive,
    whole: WholeTrain,
) -> None:
    cycle_s = whole.step_s * whole.steps_per_cycle
    for group in groups:
        command_group(group, air[group.at], drive, cycle_s)
    for unit in units:
        group, own = groups[unit.group], air[unit.at]
        step_unit_brakes(unit, own, group, whole.graduated_release, cycle_s)
        step_traction(unit, bodies[unit.at], own, group, whole.rail_adhesion, cycle_s)
    for index in range(len(bodies)):
        leak_cylinder(air[index], cycle_s)
        gather_forces(bodies[index], air[index], track, drive.reverser, whole, cycle_s)
    strain_knuckles(bodies, whole, cycle_s)


@part
def _step_air(air: Records[Air], groups: Records[Group], drive: Drive, dt_s: float) -> None:
    for group in groups:
        step_brake_valve(group, air[group.at], dt_s)
    if drive.rear_vent:
        rear = air[len(air) - 1]
        exhaust_pipe(rear, rear.pipe_pa * OPEN_HOSE_PER_S * dt_s)
    step_pipe(air, dt_s)
    for index in range(len(air)):
        car = air[index]
        if car.valve == FREIGHT_VALVE:
            step_freight_valve(car, dt_s)
        elif car.valve == GRADUATED_VALVE:
            step_graduated_valve(car, dt_s)
