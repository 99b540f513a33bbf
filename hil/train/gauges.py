"""What can be read off the train: the one place where the kernels' SI becomes railroad units."""

from msgspec import Struct

from hil.train.layout import Air, Body, Group, Unit, WholeTrain
from onboard.kernels import Records, part
from onboard.units import AIR_PER_CFM, F_PER_K, M_PER_FT, MPS_PER_MPH, N_PER_KLB, PA_PER_PSI

AUDIBLE_EXHAUST_CFM = 2.0
J_PER_GALLON = 52.3e6  # 19.5 horsepower-hours at the engine's shaft


class Gauges(Struct, gc=False):
    forward_ft: float  # where the head end is, from where it began
    run_ft: float
    speed_mph: float  # positive forward
    wheel_ft: float
    wheel_mph: float
    rear_forward_ft: float
    rear_mph: float
    mr_psi: float
    er_psi: float
    bp_psi: float
    bp_rear_psi: float
    bc_psi: float
    flow_cfm: float
    exhausting: bool
    venting: bool
    car_bc_front_psi: float
    car_bc_rear_psi: float
    aux_rear_psi: float
    max_draft_klb: float
    max_buff_klb: float
    effort_klb: float  # of the lead locomotives; dynamic brake is negative
    remote_effort_klb: float
    remote_linked: bool
    slipping: bool
    motor_heat: float
    fuel_gal: float
    wheel_rise_f: float  # of the front car
    broken_knuckles: int


@part
def read_gauges(
    gauges: Gauges,
    air: Records[Air],
    bodies: Records[Body],
    units: Records[Unit],
    groups: Records[Group],
    whole: WholeTrain,
) -> None:
    gauges.forward_ft = bodies[0].travel_m / M_PER_FT
    gauges.run_ft = whole.run_m / M_PER_FT
    gauges.wheel_ft = whole.wheel_m / M_PER_FT
    gauges.speed_mph = bodies[0].speed_mps / MPS_PER_MPH
    gauges.rear_forward_ft = bodies[len(bodies) - 1].travel_m / M_PER_FT
    gauges.rear_mph = bodies[len(bodies) - 1].speed_mps / MPS_PER_MPH
    gauges.max_draft_klb = whole.max_draft_n / N_PER_KLB
    gauges.max_buff_klb = whole.max_buff_n / N_PER_KLB
    gauges.wheel_rise_f = bodies[whole.front_car].wheel_rise_k * F_PER_K
    gauges.broken_knuckles = whole.broken_knuckles
    _read_cars(gauges, air, whole)
    if len(groups):
        gauges.wheel_mph = bodies[groups[0].at].speed_mps / MPS_PER_MPH * whole.wheel_creep
        _read_cab(gauges, air[groups[0].at], groups[0])
    _read_power(gauges, bodies, units, groups)


@part
def _read_cab(gauges: Gauges, own: Air, lead: Group) -> None:
    gauges.mr_psi = lead.main_pa / PA_PER_PSI
    gauges.er_psi = lead.equalizing_pa / PA_PER_PSI
    gauges.flow_cfm = lead.supply_flow / AIR_PER_CFM
    gauges.exhausting = lead.exhaust_flow > AUDIBLE_EXHAUST_CFM * AIR_PER_CFM
    gauges.venting = own.vent_lift > 0
    gauges.bp_psi = max(0.0, own.pipe_pa) / PA_PER_PSI
    gauges.bc_psi = own.cylinder_pa / PA_PER_PSI


@part
def _read_cars(gauges: Gauges, air: Records[Air], whole: WholeTrain) -> None:
    gauges.bp_rear_psi = max(0.0, air[len(air) - 1].pipe_pa) / PA_PER_PSI
    gauges.car_bc_front_psi = air[whole.front_car].cylinder_pa / PA_PER_PSI
    gauges.car_bc_rear_psi = air[whole.rear_car].cylinder_pa / PA_PER_PSI
    gauges.aux_rear_psi = air[whole.rear_car].aux_pa / PA_PER_PSI


@part
def _read_power(
    gauges: Gauges, bodies: Records[Body], units: Records[Unit], groups: Records[Group]
) -> None:
    gauges.effort_klb = gauges.remote_effort_klb = gauges.motor_heat = gauges.fuel_gal = 0.0
    gauges.slipping, gauges.remote_linked = False, True
    for unit in units:
        if unit.group == 0:
            gauges.effort_klb += bodies[unit.at].effort_n / N_PER_KLB
            gauges.slipping |= unit.slipping
        else:
            gauges.remote_effort_klb += bodies[unit.at].effort_n / N_PER_KLB
        gauges.remote_linked &= groups[unit.group].linked
        gauges.motor_heat = max(gauges.motor_heat, unit.motor_heat)
        gauges.fuel_gal += unit.fuel_j / J_PER_GALLON
