"""Works the train and reads its sensors as the devices would, but with no encoding."""

from hil.files.scenario.truth import Truth
from hil.train.train import CYCLE_S, Train
from onboard.brakes.automatic import full_service_psi
from onboard.navigator import GPS_SIGMA_FT
from onboard.ptc.braking.layout import Sensed
from onboard.units import FPS_PER_MPH, FT_PER_MILE, PA_PER_PSI

_EXACT = Truth()


def reduce(train: Train, psi: float) -> None:
    """Set the automatic brake to this reduction; zero releases it."""
    train.drive.equalizing_pa = (train.conditions.regulating_psi - psi) * PA_PER_PSI


def full_service(train: Train) -> None:
    reduce(train, full_service_psi(train.conditions.regulating_psi))


def emergency(train: Train, from_both_ends: bool = True, keeps_power: bool = False) -> None:
    drive = train.drive
    drive.vent = drive.emergency = True
    drive.rear_vent = from_both_ends
    if not keeps_power:
        drive.throttle = drive.remote_throttle = 0


def stopped(train: Train) -> bool:
    return train.gauges.speed_mph <= 0.0 and abs(train.gauges.rear_mph) < 0.5


def penalty(train: Train) -> None:
    full_service(train)
    drive = train.drive
    drive.penalty, drive.throttle, drive.remote_throttle = True, 0, 0


def leading_ft(train: Train, shoving: bool) -> float:
    """Where the leading end truly is, along the direction of travel."""
    return (-train.rear_mp if shoving else train.head_mp) * train.facing * FT_PER_MILE


def sensed_on(train: Train, truth: Truth = _EXACT, shoving: bool = False) -> Sensed:
    """With the rounding of the frames, and their lag of one cycle."""
    read, regulating_psi = train.gauges, train.conditions.regulating_psi
    speed_mph = round(truth.speed_reads(read.speed_mph), 2) * (-1 if shoving else 1)
    head_ft = train.head_mp * FT_PER_MILE + (truth.position_error_ft or 0.0)
    place_ft = (
        train.consist.length_ft - train.facing * head_ft if shoving else train.facing * head_ft
    )
    return Sensed(
        place_ft=place_ft - speed_mph * FPS_PER_MPH * CYCLE_S,
        place_sigma_ft=GPS_SIGMA_FT + 0.01 * speed_mph,
        speed_fps=max(0.0, speed_mph) * FPS_PER_MPH,
        er_psi=round(truth.head_reads(read.er_psi), 1),
        bp_psi=round(truth.head_reads(read.bp_psi), 1),
        bc_psi=read.bc_psi,
        flow_cfm=round(read.flow_cfm),
        rear_psi=round(truth.rear_reads(read.bp_rear_psi)),
        regulating_psi=regulating_psi,
        penalty_psi=regulating_psi - full_service_psi(regulating_psi),
        effort_klb=round(read.effort_klb),
        remote_effort_klb=round(read.remote_effort_klb),
        remotes_unlinked=not read.remote_linked,
        bail=train.drive.bail,
        penalty=train.drive.penalty,
        emergency=train.drive.vent or read.venting,
        slipping=read.slipping,
    )
