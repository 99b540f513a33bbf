"""Advances the whole train."""

from hil.train.control_valve import step_freight_valve, step_graduated_valve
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
    World,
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
    worlds: Records[World],
    gauges: Records[Gauges],
    cycles: int,
) -> int:
    """Run whole cycles, and stop early when a knuckle breaks. Returns the cycles run."""
    world, drive = worlds[0], drives[0]
    knuckles, done = world.broken_knuckles, 0
    world.max_draft_n = world.max_buff_n = 0.0
    while done < cycles and world.broken_knuckles == knuckles:
        was_at_m = bodies[0].travel_m
        _step_slow(air, bodies, units, groups, track, drive, world)
        for _ in range(world.steps_per_cycle):
            _step_air(air, groups, drive, world.step_s)
            step_motion(bodies, world, world.step_s)
        _turn_wheels(world, units[0], bodies[0], bodies[0].travel_m - was_at_m)
        done += 1
    read_gauges(gauges[0], air, bodies, units, groups, world)
    return done


@part
def _turn_wheels(world: World, unit: Unit, body: Body, moved_m: float) -> None:
    """The tachometer's axle spins ahead in power, and lags in dynamic brake, when it slips."""
    world.wheel_creep = 1.0
    if unit.slipping:
        world.wheel_creep += SLIP_CREEP if body.effort_n > 0 else -SLIP_CREEP
    world.run_m += abs(moved_m)
    world.wheel_m += moved_m * world.wheel_creep


@part
def _step_slow(
    air: Records[Air],
    bodies: Records[Body],
    units: Records[Unit],
    groups: Records[Group],
    track: Records[Segment],
    drive: Drive,
    world: World,
) -> None:
    cycle_s = world.step_s * world.steps_per_cycle
    for group in groups:
        command_group(group, air[group.at], drive, cycle_s)
    for unit in units:
        group, own = groups[unit.group], air[unit.at]
        step_unit_brakes(unit, own, group, world.graduated_release, cycle_s)
        step_traction(unit, bodies[unit.at], own, group, world.rail_adhesion, cycle_s)
    for index in range(len(bodies)):
        gather_forces(bodies[index], air[index], track, drive.reverser, world, cycle_s)
    strain_knuckles(bodies, world, cycle_s)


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
