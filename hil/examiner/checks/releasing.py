"""Releasing the train brakes."""

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.handling import GAUGE_PSI
from hil.examiner.trip import Trip


def _running_release(trip: Trip) -> bool:
    return trip.just_released and trip.handling_freight


@check(
    "Bring the reduction to {limit} psi before a running release, or brakes may stick.",
    marks_down="running_release",
)
def release_too_light(trip: Trip, limit: float) -> Breach:
    if _running_release(trip) and trip.before.reduction_psi < limit - GAUGE_PSI:
        return f"Released from {trip.before.reduction_psi:.0f} psi"
    return None


@check("Let the exhaust stop before a running release.", marks_down="running_release")
def release_while_exhausting(trip: Trip, limit: float) -> Breach:
    if _running_release(trip):
        if trip.before.exhausting:
            return "Released with the brake pipe still exhausting"
        if (quiet_s := trip.since_s(trip.at_exhaust)) < limit:
            return f"Released {quiet_s:.0f} s after the exhaust, short of {limit:g} s"
    return None


@check(
    "Release only if every brake will be off above {limit} mph. Otherwise stop.",
    SERIOUS,
    marks_down="slow_release",
)
def release_too_slow(trip: Trip, limit: float) -> Breach:
    if trip.now.speed_mph < limit and trip.releasing and trip.handling_freight:
        if trip.at_release and trip.at_release.moving:
            return f"The rear brakes were still on at {trip.now.speed_mph:.0f} mph"
    return None


@check(
    "With the slack bunched, hold the dynamic brake until the air is off.",
    lasting_s=2,
    marks_down="slow_release",
)
def dynamic_off_before_release(trip: Trip, limit: float) -> Breach:
    then = trip.at_release
    if then and then.dynamic >= 2 and not trip.now.dynamic and trip.releasing:
        if then.moving and trip.handling_freight:
            return "Came out of dynamic brake with the rear still applied"
    return None


@check("Add no power until the brakes have released to the rear.", marks_down="slow_release")
def power_added_while_releasing(trip: Trip, limit: float) -> Breach:
    then = trip.at_release
    if then and trip.now.throttle > then.throttle and trip.releasing:
        if then.moving and trip.handling_freight:
            return f"Went to notch {trip.now.throttle} with the rear still applied"
    return None


@check(
    "Before a standing release, go to full service and wait {limit} s after the exhaust.",
    marks_down="standing_release",
)
def standing_release_hurried(trip: Trip, limit: float) -> Breach:
    before = trip.before
    if trip.just_released and not before.moving and trip.train.freight:
        if before.er_psi < 1:
            return None  # an empty pipe has no exhaust to wait for
        if before.reduction_psi < trip.full_service_psi - 1:
            return f"Released at a stand from {before.reduction_psi:.0f} psi"
        if trip.since_s(trip.at_exhaust) < limit:
            return f"Released {trip.since_s(trip.at_exhaust):.0f} s after the exhaust"
    return None


@check("Where the locomotives will not hold the train, recharge on hand brakes.", SERIOUS, 5)
def rolled_while_recharging(trip: Trip, limit: float) -> Breach:
    now, then = trip.now, trip.at_release
    if then and not then.moving and now.released and now.independent == 1 and not now.throttle:
        held_throughout = trip.handling.at_no_independent.t_s < then.t_s
        if now.speed_mph > limit and held_throughout and not now.hand_brakes:
            return f"Rolled at {now.speed_mph:.0f} mph against the full independent"
    return None
