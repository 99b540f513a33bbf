"""The independent brake, and bailing off."""

from hil.examiner.check import Breach, check
from hil.examiner.trip import Trip


@check(
    "With cars, do not use the independent brake above {limit} mph.",
    lasting_s=3,
    marks_down="independent",
)
def independent_at_speed(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.independent and now.speed_mph > limit and trip.train.cars and not now.forced:
        return f"Used the independent brake at {now.speed_mph:.0f} mph"
    return None


@check(
    "With 20 axles or more, keep the cylinders below {limit} psi while moving.",
    lasting_s=3,
    marks_down="independent",
)
def independent_too_heavy(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.independent and now.bc_psi >= limit and now.speed_mph > 2 and trip.handling_freight:
        if trip.train.head_end_axles >= 20:
            return f"Braked {trip.train.head_end_axles} axles at {now.bc_psi:.0f} psi"
    return None


@check(
    "Above {limit} mph, use the independent or the dynamic brake, not both.",
    lasting_s=10,
    marks_down="independent",
)
def independent_with_dynamic(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.independent and now.dynamic and now.speed_mph > limit and not now.forced:
        return f"Used both brakes of the locomotive at {now.speed_mph:.0f} mph"
    return None


@check("Keep the independent brake fully applied at a stand.", lasting_s=45)
def standing_without_independent(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.speed_mph < 0.1 and now.independent < 1 and not (now.throttle or now.dynamic):
        if not now.ground_job and now.cut_out_valve != "out":
            return "Stood without the independent brake fully applied"
    return None


@check("Bail off the locomotives' brakes when you apply the train's.", lasting_s=15)
def not_bailed_off(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.bc_psi > limit and not now.independent and not now.released and now.speed_mph > 10:
        if trip.handling_freight:
            return f"Let the locomotives' cylinders build to {now.bc_psi:.0f} psi"
    return None


@check("Never block the bail down.", lasting_s=300)
def bail_blocked(trip: Trip, limit: float) -> Breach:
    return (
        "Kept the bail down with the brakes released"
        if trip.now.bail and trip.now.released
        else None
    )
