"""Integrates a stop, for a train as weak as the stated uncertainties allow."""

import numpy as np

from onboard.arrays import Floats
from onboard.kernels import Records, kernel, part
from onboard.ptc.braking.air import EMERGENCY_FPS, ER_PSI_PER_S, SERVICE_FPS, closing, step_air
from onboard.ptc.braking.estimator import REMOTE_PSI, locomotive_shoes_fps2
from onboard.ptc.braking.forces import coasting_fps2, friction
from onboard.ptc.braking.layout import BIAS, EFFICIENCY, LAG, OFFSET, SPEED, Model, Section, Sensed

STEP_S = 1.0
LONGEST_STOP_STEPS = 900
NEVER_S = 1e6

SPEED_SIGMA_FPS = 0.3  # the tachometer's own error, which no filter can see
POWER_FALLS_S = 1.0
LOCOMOTIVE_CYLINDER_S = 2.0
SLOWEST_POWER_FPS = 15.0
POWER_BUILDS_S = 3.0  # how long a rising effort is taken to go on rising
UNLINKED_NOTICES_S = 5.0  # after the wave reaches it, until a remote senses the flow
UNLINKED_IDLES_S = 24.0  # eight notches, at one in 3 s
RELEASING_FPS2 = 1e-4  # a smaller fall of the shoe force in a step is no release
SLACK_SIGMAS = 2.0  # slack does not put a locomotive further ahead of its train's speed

_NUDGES = (0.5, -0.02, 0.005, 0.5)  # of each unknown but the offset, toward a longer stop


@kernel
def predict(
    models: Records[Model],
    sections: Records[Section],
    estimate: Floats,
    covariance: Floats,
    grades: Floats,
    readings: Records[Sensed],
    penalty_in_s: float,
    emergency_in_s: float,
    sigmas: float,
    path: Floats,
) -> int:
    """Fill `path` with the distance and speed at each step. Returns how many steps there are.

    The unknowns are set to their likeliest values among those that lie `sigmas` standard
    deviations toward a longer stop: x + z·C·g/√(gᵀ·C·g), where g is the stop's gradient.
    """
    model, sensed = models[0], readings[0]
    if model.rear_overdue_s > 0:  # the service brake is not counted on, so an emergency follows
        emergency_in_s = min(emergency_in_s, penalty_in_s + STEP_S)
    shoes = _shoes_over_time(models, sections, sensed, penalty_in_s, emergency_in_s)
    cut_in_s = 0.0 if sensed.penalty else min(penalty_in_s, emergency_in_s)
    vented_in_s = 0.0 if sensed.emergency else emergency_in_s
    pulls = _pulls_over_time(model, sensed, cut_in_s, vented_in_s)
    estimate = estimate.copy()
    estimate[SPEED] = max(estimate[SPEED], sensed.speed_fps - SLACK_SIGMAS * model.slack_sigma_fps)
    unknowns = estimate.copy()
    steps = _roll(model, sensed, shoes, pulls, cut_in_s, grades, unknowns, path)
    if sigmas == 0:
        return steps
    nominal_ft = path[steps - 1, 0]
    gradient = np.zeros(OFFSET)
    for row in range(OFFSET):
        unknowns[row] += _NUDGES[row]
        steps = _roll(model, sensed, shoes, pulls, cut_in_s, grades, unknowns, path)
        gradient[row] = (path[steps - 1, 0] - nominal_ft) / _NUDGES[row]
        unknowns[row] = estimate[row]
    pull = np.zeros(OFFSET)
    pull[SPEED] = SPEED_SIGMA_FPS**2 * gradient[SPEED]
    variance_ft2 = sensed.place_sigma_ft**2 + 1.0
    for row in range(OFFSET):
        for other in range(OFFSET):
            pull[row] += covariance[row, other] * gradient[other]
        variance_ft2 += pull[row] * gradient[row]
    scale = sigmas / np.sqrt(variance_ft2)
    for row in range(OFFSET):
        unknowns[row] += scale * pull[row]
    steps = _roll(model, sensed, shoes, pulls, cut_in_s, grades, unknowns, path)
    for step in range(steps):
        path[step, 0] += scale * sensed.place_sigma_ft**2 + model.slack_ft
    return steps


@part
def _shoes_over_time(
    models: Records[Model],
    sections: Records[Section],
    sensed: Sensed,
    penalty_in_s: float,
    emergency_in_s: float,
) -> Floats:
    """The shoe force at each step until it is steady. Motion has no effect on it."""
    model, sections = models.copy()[0], sections.copy()
    shoes = np.empty(LONGEST_STOP_STEPS + 1)
    shoes[0] = model.shoes_fps2
    lead_psi = sensed.bc_psi
    blocked = model.rear_overdue_s > 0
    if blocked:
        shoes[0] = locomotive_shoes_fps2(model, lead_psi, 0.0)
    last_change_s = emergency_in_s if emergency_in_s < NEVER_S else penalty_in_s
    for step in range(1, len(shoes)):
        t_s = step * STEP_S
        er_psi = sensed.er_psi
        if t_s > penalty_in_s and er_psi > sensed.penalty_psi:
            er_psi = max(sensed.penalty_psi, er_psi - ER_PSI_PER_S * (t_s - penalty_in_s))
        emergency_for_s = t_s if sensed.emergency else t_s - emergency_in_s
        if blocked and not model.emergency:
            for section in sections:
                section.cylinder_psi = 0.0
        cars_fps2 = step_air(model, sections, er_psi, emergency_for_s, STEP_S)
        cars_fps2 *= model.emergency or not blocked
        # What has been bailed off stays off; only a further reduction adds to the cylinder.
        wanted_psi = 2.5 * (sensed.bp_psi - er_psi) + sensed.bc_psi
        wanted_psi = min(wanted_psi, 0.7 * sensed.regulating_psi)
        if emergency_for_s > 0:
            wanted_psi = 0.84 * sections[0].aux_psi
        if wanted_psi > lead_psi and t_s > min(penalty_in_s, emergency_in_s):
            lead_psi += (wanted_psi - lead_psi) * closing(STEP_S, LOCOMOTIVE_CYLINDER_S)
        remote_psi = min(lead_psi, REMOTE_PSI) * (not sensed.remotes_unlinked)
        shoes[step] = cars_fps2 + locomotive_shoes_fps2(model, lead_psi, remote_psi)
        waves_done = t_s > last_change_s + 10 + model.reach_ft / 400
        if waves_done and abs(shoes[step] - shoes[step - 1]) < 2e-4 * shoes[step]:
            return shoes[: step + 1]
    return shoes


@part
def _pulls_over_time(model: Model, sensed: Sensed, cut_in_s: float, vented_in_s: float) -> Floats:
    """The tractive effort at each step until there is none, at the present speed.

    Power is cut at the penalty. An unlinked remote idles down once it senses the application, or
    is cut by an emergency; it is taken to be at the rear.
    """
    cut_s = cut_in_s + POWER_FALLS_S
    idled_s = remote_cut_s = cut_s
    if sensed.remotes_unlinked:
        idled_s += model.length_ft / SERVICE_FPS + UNLINKED_NOTICES_S + UNLINKED_IDLES_S
        remote_cut_s = min(idled_s, vented_in_s + model.length_ft / EMERGENCY_FPS + POWER_FALLS_S)
    pulls = np.empty(int(min(max(cut_s, remote_cut_s) / STEP_S + 1, LONGEST_STOP_STEPS)))
    for step in range(len(pulls)):
        t_s = step * STEP_S
        lead_fps2 = max(sensed.effort_klb, 0.0) * model.fps2_per_klb
        building_s = min(t_s + 0.5 * STEP_S, cut_in_s, POWER_BUILDS_S)
        lead_fps2 += max(model.effort_rise_fps3, 0.0) * building_s * (sensed.effort_klb > 0)
        remote_fps2 = max(sensed.remote_effort_klb, 0.0) * model.fps2_per_klb
        if sensed.remotes_unlinked:
            remote_fps2 *= min((idled_s - t_s) / UNLINKED_IDLES_S, 1.0)
        pulls[step] = lead_fps2 * _share_of_step(cut_s - t_s)
        pulls[step] += remote_fps2 * _share_of_step(remote_cut_s - t_s)
    return pulls


@part
def _share_of_step(lasts_s: float) -> float:
    return min(max(lasts_s / STEP_S, 0.0), 1.0)


@part
def _roll(
    model: Model,
    sensed: Sensed,
    shoes: Floats,
    pulls: Floats,
    cut_in_s: float,
    grades: Floats,
    unknowns: Floats,
    path: Floats,
) -> int:
    run_ft, speed_fps, heat = 0.0, max(unknowns[SPEED], 0.0), model.wheel_heat
    path[0, 0], path[0, 1] = run_ft, speed_fps
    last, change_fps2 = len(shoes) - 1, 0.0
    weakest = last  # a stop is not final before this step: the brakes are still releasing
    while weakest > 0 and shoes[weakest] >= shoes[weakest - 1] - RELEASING_FPS2:
        weakest -= 1
    steady_fps = max(sensed.speed_fps, SLOWEST_POWER_FPS)
    for step in range(1, LONGEST_STOP_STEPS):
        mid_fps = max(0.0, speed_fps + 0.5 * change_fps2 * STEP_S)
        at = min(max(step - 0.5 - unknowns[LAG] / STEP_S, 0.0), last - 1e-6)
        shoes_fps2 = shoes[int(at)] + (at - int(at)) * (shoes[int(at) + 1] - shoes[int(at)])
        braking_fps2 = unknowns[EFFICIENCY] * friction(mid_fps, heat) * shoes_fps2
        place_ft = sensed.place_ft + run_ft + 0.5 * speed_fps * STEP_S
        change_fps2 = (
            coasting_fps2(model, grades, place_ft, mid_fps) + unknowns[BIAS] - braking_fps2
        )
        change_fps2 += _dynamic_fps2(model, sensed, mid_fps, cut_in_s - (step - 1) * STEP_S)
        if step <= len(pulls):  # at constant power
            change_fps2 += pulls[step - 1] * steady_fps / max(mid_fps, SLOWEST_POWER_FPS)
        heat += model.heat_per_work * braking_fps2 * mid_fps * STEP_S
        if speed_fps + change_fps2 * STEP_S <= 0:
            run_ft += speed_fps**2 / max(-2 * change_fps2, 1e-9)
            speed_fps = 0.0
        else:
            run_ft += (speed_fps + 0.5 * change_fps2 * STEP_S) * STEP_S
            speed_fps += change_fps2 * STEP_S
        path[step, 0], path[step, 1] = run_ft, speed_fps
        if speed_fps == 0 and at >= weakest - 1e-3:
            return step + 1
    path[LONGEST_STOP_STEPS - 1, 0] += speed_fps * LONGEST_STOP_STEPS  # it may never stop
    return LONGEST_STOP_STEPS


@part
def _dynamic_fps2(model: Model, sensed: Sensed, speed_fps: float, cut_in_s: float) -> float:
    """The lead holds its dynamic brake through a penalty; remotes drop theirs."""
    effort_klb = min(sensed.remote_effort_klb, 0.0) * _share_of_step(cut_in_s + POWER_FALLS_S)
    if sensed.effort_klb < 0:
        faded = min(1.0, speed_fps / max(min(sensed.speed_fps, model.dynamic_fade_fps), 0.1))
        effort_klb += sensed.effort_klb * faded
    elif effort_klb == 0:
        return 0.0
    # Above the speed that it was measured at, it is limited by power.
    steady_fps = max(sensed.speed_fps, SLOWEST_POWER_FPS)
    return effort_klb * model.fps2_per_klb * steady_fps / max(speed_fps, steady_fps)
