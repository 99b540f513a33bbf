"""How the engineer's orders reach each group of locomotives."""

from hil.train.layout import HELPER, LEAD, Air, Drive, Group
from hil.train.locomotive_air import HELPER_BRAKING_PA, REMOTE_BRAKING_PA
from onboard.kernels import part
from onboard.units import AIR_PER_CFM

RADIO_POLL_S = 1.0
SENSED_APPLICATION_FLOW = 20 * AIR_PER_CFM
IDLE_DOWN_S = 3.0


@part
def command_group(group: Group, own: Air, drive: Drive, dt_s: float) -> None:
    if group.role == LEAD:
        _obey(group, drive, drive.throttle, drive.dynamic)
        return
    group.poll_s -= dt_s
    if not group.linked:
        _run_unlinked(group, dt_s)
    elif group.poll_s <= 0 or drive.emergency or drive.penalty != group.braking_hard:
        group.poll_s = RADIO_POLL_S
        group.usual_flow = group.supply_flow
        _obey(group, drive, drive.remote_throttle, drive.remote_dynamic)
    if group.role == HELPER:  # its brake valve is cut out, and its engineer bails (CSX 5603, 5604)
        group.valve_cut_in = group.vent = False
        group.bail = True
    if own.vent_lift > 0:
        group.braking_hard = True
        group.valve_cut_in = False
    if group.braking_hard:
        group.throttle, group.dynamic = 0, 0.0
        group.independent_pa = HELPER_BRAKING_PA if group.role == HELPER else REMOTE_BRAKING_PA


@part
def _obey(group: Group, drive: Drive, throttle: int, dynamic: float) -> None:
    group.throttle, group.dynamic, group.reverser = throttle, dynamic, drive.reverser
    group.target_pa, group.independent_pa = drive.equalizing_pa, drive.independent_pa
    group.valve_cut_in, group.vent = drive.valve_cut_in, drive.vent
    group.bail, group.sand = drive.bail, drive.sand
    group.braking_hard = drive.penalty or drive.emergency


@part
def _run_unlinked(group: Group, dt_s: float) -> None:
    """Hold the last order until the pipe shows an application; then cut out and idle down."""
    if group.supply_flow > group.usual_flow + SENSED_APPLICATION_FLOW:
        group.valve_cut_in = False
    if group.exhaust_flow > SENSED_APPLICATION_FLOW:
        group.valve_cut_in = False
    group.usual_flow += (group.supply_flow - group.usual_flow) * dt_s / 120
    if not group.valve_cut_in and group.poll_s <= 0:
        group.poll_s = IDLE_DOWN_S
        group.throttle = max(0, group.throttle - 1)
