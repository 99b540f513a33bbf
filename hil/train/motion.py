"""Each vehicle as a mass on its own grade, joined to the next by draft gear with slack."""

from hil.train.control_valve import RETURN_SPRING_PA
from hil.train.layout import Air, Body, Segment, WholeTrain
from onboard.kernels import Records, part
from onboard.units import GRAVITY_MPS2, M_PER_IN, MPS_PER_MPH

HALF_SLACK_M = 0.5 * M_PER_IN
GEAR_N_PER_M = 1.2e7
GEAR_RECOIL = 0.35  # a friction gear gives back only this share of its force
KNUCKLE_YIELDS_S = 0.6
UNLOADS_S = 5.0  # the weakest knuckle goes first, and spares the rest while the train unloads

FRICTION_AT_SPEED = 0.29
FRICTION_GAIN_AT_REST = 0.17
FRICTION_KNEE_MPS = 18 * MPS_PER_MPH
SLIDING_LIMIT = 0.20  # of the vehicle's weight
FADE_RISE_K = 620.0  # the wheel's rise at which half the friction is gone
WHEEL_COOLING_S = 2400.0
WHEEL_COOLING_MPS = 9.0
ICE_FORMS_S = 1200.0
ICE_LIMIT = 0.6
ICE_MELTS_J = 3.0e7


@part
def shoe_friction(speed_mps: float, wheel_rise_k: float) -> float:
    """A composition shoe grips better as it slows, and fades as the wheel heats."""
    hot = wheel_rise_k * (1 / FADE_RISE_K)
    knee_mps = FRICTION_KNEE_MPS + speed_mps
    cold = FRICTION_AT_SPEED * knee_mps + FRICTION_GAIN_AT_REST * FRICTION_KNEE_MPS
    return cold / (knee_mps * (1 + hot * hot * hot * hot))


@part
def gather_forces(
    body: Body, own: Air, track: Records[Segment], reverser: int, whole: WholeTrain, dt_s: float
) -> None:
    """The forces that change slowly: grade, curve, resistance, shoes and the motors."""
    ground = _segment_under(body, track)
    speed_mps = abs(body.speed_mps)
    weight_n = body.mass_kg * GRAVITY_MPS2
    shoe_n = max(body.shoe_n_per_pa * (own.cylinder_pa - RETURN_SPRING_PA), body.hand_brake_n)
    brake_n = 0.0
    if shoe_n > 0:
        grip = shoe_friction(speed_mps, body.wheel_rise_k) * whole.shoe_friction * (1 - body.ice)
        brake_n = min(shoe_n * grip, SLIDING_LIMIT * weight_n)
        body.wheel_rise_k += brake_n * speed_mps * dt_s / body.wheel_j_per_k
        body.ice = max(0.0, body.ice - brake_n * speed_mps * dt_s * (1 / ICE_MELTS_J))
    elif whole.snowing and speed_mps > 0:
        body.ice += (ICE_LIMIT - body.ice) * dt_s * (1 / ICE_FORMS_S)
    cooling = 1 + speed_mps * (1 / WHEEL_COOLING_MPS)
    body.wheel_rise_k -= body.wheel_rise_k * cooling * dt_s * (1 / WHEEL_COOLING_S)
    resistance_n = body.rolling_n + speed_mps * (
        body.flange_ns_per_m + speed_mps * body.wind_ns2_per_m2
    )
    body.push_n = reverser * max(body.effort_n, 0.0) - weight_n * ground.grade
    body.drag_n = brake_n + resistance_n + weight_n * ground.curve_drag - min(body.effort_n, 0.0)


@part
def strain_knuckles(bodies: Records[Body], whole: WholeTrain, dt_s: float) -> None:
    """A knuckle's strength is for a continuous pull (CP 10.2); it outlasts a shorter blow."""
    whole.unloading_s -= dt_s
    for body in bodies:
        body.sustained_n += (body.coupler_n - body.sustained_n) * dt_s * (1 / KNUCKLE_YIELDS_S)
        if body.sustained_n > body.knuckle_n and whole.unloading_s <= 0 and not body.parted:
            body.parted = True
            whole.broken_knuckles += 1
            whole.unloading_s = UNLOADS_S


@part
def _segment_under(body: Body, track: Records[Segment]) -> Segment:
    place_m = body.travel_m - body.behind_m
    while place_m > track[body.segment].end_m:
        body.segment += 1
    while body.segment > 0 and place_m < track[body.segment - 1].end_m:
        body.segment -= 1
    return track[body.segment]


@part
def step_motion(bodies: Records[Body], whole: WholeTrain, dt_s: float) -> None:
    """m·dv/dt = push + the two couplers − drag, where drag can stop a vehicle but not move it."""
    last = len(bodies) - 1
    ahead_n = most_n = least_n = 0.0
    for index in range(last + 1):
        body = bodies[index]
        behind_n = 0.0
        if index < last:
            behind_n = _coupler_n(body, bodies[index + 1], dt_s)
            most_n, least_n = max(most_n, behind_n), min(least_n, behind_n)
        free_mps = body.speed_mps + (body.push_n + ahead_n - behind_n) * dt_s * body.per_kg
        held_mps = body.drag_n * dt_s * body.per_kg
        body.speed_mps = free_mps - min(max(free_mps, -held_mps), held_mps)
        body.travel_m += body.speed_mps * dt_s
        ahead_n = behind_n
    whole.max_draft_n = max(whole.max_draft_n, most_n)
    whole.max_buff_n = max(whole.max_buff_n, -least_n)


@part
def _coupler_n(body: Body, behind: Body, dt_s: float) -> float:
    """Nothing within the slack; then a friction gear, stiff between loading and recoil."""
    stretch_m = body.travel_m - behind.travel_m
    gear_m = stretch_m - min(max(stretch_m, -HALF_SLACK_M), HALF_SLACK_M)
    if gear_m == 0 or (body.parted and gear_m > 0):
        body.coupler_n = 0.0
        return 0.0
    opening_mps = body.speed_mps - behind.speed_mps
    loading_n = gear_m * GEAR_N_PER_M
    recoil_n = GEAR_RECOIL * loading_n
    stuck_n = body.coupler_n + body.stiffness_n_per_m * opening_mps * dt_s
    body.coupler_n = min(max(stuck_n, min(loading_n, recoil_n)), max(loading_n, recoil_n))
    return body.coupler_n + body.damping_ns_per_m * opening_mps
