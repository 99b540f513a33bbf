"""How cylinder pressure follows the equalizing reservoir, section by section."""

from onboard.kernels import Records, part
from onboard.ptc.braking.layout import Model, Section, Sensed

SERVICE_FPS, RELEASE_FPS, EMERGENCY_FPS = 510.0, 480.0, 940.0
ER_PSI_PER_S = 3.0
HANDLE_MOVED_PSI, STEADY_PSI = 2.0, 0.3
APPLY_DELAY_S = 1.6
CYLINDER_S, LIMITING_S, EMERGENCY_S, RELEASE_S = 1.8, 5.0, 3.9, 7.5
OVERRUNS_FROM_PSI = 7.3
PISTON_PSI = 3.0
MINIMUM_CYLINDER_PSI = 10.0
QUICK_SERVICE_PSI = 5.0
EOT_DOUBT_PSI = 5.0  # its accuracy, and the change that it may not have reported yet
REAR_ANSWERS_PSI = 3.0  # more than a leak takes while the wave travels
REAR_BEHIND_PSI = 8.0  # a rear this far above the equalizing reservoir has yet to answer
# Standing applications of simulated trains of 5 to 180 cars all show at the rear sooner than this.
REAR_ANSWERS_FPS, REAR_ANSWERS_S = 400.0, 6.0
EMERGENCY_NEEDS_PSI = 40.0  # a pipe lower than this cannot carry one
# Fits to the charging of simulated cars, and to the most leakage that passes a brake test.
CHARGING_CFM_PER_PSI, LEAKS_CFM = 0.1, 0.2  # each of one car
PIPE_FILLS_S = 10.0


@part
def closing(dt_s: float, time_constant_s: float) -> float:
    """The share of a gap that a first-order lag closes in one step."""
    return min(1.0, dt_s / (time_constant_s + 0.5 * dt_s))


@part
def leak_gradient_psi(model: Model) -> float:
    return model.reach_ft * model.leak_cfm * (1.0e-6 * model.leak_cfm + 8e-6)


@part
def begin_air(model: Model, sections: Records[Section], sensed: Sensed) -> None:
    """Take the brakes as settled at what the gauges show."""
    reduced = sensed.er_psi < sensed.regulating_psi - HANDLE_MOVED_PSI
    charged = sensed.bp_psi >= sensed.penalty_psi - HANDLE_MOVED_PSI
    model.braking = reduced and charged
    model.released_s, model.rear_dry = PIPE_FILLS_S, _rear_is_dry(model, sensed)
    model.turning_psi, model.leak_cfm = sensed.er_psi, min(sensed.flow_cfm, 60.0)
    head_psi = sensed.regulating_psi if model.braking else sensed.bp_psi
    for section in sections:
        gradient_psi = section.gradient_share * leak_gradient_psi(model)
        overrun_psi = section.overrun_psi * (head_psi - sensed.bp_psi > OVERRUNS_FROM_PSI)
        section.aux_psi = section.reserve_psi = max(0.0, head_psi - gradient_psi)
        section.pipe_psi = max(0.0, sensed.bp_psi - gradient_psi - overrun_psi)
        section.applied = model.braking
        section.cylinder_psi = _service_psi(section, model.graduated) if model.braking else 0.0


@part
def believe_gauges(model: Model, sections: Records[Section], sensed: Sensed, dt_s: float) -> None:
    """No reservoir charges above the pipe, and the least flow seen is the leakage."""
    if model.braking or sensed.er_psi < model.turning_psi - STEADY_PSI:
        model.released_s = 0.0
        return
    model.released_s += dt_s
    model.rear_dry = _rear_is_dry(model, sensed)
    model.leak_cfm = min(model.leak_cfm + 0.02 * dt_s, sensed.flow_cfm, 60.0)
    rear_psi = sensed.bp_psi if sensed.rear_psi < 0 else sensed.rear_psi + EOT_DOUBT_PSI
    if model.rear_dry:  # no car is counted on, and it may be only that the device is being moved
        rear_psi = sensed.bp_psi
    lacks_psi = _lacks_psi(model, sensed)
    for section in sections:
        pipe_psi = sensed.bp_psi - section.gradient_share * max(0.0, sensed.bp_psi - rear_psi)
        most_psi = max(0.0, pipe_psi - lacks_psi)
        if not section.applied and section.aux_psi > most_psi + HANDLE_MOVED_PSI:
            section.reserve_psi -= (section.aux_psi - most_psi) * model.switched
            section.aux_psi = most_psi


@part
def _rear_is_dry(model: Model, sensed: Sensed) -> bool:
    return model.switched and 0 <= sensed.rear_psi < EMERGENCY_NEEDS_PSI


@part
def _lacks_psi(model: Model, sensed: Sensed) -> float:
    """How far below the pipe a switched train's reservoirs must be, to draw this flow."""
    if not model.switched or model.released_s < PIPE_FILLS_S:
        return 0.0
    return max(0.0, sensed.flow_cfm / model.cars_per_valve - LEAKS_CFM) / CHARGING_CFM_PER_PSI


@part
def watch_rear(model: Model, sensed: Sensed, dt_s: float) -> None:
    """Time how long the rear has stood still while the head end asks it to fall."""
    asked = model.braking and sensed.rear_psi > sensed.er_psi + REAR_BEHIND_PSI
    if asked and sensed.rear_psi > model.rear_was_psi - REAR_ANSWERS_PSI:
        model.rear_was_psi = max(model.rear_was_psi, sensed.rear_psi)
        model.rear_overdue_s += dt_s
    else:
        model.rear_was_psi = sensed.rear_psi
        model.rear_overdue_s = -REAR_ANSWERS_S - model.reach_ft / REAR_ANSWERS_FPS


@part
def step_air(
    model: Model, sections: Records[Section], er_psi: float, emergency_for_s: float, dt_s: float
) -> float:
    """Returns the cars' shoe force over the train's mass."""
    _note_handle(model, sections, er_psi, emergency_for_s, dt_s)
    gradient_psi = leak_gradient_psi(model) * er_psi / 90
    shoes_fps2 = 0.0
    for section in sections:
        acting_s = min(max(dt_s - section.wait_s, 0.0), dt_s)
        section.wait_s -= dt_s
        if section.releasing:
            _exhaust(section, dt_s - acting_s - max(section.release_wait_s, 0.0))
            section.release_wait_s -= dt_s
            section.releasing = acting_s == 0
        pipe_psi = er_psi - section.gradient_share * gradient_psi
        if model.emergency:
            _emergency(section, acting_s)
        elif model.braking and (section.applied or section.aux_psi > pipe_psi + 1):
            _apply(section, pipe_psi, model.graduated, acting_s)
        else:
            _release(section, pipe_psi, acting_s)
        shoes_fps2 += section.shoe_fps2_per_psi * max(0.0, section.cylinder_psi - PISTON_PSI)
    return 0.0 if model.rear_dry else shoes_fps2


@part
def _note_handle(
    model: Model, sections: Records[Section], er_psi: float, emergency_for_s: float, dt_s: float
) -> None:
    """Start a wave down the train when an application or a release begins."""
    if emergency_for_s > 0:
        if not model.emergency:
            if not model.braking:
                _keep_release(sections)
            model.emergency = model.braking = True
            _start_wave(sections, EMERGENCY_FPS, dt_s - min(emergency_for_s, dt_s))
        model.turning_psi = 0.0
    elif model.braking:
        model.turning_psi = min(model.turning_psi, er_psi)
        if er_psi > model.turning_psi + HANDLE_MOVED_PSI:
            model.braking = model.emergency = False
            _start_wave(sections, RELEASE_FPS, 0.0)
    else:
        model.turning_psi = max(model.turning_psi, er_psi)
        if er_psi < model.turning_psi - HANDLE_MOVED_PSI:
            model.braking = True
            _keep_release(sections)
            began_s = (model.turning_psi - er_psi) / ER_PSI_PER_S
            _start_wave(sections, SERVICE_FPS, dt_s - began_s + APPLY_DELAY_S)


@part
def _keep_release(sections: Records[Section]) -> None:
    """A release runs on down the train, and empties each cylinder until the next wave comes."""
    for section in sections:
        if not section.releasing:
            section.releasing, section.release_wait_s = True, section.wait_s


@part
def _start_wave(sections: Records[Section], speed_fps: float, after_s: float) -> None:
    for section in sections:
        section.wait_s = after_s + section.from_valve_ft / speed_fps


@part
def _apply(section: Section, pipe_psi: float, graduated: bool, dt_s: float) -> None:
    if dt_s == 0:
        return
    if not section.applied:
        section.applied = True
        section.pipe_psi = section.aux_psi - (0.0 if graduated else QUICK_SERVICE_PSI)
    # The deeper the reduction the faster the pipe falls; a long one runs on a little past it.
    asked_psi = max(0.0, section.aux_psi - pipe_psi)
    overrun_psi = section.overrun_psi * (asked_psi > OVERRUNS_FROM_PSI)
    drop_psi = max(0.0, section.pipe_psi - pipe_psi + overrun_psi)
    rate = section.fall_psi_per_s * (0.17 + 0.0196 * asked_psi + 0.0058 * drop_psi)
    section.pipe_psi -= min(drop_psi, rate * dt_s)
    wanted_psi = _service_psi(section, graduated)
    if wanted_psi > section.cylinder_psi:
        lag_s = CYLINDER_S if wanted_psi > MINIMUM_CYLINDER_PSI else LIMITING_S
        section.cylinder_psi += (wanted_psi - section.cylinder_psi) * closing(dt_s, lag_s)


@part
def _service_psi(section: Section, graduated: bool) -> float:
    reduction_psi = section.aux_psi - section.pipe_psi
    equalized_psi = 0.742 * section.aux_psi - 2.3
    if graduated:
        return max(0.0, min(2.46 * reduction_psi, equalized_psi))
    return max(0.0, min(max(2.87 * reduction_psi - 8.2, MINIMUM_CYLINDER_PSI), equalized_psi))


@part
def _emergency(section: Section, dt_s: float) -> None:
    if dt_s > 0 and section.aux_psi > EMERGENCY_NEEDS_PSI:
        wanted_psi = 0.364 * section.aux_psi + 0.496 * section.reserve_psi - 1.2
        section.applied, section.pipe_psi = True, 0.0
        section.cylinder_psi += (wanted_psi - section.cylinder_psi) * closing(dt_s, EMERGENCY_S)


@part
def _exhaust(section: Section, dt_s: float) -> None:
    if dt_s <= 0:
        return
    if section.applied:
        section.applied = False
        if section.pipe_psi == 0:  # an emergency spends both reservoirs
            section.aux_psi = section.reserve_psi = 0.6 * section.cylinder_psi
        else:
            section.aux_psi = max(section.pipe_psi, section.cylinder_psi)
            section.reserve_psi -= 0.2 * max(0.0, section.reserve_psi - section.aux_psi)
    section.cylinder_psi -= section.cylinder_psi * closing(dt_s, RELEASE_S)


@part
def _release(section: Section, pipe_psi: float, dt_s: float) -> None:
    _exhaust(section, dt_s)
    both = section.aux_psi >= section.reserve_psi
    section.aux_psi += (pipe_psi - section.aux_psi) * closing(
        dt_s, section.recharge_s * (1 + 1.4 * both)
    )
    section.reserve_psi = max(section.reserve_psi, section.aux_psi)
