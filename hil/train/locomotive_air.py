"""A locomotive's air: compressor, equalizing reservoir, relay valve and its own brakes."""

from hil.train.layout import EMERGENCY, LEAD, RELEASED, SERVICE, Air, Group, Unit
from hil.train.pipe import OPEN_HOSE_PER_S, exhaust_pipe
from onboard.kernels import part
from onboard.units import AIR_PER_CFM, M3_PER_IN3, PA_PER_PSI

MAIN_RESERVOIR_M3 = 56_000 * M3_PER_IN3
COMPRESSOR_FLOW = 200 * AIR_PER_CFM
COMPRESSOR_ON_PA = 130 * PA_PER_PSI  # CSX 5060
COMPRESSOR_OFF_PA = 140 * PA_PER_PSI

SERVICE_RATE_PA_PER_S = 3.0 * PA_PER_PSI
CHARGING_RATE_PA_PER_S = 8.0 * PA_PER_PSI
RELAY_M3_PER_S = 0.25
SUPPLY_CHOKE = 0.016
EXHAUST_CHOKE = 0.02

CYLINDER_RATIO = 2.5
SERVICE_LIMIT = 0.71  # of the charge, as the cars equalize
EMERGENCY_LIMIT = 0.85
APPLY_PA = 2.0 * PA_PER_PSI
CYLINDER_S = 1.6
BAIL_S_PER_UNIT = 1.0  # four of these empty a cylinder: CSX 5505 B
REMOTE_BRAKING_PA = 45 * PA_PER_PSI  # CP 7.8
HELPER_BRAKING_PA = 25 * PA_PER_PSI  # CSX 5604


@part
def step_brake_valve(group: Group, pipe: Air, dt_s: float) -> None:
    """Hold the pipe at the equalizing reservoir's pressure, against leakage too."""
    _compress(group, dt_s)
    if group.vent:
        group.equalizing_pa -= group.equalizing_pa * dt_s
        exhaust_pipe(pipe, pipe.pipe_pa * OPEN_HOSE_PER_S * dt_s)
    else:
        change_pa = min(group.target_pa, group.main_pa) - group.equalizing_pa
        change_pa = max(change_pa, -SERVICE_RATE_PA_PER_S * dt_s)
        group.equalizing_pa += min(change_pa, CHARGING_RATE_PA_PER_S * dt_s)
    flow = 0.0
    if group.valve_cut_in and not group.vent and pipe.vent_lift == 0:
        flow = (group.equalizing_pa - pipe.pipe_pa) * RELAY_M3_PER_S
        flow = min(flow, max(0.0, group.main_pa - pipe.pipe_pa) * SUPPLY_CHOKE)
        flow = max(flow, -max(0.0, pipe.pipe_pa) * EXHAUST_CHOKE)
    pipe.pipe_pa += flow * dt_s * pipe.pipe_per_m3
    group.main_pa -= max(flow, 0.0) * dt_s / group.main_m3
    pipe.exhausted_air += max(-flow, 0.0) * dt_s
    group.supply_flow += (max(flow, 0.0) - group.supply_flow) * dt_s
    group.exhaust_flow += (max(-flow, 0.0) - group.exhaust_flow) * dt_s


@part
def _compress(group: Group, dt_s: float) -> None:
    if group.main_pa < COMPRESSOR_ON_PA:
        group.compressing = True
    elif group.main_pa > COMPRESSOR_OFF_PA:
        group.compressing = False
    if group.compressing:
        group.compressed_air += group.compressor_flow * dt_s
        group.main_pa += group.compressor_flow * dt_s / group.main_m3


@part
def step_unit_brakes(unit: Unit, own: Air, group: Group, graduated: bool, dt_s: float) -> None:
    """The cylinder takes the greater of the automatic and the independent application."""
    _follow_pipe(unit, own, graduated, dt_s)
    interlocked = group.dynamic > 0 and not group.braking_hard  # CP 7.9, 7.10
    if group.bail or interlocked:
        unit.automatic_pa -= unit.automatic_pa * dt_s * 3 / (BAIL_S_PER_UNIT * (unit.place + 1))
    elif own.mode == EMERGENCY and own.vent_lift > 0:
        unit.automatic_pa = EMERGENCY_LIMIT * own.reference_pa
    wanted_pa = max(unit.automatic_pa, group.independent_pa)
    if group.role != LEAD and group.braking_hard:
        wanted_pa = group.independent_pa
    wanted_pa = min(wanted_pa, group.main_pa)
    quickness = 3.0 if group.bail and wanted_pa < own.cylinder_pa else 1.0
    own.cylinder_pa += (wanted_pa - own.cylinder_pa) * dt_s * quickness / CYLINDER_S


@part
def _follow_pipe(unit: Unit, own: Air, graduated: bool, dt_s: float) -> None:
    if own.vent_lift > 0:
        own.mode = EMERGENCY
    if own.mode == RELEASED:
        below_pa = own.reference_pa - own.pipe_pa
        own.reference_pa -= below_pa * dt_s * (1.0 if below_pa < 0 else 0.02)
        unit.lapped_pa = own.reference_pa
        unit.automatic_pa = 0.0
        if below_pa > APPLY_PA:
            own.mode = SERVICE
        return
    fall_pa = unit.lapped_pa - own.pipe_pa
    if fall_pa > 0:
        limit_pa = max(unit.automatic_pa, SERVICE_LIMIT * own.reference_pa)
        unit.automatic_pa = min(unit.automatic_pa + CYLINDER_RATIO * fall_pa, limit_pa)
        unit.lapped_pa = own.pipe_pa
    elif own.mode == EMERGENCY:
        if own.vent_lift == 0 and own.pipe_pa > 0.5 * own.reference_pa:
            own.mode, own.reference_pa = RELEASED, own.pipe_pa
    elif graduated and own.pipe_pa < own.reference_pa - APPLY_PA:
        reduction_pa = own.reference_pa - own.pipe_pa
        unit.automatic_pa = min(unit.automatic_pa, CYLINDER_RATIO * reduction_pa)
        unit.lapped_pa = own.pipe_pa
    elif -fall_pa > APPLY_PA or own.pipe_pa >= own.reference_pa - 0.5 * APPLY_PA:
        own.mode, own.reference_pa = RELEASED, own.pipe_pa
