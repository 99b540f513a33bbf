"""Works the train and reads its sensors as the devices would, but with no encoding."""

from hil.train.train import Train
from onboard.brakes.automatic import full_service_psi
from onboard.navigator import GPS_SIGMA_FT
from onboard.ptc.braking.layout import Sensed
from onboard.units import FPS_PER_MPH, FT_PER_MILE, PA_PER_PSI


def reduce(train: Train, psi: float) -> None:
    """Set the automatic brake to this reduction; zero releases it."""
    train.drive.equalizing_pa = (train.conditions.regulating_psi - psi) * PA_PER_PSI


def full_service(train: Train) -> None:
    reduce(train, full_service_psi(train.conditions.regulating_psi))


def emergency(train: Train, from_both_ends: bool = True) -> None:
    drive = train.drive
    drive.vent = drive.emergency = True
    drive.rear_vent, drive.throttle, drive.remote_throttle = from_both_ends, 0, 0


def stopped(train: Train) -> bool:
    return train.gauges.speed_mph <= 0.0 and abs(train.gauges.rear_mph) < 0.5


def sensed_on(train: Train) -> Sensed:
    read, regulating_psi = train.gauges, train.conditions.regulating_psi
    return Sensed(
        place_ft=train.facing * train.head_mp * FT_PER_MILE,
        place_sigma_ft=GPS_SIGMA_FT,
        speed_fps=max(0.0, read.speed_mph) * FPS_PER_MPH,
        er_psi=read.er_psi,
        bp_psi=read.bp_psi,
        bc_psi=read.bc_psi,
        flow_cfm=round(read.flow_cfm),
        rear_psi=read.bp_rear_psi,
        regulating_psi=regulating_psi,
        penalty_psi=regulating_psi - full_service_psi(regulating_psi),
        effort_klb=read.effort_klb,
        remote_effort_klb=read.remote_effort_klb,
        bail=train.drive.bail,
        penalty=train.drive.penalty,
        emergency=train.drive.vent or read.venting,
        slipping=read.slipping,
    )
