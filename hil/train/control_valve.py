"""A car's control valve, reservoirs and brake cylinder."""

from hil.train.layout import EMERGENCY, RELEASED, SERVICE, Air
from hil.train.pipe import QUICK_ACTION_S, exhaust_pipe
from onboard.kernels import part
from onboard.units import ATMOSPHERE_PA, M3_PER_IN3, PA_PER_PSI

AUX_M3 = 2500 * M3_PER_IN3
EMERGENCY_M3 = 3500 * M3_PER_IN3
CYLINDER_M3 = 870 * M3_PER_IN3
CLEARANCE_M3 = 330 * M3_PER_IN3  # with the cylinder's pipe
PILOT_SHARE = 0.025  # of the emergency reservoir, spent in moving the emergency portion
RETURN_SPRING_PA = 3.0 * PA_PER_PSI
# Air that brings the piston out against its spring, filling the swept volume as it goes.
SWEPT_AIR = (CYLINDER_M3 - CLEARANCE_M3) * ATMOSPHERE_PA
STROKE_AIR = SWEPT_AIR + CYLINDER_M3 * RETURN_SPRING_PA

APPLY_PA = 1.25 * PA_PER_PSI
RELEASE_PA = 1.7 * PA_PER_PSI
QUICK_SERVICE_OPENS_PER_S = 2.0
QUICK_SERVICE_DROP_PA = 1.5 * PA_PER_PSI
QUICK_SERVICE_PA_PER_S = 1.1 * PA_PER_PSI
LIMITING_VALVE_PA = 10.0 * PA_PER_PSI
LIMITING_VALVE_S = 7.0
ACCELERATED_APPLICATION = 0.5  # share of the pipe's fall that each valve vents for it
ACCELERATED_FROM_PA = 0.005 * PA_PER_PSI
ACCELERATED_RELEASE_S = 2.5
ACCELERATED_RELEASE_PA_PER_S = 2.5 * PA_PER_PSI
EMERGENCY_RELEASE_PA = 15.0 * PA_PER_PSI
GRADUATED_RATIO = 2.46
GRADUATED_RELEASED_PA = 1.0 * PA_PER_PSI

# Chokes, in m³/s: air passed each second for each pascal across them.
CHARGING_CHOKE = 7.5e-4
EMERGENCY_CHARGING_CHOKE = 2.0e-3
SERVICE_CHOKE = 3.0e-3
EMERGENCY_CHOKE = 3.6e-3
LIMITING_CHOKE = 1.0e-4
ACCELERATED_RELEASE_CHOKE = 8.0e-3
GRADUATED_CHOKE = 6.0e-3

DIRECT_EXHAUST_PER_S = 0.09
SLOW_EXHAUST_PER_S = 0.015


@part
def cylinder_pressure_pa(air: float) -> float:
    if air < STROKE_AIR:
        return air * (RETURN_SPRING_PA / STROKE_AIR)
    return RETURN_SPRING_PA + (air - STROKE_AIR) * (1 / CYLINDER_M3)


@part
def step_freight_valve(car: Air, dt_s: float) -> None:
    """Apply on a fall of the pipe below the auxiliary reservoir; release wholly on a rise."""
    if car.vent_lift > 0:
        _emergency(car, EMERGENCY_CHOKE * dt_s)
    elif car.mode == EMERGENCY:
        _recover(car, dt_s)
    elif car.mode == SERVICE:
        _quick_service(car, dt_s)
        _service(car, dt_s)
    elif car.aux_pa - car.pipe_pa > APPLY_PA:
        _begin_service(car)
        _quick_service(car, dt_s)
    else:
        _accelerate_release(car, dt_s)
        _charge(car, dt_s)
        _exhaust_cylinder(car, car.retained_pa, dt_s)


@part
def step_graduated_valve(car: Air, dt_s: float) -> None:
    """Hold the cylinder in proportion to the reduction, both applying and releasing."""
    reduction_pa = car.reference_pa - car.pipe_pa
    if car.vent_lift > 0:
        _emergency(car, GRADUATED_CHOKE * dt_s)
        return
    if car.pipe_pa > car.aux_pa:
        _charge(car, dt_s)
    if car.mode == RELEASED:
        car.reference_pa -= reduction_pa * dt_s * (1.0 if reduction_pa < 0 else 0.02)
        _exhaust_cylinder(car, car.retained_pa, dt_s)
        if reduction_pa > 2 * GRADUATED_RELEASED_PA:
            car.mode = SERVICE
        return
    full_pa = (car.reference_pa * AUX_M3 - SWEPT_AIR) / (AUX_M3 + CYLINDER_M3)
    wanted_pa = min(GRADUATED_RATIO * reduction_pa, full_pa)
    if wanted_pa > car.cylinder_pa:
        across_pa = min(4 * (wanted_pa - car.cylinder_pa), car.aux_pa - car.cylinder_pa)
        _fill_from_aux(car, max(0.0, across_pa) * GRADUATED_CHOKE * dt_s)
    elif car.mode == SERVICE or car.pipe_pa > car.cylinder_pa:
        car.mode = SERVICE
        _exhaust_cylinder(car, wanted_pa, 4 * dt_s)
    if reduction_pa < GRADUATED_RELEASED_PA:
        car.mode = RELEASED


@part
def _begin_service(car: Air) -> None:
    car.mode = SERVICE
    car.bulb_air = QUICK_SERVICE_DROP_PA * car.pipe_m3
    car.quick_service_lift = 0.0
    car.accelerated_release_s = 0.0


@part
def _quick_service(car: Air, dt_s: float) -> None:
    """Take a little air from the pipe here, which hurries the reduction on to the next car."""
    if car.bulb_air > 0:
        car.quick_service_lift = min(1.0, car.quick_service_lift + QUICK_SERVICE_OPENS_PER_S * dt_s)
        drop_pa = car.quick_service_lift * QUICK_SERVICE_PA_PER_S * dt_s
        drop_pa = min(drop_pa, car.bulb_air * car.pipe_per_m3)
        car.bulb_air -= drop_pa * car.pipe_m3 + 1e-9
        exhaust_pipe(car, min(drop_pa, car.pipe_pa))
    elif car.cylinder_pa < LIMITING_VALVE_PA < car.pipe_pa:
        closing = (LIMITING_VALVE_PA - car.cylinder_pa) * (CYLINDER_M3 / LIMITING_VALVE_S)
        air = min((car.pipe_pa - car.cylinder_pa) * LIMITING_CHOKE, closing) * dt_s
        car.pipe_pa -= air * car.pipe_per_m3
        _fill(car, air)
    else:
        fall_pa = car.quick_action_pa - car.pipe_pa - ACCELERATED_FROM_PA
        if fall_pa > 0:
            exhaust_pipe(car, fall_pa * dt_s * (ACCELERATED_APPLICATION / QUICK_ACTION_S))


@part
def _service(car: Air, dt_s: float) -> None:
    """Feed the cylinder until the auxiliary reservoir is down to the pipe, then lap."""
    over_pa = car.aux_pa - car.pipe_pa
    if over_pa > 0 and car.bulb_air <= 0:
        choked_air = (car.aux_pa - car.cylinder_pa) * SERVICE_CHOKE * dt_s
        _fill_from_aux(car, max(0.0, min(choked_air, over_pa * AUX_M3 * 2 * dt_s)))
    elif over_pa < -RELEASE_PA:
        car.mode = RELEASED
        car.accelerated_release_s = ACCELERATED_RELEASE_S


@part
def _accelerate_release(car: Air, dt_s: float) -> None:
    """Give the pipe some of the emergency reservoir's air, which releases the next car."""
    if car.accelerated_release_s > 0:
        car.accelerated_release_s -= dt_s
        air = max(0.0, car.emergency_pa - car.pipe_pa) * ACCELERATED_RELEASE_CHOKE * dt_s
        air = min(air, ACCELERATED_RELEASE_PA_PER_S * car.pipe_m3 * dt_s)
        car.emergency_pa -= air * (1 / EMERGENCY_M3)
        car.pipe_pa += air * car.pipe_per_m3


@part
def _recover(car: Air, dt_s: float) -> None:
    """After an emergency, give cylinder and auxiliary air back to the pipe as it recharges."""
    if car.pipe_pa > car.aux_pa + RELEASE_PA:
        car.mode = RELEASED
        car.accelerated_release_s = ACCELERATED_RELEASE_S
    elif EMERGENCY_RELEASE_PA < car.pipe_pa < car.aux_pa - EMERGENCY_RELEASE_PA:
        air = (car.aux_pa - car.pipe_pa) * CHARGING_CHOKE * dt_s
        from_cylinder = min(car.cylinder_air, air * (CYLINDER_M3 / (AUX_M3 + CYLINDER_M3)))
        car.pipe_pa += air * car.pipe_per_m3
        car.aux_pa -= (air - from_cylinder) * (1 / AUX_M3)
        _fill(car, -from_cylinder)


@part
def _charge(car: Air, dt_s: float) -> None:
    to_aux = (car.pipe_pa - car.aux_pa) * CHARGING_CHOKE * dt_s
    to_emergency = max(0.0, car.aux_pa - car.emergency_pa) * EMERGENCY_CHARGING_CHOKE * dt_s
    car.pipe_pa -= to_aux * car.pipe_per_m3
    car.aux_pa += (to_aux - to_emergency) * (1 / AUX_M3)
    car.emergency_pa += to_emergency * (1 / EMERGENCY_M3)


@part
def _exhaust_cylinder(car: Air, down_to_pa: float, dt_s: float) -> None:
    if car.cylinder_pa > down_to_pa:
        above_pa = car.cylinder_pa - max(0.0, down_to_pa) + RETURN_SPRING_PA * 3
        air = min(car.cylinder_air, above_pa * CYLINDER_M3 * car.exhaust_per_s * dt_s)
        car.exhausted_air += air
        _fill(car, -air)


@part
def _emergency(car: Air, choke_m3: float) -> None:
    """Join both reservoirs to the cylinder."""
    if car.mode != EMERGENCY:
        car.mode = EMERGENCY
        car.exhausted_air += PILOT_SHARE * car.emergency_pa * EMERGENCY_M3
        car.emergency_pa *= 1 - PILOT_SHARE
    from_emergency = max(0.0, car.emergency_pa - car.cylinder_pa) * choke_m3 * 0.5
    to_aux = (car.emergency_pa - car.aux_pa) * choke_m3
    car.emergency_pa -= (from_emergency + to_aux) * (1 / EMERGENCY_M3)
    car.aux_pa += to_aux * (1 / AUX_M3)
    _fill(car, from_emergency)
    _fill_from_aux(car, (car.aux_pa - car.cylinder_pa) * choke_m3 * 0.5)


@part
def _fill_from_aux(car: Air, air: float) -> None:
    car.aux_pa -= air * (1 / AUX_M3)
    _fill(car, air)


@part
def _fill(car: Air, air: float) -> None:
    car.cylinder_air += air
    car.cylinder_pa = cylinder_pressure_pa(car.cylinder_air)
