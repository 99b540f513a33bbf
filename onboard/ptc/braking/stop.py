"""Integrates a stop, for a train as weak as the stated uncertainties allow."""

import numpy as np

from onboard.arrays import Floats
from onboard.kernels import Records, kernel, part
from onboard.ptc.braking.air import ER_PSI_PER_S, closing, step_air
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
    shoes = _shoes_over_time(models, sections, sensed, penalty_in_s, emergency_in_s)
    cut_in_s = 0.0 if sensed.penalty else min(penalty_in_s, emergency_in_s)
    unknowns = estimate.copy()
    steps = _roll(model, sensed, shoes, cut_in_s, grades, unknowns, path)
    if sigmas == 0:
        return steps
    nominal_ft = path[steps - 1, 0]
    gradient = np.zeros(OFFSET)
    for row in range(OFFSET):
        unknowns[row] += _NUDGES[row]
        steps = _roll(model, sensed, shoes, cut_in_s, grades, unknowns, path)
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
    steps = _roll(model, sensed, shoes, cut_in_s, grades, unknowns, path)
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
    last_change_s = emergency_in_s if emergency_in_s < NEVER_S else penalty_in_s
    for step in range(1, len(shoes)):
        t_s = step * STEP_S
        er_psi = sensed.er_psi
        if t_s > penalty_in_s and er_psi > sensed.penalty_psi:
            er_psi = max(sensed.penalty_psi, er_psi - ER_PSI_PER_S * (t_s - penalty_in_s))
        emergency_for_s = t_s if sensed.emergency else t_s - emergency_in_s
        cars_fps2 = step_air(model, sections, er_psi, emergency_for_s, STEP_S)
        # What has been bailed off stays off; only a further reduction adds to the cylinder.
        wanted_psi = 2.5 * (sensed.bp_psi - er_psi) + sensed.bc_psi
        wanted_psi = min(wanted_psi, 0.7 * sensed.regulating_psi)
        if emergency_for_s > 0:
            wanted_psi = 0.84 * sections[0].aux_psi
        if not sensed.bail and wanted_psi > lead_psi and t_s > min(penalty_in_s, emergency_in_s):
            lead_psi += (wanted_psi - lead_psi) * closing(STEP_S, LOCOMOTIVE_CYLINDER_S)
        remote_psi = min(lead_psi, REMOTE_PSI)
        shoes[step] = cars_fps2 + locomotive_shoes_fps2(model, lead_psi, remote_psi)
        waves_done = t_s > last_change_s + 10 + model.reach_ft / 400
        if waves_done and abs(shoes[step] - shoes[step - 1]) < 2e-4 * shoes[step]:
            return shoes[: step + 1]
    return shoes


@part
def _roll(
    model: Model,
    sensed: Sensed,
    shoes: Floats,
    cut_in_s: float,
    grades: Floats,
    unknowns: Floats,
    path: Floats,
) -> int:
    run_ft, speed_fps, heat = 0.0, max(unknowns[SPEED], 0.0), model.wheel_heat
    path[0, 0], path[0, 1] = run_ft, speed_fps
    last, change_fps2 = len(shoes) - 1, 0.0
    for step in range(1, LONGEST_STOP_STEPS):
        mid_fps = max(0.0, speed_fps + 0.5 * change_fps2 * STEP_S)
        at = min(max(step - 0.5 - unknowns[LAG] / STEP_S, 0.0), last - 1e-6)
        shoes_fps2 = shoes[int(at)] + (at - int(at)) * (shoes[int(at) + 1] - shoes[int(at)])
        braking_fps2 = unknowns[EFFICIENCY] * friction(mid_fps, heat) * shoes_fps2
        place_ft = sensed.place_ft + run_ft + 0.5 * speed_fps * STEP_S
        change_fps2 = (
            coasting_fps2(model, grades, place_ft, mid_fps) + unknowns[BIAS] - braking_fps2
        )
        change_fps2 += _effort_fps2(model, sensed, mid_fps, cut_in_s - (step - 1) * STEP_S)
        heat += model.heat_per_work * braking_fps2 * mid_fps * STEP_S
        if speed_fps + change_fps2 * STEP_S <= 0:
            path[step, 0] = run_ft + speed_fps**2 / max(-2 * change_fps2, 1e-9)
            path[step, 1] = 0.0
            return step + 1
        run_ft += (speed_fps + 0.5 * change_fps2 * STEP_S) * STEP_S
        speed_fps += change_fps2 * STEP_S
        path[step, 0], path[step, 1] = run_ft, speed_fps
    path[LONGEST_STOP_STEPS - 1, 0] += speed_fps * LONGEST_STOP_STEPS  # it may never stop
    return LONGEST_STOP_STEPS


@part
def _effort_fps2(model: Model, sensed: Sensed, speed_fps: float, cut_in_s: float) -> float:
    """Power is cut at the penalty. The lead holds its dynamic brake; remotes drop theirs."""
    uncut = min(max((cut_in_s + POWER_FALLS_S) / STEP_S, 0.0), 1.0)
    effort_klb = (max(sensed.effort_klb, 0.0) + sensed.remote_effort_klb) * uncut
    if sensed.effort_klb < 0:
        faded = min(1.0, speed_fps / max(min(sensed.speed_fps, model.dynamic_fade_fps), 0.1))
        effort_klb += sensed.effort_klb * faded
    elif uncut == 0:
        return 0.0
    # Above the speed that it was measured at, either kind of effort is limited by power.
    steady_fps = max(sensed.speed_fps, SLOWEST_POWER_FPS)
    return effort_klb * model.fps2_per_klb * steady_fps / max(speed_fps, steady_fps)
