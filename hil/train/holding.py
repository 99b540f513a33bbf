"""The handle positions that hold a train's speed on its present grade."""

from typing import NamedTuple

import numpy as np

from hil.train import control_valve
from hil.train.layout import NO_VALVE, Unit
from hil.train.motion import shoe_friction
from hil.train.traction import available_effort_n
from hil.train.train import Train
from onboard.kernels import Records, kernel
from onboard.units import MPS_PER_MPH, N_PER_KLB, PA_PER_PSI

GROUP_DYNAMIC_N = 240 * N_PER_KLB
LEAST_REDUCTION_PSI = 6.0
_LEAST_CYLINDER_PSI = 10.0


class Hold(NamedTuple):
    throttle: int = 0
    dynamic: float = 0.0
    remote_dynamic: float = 0.0
    reduction_psi: float = 0.0
    notches: tuple[int, int] = (0, 0)  # the two between which the throttle is worked


@kernel
def efforts_n(units: Records[Unit], load: float, speed_mps: float) -> tuple[float, float, float]:
    """Of the lead locomotives, and of the rest; and the shoes' friction at that speed."""
    lead_n = rest_n = 0.0
    for unit in units:
        if unit.group == 0:
            lead_n += available_effort_n(unit, load, speed_mps)
        else:
            rest_n += available_effort_n(unit, load, speed_mps)
    return lead_n, rest_n, shoe_friction(speed_mps, 0.0)


def resistance_n(train: Train, sign: int = 1) -> float:
    """What a coasting train needs to hold its speed."""
    return float(train.bodies["drag_n"].sum() - sign * train.bodies["push_n"].sum())


def hold_for(train: Train, sign: int = 1) -> Hold:
    """By throttle; or by dynamic brake, and then by the automatic brake. The train is coasting."""
    needed_n, units = resistance_n(train, sign), np.asarray(train.units)
    speed_mps = abs(train.conditions.speed_mph) * MPS_PER_MPH
    if needed_n >= 0:
        pulls_n = [sum(efforts_n(units, notch / 8, speed_mps)[:2]) for notch in range(9)]
        above = min(max(int(np.searchsorted(pulls_n, needed_n)), 1), 8)
        nearest = int(np.abs(np.array(pulls_n) - needed_n).argmin())
        return Hold(throttle=nearest, notches=(above - 1, above))
    lead_n, rest_n, friction = efforts_n(units, -1.0, speed_mps)
    shares = [min(1.0, GROUP_DYNAMIC_N / -full_n) if full_n else 0.0 for full_n in (lead_n, rest_n)]
    dynamic_n, reduction_psi = -(shares[0] * lead_n + shares[1] * rest_n), 0.0
    if -needed_n > dynamic_n:
        braking = train.air["valve"] != NO_VALVE
        braking[train.units["at"]] = False
        n_per_psi = (
            friction
            * train.conditions.shoe_friction
            * PA_PER_PSI
            * train.bodies["shoe_n_per_pa"][braking].sum()
        )
        spring_psi = control_valve.RETURN_SPRING_PA / PA_PER_PSI
        cylinder_psi = max(
            _LEAST_CYLINDER_PSI, spring_psi + (-needed_n - dynamic_n) / max(n_per_psi, 1.0)
        )
        swept_psi = control_valve.SWEPT_AIR / control_valve.CYLINDER_M3 / PA_PER_PSI
        reduction_psi = (
            (cylinder_psi + swept_psi) * control_valve.CYLINDER_M3 / control_valve.AUX_M3
        )
        reduction_psi = (
            LEAST_REDUCTION_PSI if cylinder_psi == _LEAST_CYLINDER_PSI else round(reduction_psi, 1)
        )
        needed_n += (cylinder_psi - spring_psi) * n_per_psi
    used = float(8 * min(1.0, max(0.0, -needed_n) / max(dynamic_n, 1.0)))
    return Hold(
        0, round(used * shares[0], 1), round(used * shares[1], 1), float(min(reduction_psi, 26.0))
    )


def take_hold(train: Train, hold: Hold, sign: int = 1) -> None:
    drive = train.drive
    drive.reverser, drive.throttle, drive.remote_throttle = sign, hold.throttle, hold.throttle
    drive.dynamic, drive.remote_dynamic = hold.dynamic, hold.remote_dynamic
    drive.equalizing_pa = (train.conditions.regulating_psi - hold.reduction_psi) * PA_PER_PSI
    train.settle()
