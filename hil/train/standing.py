"""The air of cars that stand undisturbed, in steps too coarse for any wave in the pipe."""

import math

from hil.train.control_valve import step_freight_valve, step_graduated_valve
from hil.train.cylinder_leaks import leak_cylinder
from hil.train.layout import FREIGHT_VALVE, GRADUATED_VALVE, Air, Body
from hil.train.motion import WHEEL_COOLING_S
from hil.train.pipe import exhaust_pipe
from onboard.kernels import Records, kernel, part

STEP_S = 0.4  # a valve that laps would overshoot in a longer one


@kernel
def stand(air: Records[Air], bodies: Records[Body], cycles: int) -> int:
    """Let twentieths of a second go by. Returns how often a valve applied or released."""
    seconds = cycles / 20
    steps, moved = math.ceil(seconds / STEP_S), 0
    for _ in range(steps):
        dt_s = seconds / steps
        for car in air:
            mode = car.mode
            exhaust_pipe(car, car.pipe_pa * min(1.0, car.leak_per_s * dt_s))
            leak_cylinder(car, dt_s)
            if car.valve == FREIGHT_VALVE:
                step_freight_valve(car, dt_s)
            elif car.valve == GRADUATED_VALVE:
                step_graduated_valve(car, dt_s)
            moved += car.mode != mode
        _level_pipe(air)
    cooled = math.exp(-seconds / WHEEL_COOLING_S)
    for body in bodies:
        body.wheel_rise_k *= cooled
    return moved


@part
def _level_pipe(air: Records[Air]) -> None:
    """One pressure in each length of pipe between closed cocks."""
    first, held, volume_m3 = 0, 0.0, 0.0
    for index in range(len(air)):
        held += air[index].pipe_pa * air[index].pipe_m3
        volume_m3 += air[index].pipe_m3
        if air[index].flow_gain == 0:
            for each in range(first, index + 1):
                air[each].pipe_pa = air[each].quick_action_pa = held / volume_m3
                air[each].flow = 0.0
            first, held, volume_m3 = index + 1, 0.0, 0.0
