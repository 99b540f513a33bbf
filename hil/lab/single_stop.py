"""One stop on a constant grade, beside the onboard's prediction of it."""

from dataclasses import dataclass, field

from hil.files.consists.consist import Consist
from hil.files.consists.report import consist_report
from hil.lab import direct
from hil.train.conditions import Conditions
from hil.train.train import CYCLE_S, Train
from onboard.arrays import Floats
from onboard.ptc.braking.predictor import Predictor
from onboard.ptc.braking.stop import LONGEST_STOP_STEPS, NEVER_S
from onboard.ptc.enforcement import SAFE_SIGMAS, Enforcement
from onboard.rules.profile import rules_of
from onboard.track.profile import Profile
from onboard.units import PA_PER_PSI

GIVE_UP_S = 1200.0
RUNAWAY_MPH = 160.0
SAMPLE_CYCLES = 10


@dataclass
class Stop:
    predicted_ft: float | None  # with PTC's margin; None if it expects no stop
    stopped: bool = False
    distance_ft: float = 0.0
    time_s: float = 0.0
    max_buff_klb: float = 0.0
    max_draft_klb: float = 0.0
    broken_knuckles: int = 0
    speeds: list[tuple[float, float]] = field(default_factory=list)  # feet run, mph
    pipe_psi: list[tuple[float, Floats]] = field(default_factory=list)  # seconds, each vehicle


def single_stop(
    consist: Consist,
    conditions: Conditions,
    grade_percent: float,
    emergency: bool,
    *,
    bail: bool = False,
    head_end_only: bool = False,
) -> Stop:
    """From a steady, charged start. The prediction is of PTC's own stop, whatever the options.

    With `head_end_only`, the emergency's radio order reaches neither the rear nor any remote.
    """
    profile = Profile.constant(grade_percent)
    train = Train(consist, conditions, profile)
    stop = Stop(_predicted_ft(train, profile, emergency))
    train.drive.bail = bail
    if emergency:
        direct.emergency(train, from_both_ends=not head_end_only)
        train.groups["linked"][1:] = not head_end_only
    else:
        direct.full_service(train)
    for cycle in range(round(GIVE_UP_S / CYCLE_S)):
        read, stop.stopped = train.gauges, direct.stopped(train)
        stop.time_s, stop.distance_ft = cycle * CYCLE_S, max(stop.distance_ft, read.forward_ft)
        stop.max_buff_klb = max(stop.max_buff_klb, read.max_buff_klb)
        stop.max_draft_klb = max(stop.max_draft_klb, read.max_draft_klb)
        if cycle % SAMPLE_CYCLES == 0 or stop.stopped:
            stop.speeds.append((read.forward_ft, read.speed_mph))
            stop.pipe_psi.append((stop.time_s, train.air["pipe_pa"] / PA_PER_PSI))
        if stop.stopped or abs(read.speed_mph) > RUNAWAY_MPH:
            break
        train.advance()
    stop.broken_knuckles = train.gauges.broken_knuckles
    return stop


def _predicted_ft(train: Train, profile: Profile, emergency: bool) -> float | None:
    report = consist_report(train.consist)
    predictor = Predictor(report.blocks, report.train_type, profile)
    predictor.observe(0.0, direct.sensed_on(train), 1)
    if len(predictor.path(0.0, 0.0 if emergency else NEVER_S)) == LONGEST_STOP_STEPS:
        return None
    if emergency:
        return float(predictor.path(0.0, 0.0, SAFE_SIGMAS)[-1, 0])
    return Enforcement(predictor, rules_of("csx"), freight=True).stopping_ft()
