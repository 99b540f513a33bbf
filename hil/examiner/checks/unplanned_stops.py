"""When to stop in emergency, and what to do when the brakes apply unasked (CP 6.0)."""

from hil.examiner.check import GRAVE, SERIOUS, Breach, check
from hil.examiner.dangers import in_danger
from hil.examiner.order import order
from hil.examiner.trip import Trip
from hil.railroad.collisions import STRUCK

_DEEP = ("full_service", "suppression", "handle_off", "emergency")


@check("Use the emergency brake only when you must stop in the shortest distance.", SERIOUS)
def needless_emergency(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.speed_mph > limit and now.emergency and not trip.before.emergency:
        if trip.event("emergency", "Emergency brake from the handle") and not in_danger(trip):
            return f"Went to emergency at {now.speed_mph:.0f} mph with nothing to call for it"
    return None


@check("To avoid striking anything, go to emergency.", GRAVE)
def struck_without_emergency(trip: Trip, limit: float) -> Breach:
    before = trip.before
    if trip.event("collision", STRUCK) and before.speed_mph > limit and not before.emergency:
        return f"Made contact at {before.speed_mph:.0f} mph without an emergency application"
    return None


@check("After an emergency, give the vent valves {limit} s to close before you release.")
def emergency_released_too_soon(trip: Trip, limit: float) -> Breach:
    if trip.just_released and not trip.now.moving:
        if (waited_s := trip.since_s(trip.route.at_emergency)) < limit - 1:
            return f"Went to release {waited_s:.0f} s after the emergency"
    return None


@check(
    "If the dynamic brake holds in a penalty or emergency, bail off.", lasting_s=10, settles=True
)
def dynamic_held_without_bail(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.forced and now.dynamic and now.effort_klb < 0 and now.speed_mph > 10:
        if now.bc_psi > limit and not now.bail:
            return f"Let the cylinders reach {now.bc_psi:.0f} psi on top of the dynamic brake"
    return None


@check(
    "If the brakes apply unasked, shut off power within {limit} s and stop: in full service, "
    "or in emergency with passengers.",
    SERIOUS,
)
def unasked_application_ignored(trip: Trip, limit: float) -> Breach:
    now, sign = trip.now, trip.pipe.at_plain_sign
    if sign is None or trip.since_s(sign) < limit or not trip.train.cars or now.forced:
        return None
    if now.pulling:
        return f"Stayed in notch {now.throttle} with the brakes applying unasked"
    full = now.automatic in _DEEP or now.reduction_psi >= trip.full_service_psi - 1
    if not (full and trip.train.freight):
        return f"Had a reduction of {now.reduction_psi:.0f} psi with the brakes applying unasked"
    return None


@order("The brakes apply unasked.", "power_off", "heavy_reduction", "dynamic_off", "slack")
def unasked_application(trip: Trip, limit: float) -> object:
    return trip.pipe.at_sign


@order("The train has stopped for that, and the leak is to be found.", "standing_release")
def looking_for_the_leak(trip: Trip, limit: float) -> object:
    return trip.pipe.stopped_for_it


@check("If service braking takes the pipe below {limit} psi, stop and recharge.", SERIOUS)
def released_with_the_pipe_spent(trip: Trip, limit: float) -> Breach:
    before = trip.before
    if trip.just_released and trip.now.moving and before.bp_psi < limit and not before.emergency:
        return f"Made a running release with the pipe at {before.bp_psi:.0f} psi"
    return None
