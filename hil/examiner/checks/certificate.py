"""Errors that cost a certificate (49 CFR 240.117(e)), beside the railroad's own rule."""

from math import inf

from hil.examiner.check import GRAVE, Breach, check
from hil.examiner.trip import Trip

_OVER_MPH = 10.0


@check("A certificate is revoked for passing a signal that requires a stop.", GRAVE)
def passed_a_stop_signal(trip: Trip, limit: float) -> Breach:
    return trip.governing.stop_passed


@check("A certificate is revoked for occupying main track without authority.", GRAVE)
def occupied_main_without_authority(trip: Trip, limit: float) -> Breach:
    return trip.governing.trespass


@check("A certificate is revoked for running 10 mph or more over the limit.", GRAVE, 1)
def ten_mph_over(trip: Trip, limit: float) -> Breach:
    mph, governing = trip.now.speed_mph, trip.governing
    if mph < _OVER_MPH:
        return None
    most_mph = min(trip.train.most_mph, trip.now.equipment_mph or inf)
    if not trip.slowing_for_a_surprise:
        most_mph = min(most_mph, trip.limit_mph, *(e.mph or inf for e in governing.turnouts))
        if governing.restricted:
            most_mph = min(most_mph, trip.scenario.rules.onboard.restricted_mph)
    if mph >= most_mph + _OVER_MPH:
        return f"Ran at {mph:.0f} mph against a limit of {most_mph:g}"
    return None
