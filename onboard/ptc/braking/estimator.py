"""Learns how this train really brakes: a Kalman filter on its speed."""

import numpy as np

from onboard.arrays import Floats
from onboard.kernels import Records, kernel, part
from onboard.ptc.braking.air import (
    PISTON_PSI,
    begin_air,
    believe_gauges,
    closing,
    step_air,
    watch_rear,
)
from onboard.ptc.braking.forces import coasting_fps2, friction, rolling_fps2
from onboard.ptc.braking.layout import (
    BIAS,
    EFFICIENCY,
    LAG,
    OFFSET,
    SPEED,
    UNKNOWNS,
    Model,
    Section,
    Sensed,
)

REMOTE_PSI = 45.0  # CP 7.8
NOMINAL_EFFICIENCY = 0.99  # one brake in a hundred is cut out and not reported
GRADE_SIGMA = 0.0003
ROLLING_SIGMA = 0.15
EFFORT_SIGMA = 0.04  # the weight that the effort acts on is uncertain
OFFSET_SIGMA_PSI = 0.7  # of the cylinder pressure in a partial application
EFFICIENCY_FORGETS_S = 86_400.0
BIAS_FORGETS_S = 600.0
SHOE_NOISE = 0.02
SLOWEST_LEARNING_FPS = 3.0
LONGEST_GAP_S = 5.0
WILD_SIGMAS = 5.0
WHEEL_COOLS_S = 1100.0
EFFORT_TREND_S = 0.5  # smooths the whole klb in which effort is reported


@kernel
def observe(
    models: Records[Model],
    sections: Records[Section],
    estimate: Floats,
    covariance: Floats,
    grades: Floats,
    readings: Records[Sensed],
    dt_s: float,
) -> None:
    """Bring the model of the brakes, and what is believed of them, up to this reading."""
    model, sensed = models[0], readings[0]
    effort_fps2 = (sensed.effort_klb + sensed.remote_effort_klb) * model.fps2_per_klb
    if not model.begun:
        begin_air(model, sections, sensed)
        _begin_belief(model, estimate, covariance, sensed, effort_fps2)
        model.effort_fps2 = effort_fps2
    was_braking = model.braking
    # The caller reads the gauges as an emergency begins, so a new one is only an instant old.
    cars_fps2 = step_air(model, sections, sensed.er_psi, 1e-3 * sensed.emergency, dt_s)
    believe_gauges(model, sections, sensed, dt_s)
    watch_rear(model, sensed, min(dt_s, LONGEST_GAP_S))
    remote_psi = REMOTE_PSI if sensed.penalty or sensed.emergency else sensed.bc_psi
    remote_psi *= not sensed.remotes_unlinked
    shoes_fps2 = cars_fps2 + locomotive_shoes_fps2(model, sensed.bc_psi, remote_psi)
    if was_braking != model.braking:
        _forget(estimate, covariance, OFFSET, 0.0, OFFSET_SIGMA_PSI, 1.0)
        _forget(estimate, covariance, LAG, 0.0, model.lag_sigma_s, 1.0)
    if dt_s > LONGEST_GAP_S:  # too long a gap to learn from; keep only what is known of the brakes
        _forget(estimate, covariance, SPEED, sensed.speed_fps, model.slack_sigma_fps, 1.0)
        _forget(estimate, covariance, BIAS, 0.0, _bias_sigma_fps2(model, sensed, effort_fps2), 1.0)
        share = min(1.0, dt_s / EFFICIENCY_FORGETS_S)
        _forget(estimate, covariance, EFFICIENCY, NOMINAL_EFFICIENCY, model.efficiency_sigma, share)
    elif model.begun and dt_s > 0:
        _learn(model, sections, estimate, covariance, grades, sensed, shoes_fps2, effort_fps2, dt_s)
    unforeseen_fps2 = effort_fps2 - model.effort_fps2 - model.effort_rise_fps3 * dt_s
    model.effort_rise_fps3 += unforeseen_fps2 / max(dt_s, EFFORT_TREND_S)
    model.wheel_heat -= model.wheel_heat * closing(dt_s, WHEEL_COOLS_S)
    model.begun, model.shoes_fps2, model.effort_fps2 = True, shoes_fps2, effort_fps2


@part
def locomotive_shoes_fps2(model: Model, lead_psi: float, remote_psi: float) -> float:
    lead_fps2 = model.lead_shoe_fps2_per_psi * max(0.0, lead_psi - PISTON_PSI)
    return lead_fps2 + model.remote_shoe_fps2_per_psi * max(0.0, remote_psi - PISTON_PSI)


@part
def _begin_belief(
    model: Model, estimate: Floats, covariance: Floats, sensed: Sensed, effort_fps2: float
) -> None:
    _forget(estimate, covariance, SPEED, sensed.speed_fps, model.slack_sigma_fps, 1.0)
    _forget(estimate, covariance, EFFICIENCY, NOMINAL_EFFICIENCY, model.efficiency_sigma, 1.0)
    _forget(estimate, covariance, BIAS, 0.0, _bias_sigma_fps2(model, sensed, effort_fps2), 1.0)
    _forget(estimate, covariance, LAG, 0.0, model.lag_sigma_s, 1.0)
    _forget(estimate, covariance, OFFSET, 0.0, OFFSET_SIGMA_PSI, 1.0)


@part
def _bias_sigma_fps2(model: Model, sensed: Sensed, effort_fps2: float) -> float:
    rolling = ROLLING_SIGMA * rolling_fps2(model, sensed.speed_fps)
    grade, effort = GRADE_SIGMA * model.gravity_fps2, EFFORT_SIGMA * effort_fps2
    return float(np.sqrt(rolling * rolling + grade * grade + effort * effort))


@part
def _forget(
    estimate: Floats, covariance: Floats, row: int, usual: float, sigma: float, share: float
) -> None:
    """Let one unknown drift `share` of the way back to what is assumed without evidence."""
    kept = 1 - share
    estimate[row] = usual + kept * (estimate[row] - usual)
    for other in range(UNKNOWNS):
        covariance[row, other] *= kept
        covariance[other, row] *= kept
    covariance[row, row] += (1 - kept * kept) * sigma * sigma


@part
def _learn(
    model: Model,
    sections: Records[Section],
    estimate: Floats,
    covariance: Floats,
    grades: Floats,
    sensed: Sensed,
    shoes_fps2: float,
    effort_fps2: float,
    dt_s: float,
) -> None:
    """dv/dt = coasting + effort + bias − efficiency·μ·(shoes − lag·d(shoes)/dt + offset·k)."""
    speed_fps = 0.5 * (estimate[SPEED] + sensed.speed_fps)
    grip = friction(speed_fps, model.wheel_heat)
    per_psi = 0.0
    if model.braking and not model.emergency and sensed.er_psi > sensed.penalty_psi + 1:
        for section in sections:
            per_psi += section.shoe_fps2_per_psi * (section.cylinder_psi > PISTON_PSI)
    rise_fps2 = shoes_fps2 - model.shoes_fps2
    mean_fps2 = shoes_fps2 - 0.5 * rise_fps2
    braked_fps = grip * (
        (mean_fps2 + estimate[OFFSET] * per_psi) * dt_s - estimate[LAG] * rise_fps2
    )
    slope = np.zeros(UNKNOWNS)
    slope[SPEED], slope[EFFICIENCY], slope[BIAS] = 1.0, -braked_fps, dt_s
    slope[LAG] = estimate[EFFICIENCY] * grip * rise_fps2
    slope[OFFSET] = -estimate[EFFICIENCY] * grip * per_psi * dt_s
    free_fps2 = coasting_fps2(model, grades, sensed.place_ft - 0.5 * speed_fps * dt_s, speed_fps)
    free_fps2 += 0.5 * (effort_fps2 + model.effort_fps2) + estimate[BIAS]
    estimate[SPEED] += free_fps2 * dt_s - estimate[EFFICIENCY] * braked_fps
    _spread(covariance, slope)
    effort_change = effort_fps2 - model.effort_fps2
    covariance[SPEED, SPEED] += (SHOE_NOISE * grip * mean_fps2) ** 2 * dt_s * 10
    # A changing force adds the same doubt each second, however often it is read.
    changes = (0.3 * effort_change * max(dt_s, 1.0)) ** 2 + (0.5 * grip * rise_fps2) ** 2
    covariance[SPEED, SPEED] += changes / min(dt_s, 1.0)
    covariance[BIAS, BIAS] += EFFORT_SIGMA**2 * abs(effort_fps2**2 - model.effort_fps2**2)
    if sensed.speed_fps < SLOWEST_LEARNING_FPS or sensed.slipping or model.rear_dry:
        _forget(estimate, covariance, SPEED, sensed.speed_fps, model.slack_sigma_fps, 1.0)
    else:
        _correct(model, estimate, covariance, sensed.speed_fps, dt_s)
    sigma = model.efficiency_sigma
    _forget(
        estimate, covariance, EFFICIENCY, NOMINAL_EFFICIENCY, sigma, dt_s / EFFICIENCY_FORGETS_S
    )
    sigma = _bias_sigma_fps2(model, sensed, effort_fps2)
    _forget(estimate, covariance, BIAS, 0.0, sigma, dt_s / BIAS_FORGETS_S)
    model.wheel_heat += model.heat_per_work * grip * mean_fps2 * speed_fps * dt_s


@part
def _spread(covariance: Floats, slope: Floats) -> None:
    """F·P·Fᵀ, where F is the identity but for the speed's row, which is `slope`."""
    row = np.zeros(UNKNOWNS)
    variance = 0.0
    for one in range(UNKNOWNS):
        for other in range(UNKNOWNS):
            row[one] += slope[other] * covariance[other, one]
        variance += row[one] * slope[one]
    for one in range(UNKNOWNS):
        covariance[SPEED, one] = covariance[one, SPEED] = row[one]
    covariance[SPEED, SPEED] = variance


@part
def _correct(
    model: Model, estimate: Floats, covariance: Floats, speed_fps: float, dt_s: float
) -> None:
    surprise_fps = speed_fps - estimate[SPEED]
    variance = covariance[SPEED, SPEED] + model.slack_sigma_fps**2 / min(dt_s, 1.0)
    if surprise_fps**2 > WILD_SIGMAS**2 * variance:  # a slack run-in, or a force that we lack
        covariance[SPEED, SPEED] += 0.25 * surprise_fps**2
        variance += 0.25 * surprise_fps**2
    row = covariance[SPEED].copy()
    for one in range(UNKNOWNS):
        estimate[one] += row[one] * surprise_fps / variance
        for other in range(UNKNOWNS):
            covariance[one, other] -= row[one] * row[other] / variance
    estimate[EFFICIENCY] = min(max(estimate[EFFICIENCY], 0.1), 1 + 3 * model.efficiency_sigma)
