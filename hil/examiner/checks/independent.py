"""The independent brake, and bailing off."""

from hil.examiner.check import Breach, check
from hil.examiner.order import order
from hil.examiner.trip import Trip

_TIME_TO_BAIL_S = 30.0  # ours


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
    settles=True,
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
        if now.dynamic >= trip.ago(5).dynamic:  # or it is being handed over to the independent
            return f"Used both brakes of the locomotive at {now.speed_mph:.0f} mph"
    return None


@check(
    "Keep the independent brake fully applied at a stand.",
    lasting_s=45,
    marks_down="independent_off",
)
def standing_without_independent(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.speed_mph < 0.1 and now.independent < 1 and not now.pulling:
        return "Stood without the independent brake fully applied"
    return None


@check("Bail off the locomotives' brakes when you apply the train's.", lasting_s=15, settles=True)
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


@check("Bail off for {limit} s for each locomotive.")
def bailed_too_briefly(trip: Trip, limit: float) -> Breach:
    now, bailed_s, units = trip.now, trip.pipe.bailed_s, len(trip.train.head_end)
    if 0 < bailed_s < limit * units - 1 and not now.bail and now.speed_mph > 10:
        if trip.since_s(trip.at_application) > _TIME_TO_BAIL_S and trip.handling_freight:
            return f"Bailed off {units} locomotives for {bailed_s:.0f} s"
    return None


@check(
    "Above {limit} mph, do not ride on a light engine's air brakes: the wheels overheat.",
    lasting_s=180,
    marks_down="independent",
)
def locomotive_brakes_dragged(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.bc_psi > 5 and now.speed_mph > limit and not trip.train.cars and now.dynamic_axles:
        return None if now.forced else f"Rode on the brakes at {now.speed_mph:.0f} mph"
    return None


@order(
    "With no dynamic brake, the independent has been bunching the slack for up to {limit} s, "
    "or holds it against the train brakes.",
    "independent",
)
def bunching_without_dynamic(trip: Trip, limit: float) -> object:
    now = trip.now
    if now.independent and not now.dynamic_axles and not now.throttle:
        return trip.since_s(trip.handling.at_no_independent) <= limit or not now.released
    return False
