"""Releasing the train brakes."""

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.trip import Trip


def _running_release(trip: Trip) -> bool:
    return trip.just_released and trip.handling_freight and not trip.before.ground_job


@check("Bring the reduction to {limit} psi before a running release, or brakes may stick.")
def release_too_light(trip: Trip, limit: float) -> Breach:
    if _running_release(trip) and trip.before.reduction_psi < limit - 0.7:
        return f"Released from {trip.before.reduction_psi:.0f} psi"
    return None


@check("Let the exhaust stop before a running release.")
def release_while_exhausting(trip: Trip, limit: float) -> Breach:
    if _running_release(trip):
        if trip.before.exhausting:
            return "Released with the brake pipe still exhausting"
        if (quiet_s := trip.since_s(trip.at_exhaust)) < limit:
            return f"Released {quiet_s:.0f} s after the exhaust, short of {limit:g} s"
    return None


@check("Release only if every brake will be off above {limit} mph. Otherwise stop.", SERIOUS)
def release_too_slow(trip: Trip, limit: float) -> Breach:
    if trip.now.speed_mph < limit and trip.releasing and trip.handling_freight:
        if trip.at_release and trip.at_release.moving:
            return f"The rear brakes were still on at {trip.now.speed_mph:.0f} mph"
    return None


@check("With the slack bunched, hold the dynamic brake until the air is off.", lasting_s=2)
def dynamic_off_before_release(trip: Trip, limit: float) -> Breach:
    then = trip.at_release
    if then and then.dynamic >= 2 and not trip.now.dynamic and trip.releasing:
        if then.moving and trip.handling_freight:
            return "Came out of dynamic brake with the rear still applied"
    return None


@check("Add no power until the brakes have released to the rear.")
def power_added_while_releasing(trip: Trip, limit: float) -> Breach:
    then = trip.at_release
    if then and trip.now.throttle > then.throttle and trip.releasing:
        if then.moving and trip.handling_freight:
            return f"Went to notch {trip.now.throttle} with the rear still applied"
    return None


@check("Before a standing release, go to full service and wait {limit} s after the exhaust.")
def standing_release_hurried(trip: Trip, limit: float) -> Breach:
    before = trip.before
    if trip.just_released and not before.moving and trip.train.freight:
        if before.ground_job or before.er_psi < 1 or trip.since_s(trip.last.get("radio")) < 5:
            return None  # a test, or an emergency, has its own steps
        if before.reduction_psi < trip.full_service_psi - 1:
            return f"Released at a stand from {before.reduction_psi:.0f} psi"
        if trip.since_s(trip.at_exhaust) < limit:
            return f"Released {trip.since_s(trip.at_exhaust):.0f} s after the exhaust"
    return None
