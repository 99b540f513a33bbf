"""The dynamic brake."""

from hil.examiner.alignment import in_a_sharp_curve, in_a_turnout
from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.trip import Trip

_HEAVY_NOTCH, _PAUSE_S = 4, 4.0  # ours
_TURNOUT_AXLES = 12  # CSX 5505 D


@check("Wait {limit} s in idle before using the dynamic brake.")
def dynamic_too_soon(trip: Trip, limit: float) -> Breach:
    if trip.now.dynamic and not trip.before.dynamic and trip.now.moving:
        if (waited_s := trip.since_s(trip.at_power)) < limit:
            return f"Went into dynamic brake {waited_s:.0f} s after power"
    return None


@check(
    "Pause for the slack to bunch, then add no more than {limit} notches in 2 s.",
    marks_down="dynamic_on",
)
def dynamic_applied_too_fast(trip: Trip, limit: float) -> Breach:
    now, was = trip.now, trip.ago(2).dynamic
    if now.dynamic - was > limit and now.speed_mph > 2 and trip.handling_freight:
        return f"Went from dynamic {was:g} to {now.dynamic:g} at once"
    unpaused = now.dynamic >= _HEAVY_NOTCH and not trip.ago(_PAUSE_S).dynamic
    if unpaused and now.speed_mph > 2 and trip.handling_freight:
        return f"Went to dynamic {now.dynamic:g} with no pause for the slack"
    return None


@check(
    "Let the slack out gently: take off no more than {limit} notches in 2 s.",
    marks_down="dynamic_off",
)
def dynamic_released_too_fast(trip: Trip, limit: float) -> Breach:
    now, was = trip.now, trip.ago(2).dynamic
    if was - now.dynamic > limit and now.speed_mph > 5 and trip.handling_freight:
        if now.dynamic_axles:  # a dead brake holds no slack
            return f"Went from dynamic {was:g} to {now.dynamic:g} at once"
    return None


@check("Use no more than {limit} axles of dynamic brake at the head end.", SERIOUS)
def too_many_dynamic_axles(trip: Trip, limit: float) -> Breach:
    axles = trip.train.dynamic_axles
    # CP limits the force that is used. CSX limits the axles that are cut in, in any notch.
    share = trip.now.dynamic / 8 if trip.scenario.rules.base == "cp" else trip.now.dynamic > 0
    if share * axles > limit and trip.handling_freight:
        return f"Used dynamic {trip.now.dynamic:g} on {axles} axles"
    return None


@check("Keep to dynamic {limit} until the head third of the train is through a turnout.")
def dynamic_through_a_turnout(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.dynamic > limit and trip.train.dynamic_axles > _TURNOUT_AXLES and not now.forced:
        if in_a_turnout(trip, 0, trip.train.consist.length_ft / 3):
            return f"Used dynamic {now.dynamic:g} through a turnout"
    return None


@check("Keep to dynamic {limit} within a slow order.", lasting_s=10, marks_down="heavy_dynamic")
def dynamic_in_a_slow_order(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.dynamic > limit and now.slow_order_mph and trip.handling_freight:
        return f"Used dynamic {now.dynamic:g} in a {now.slow_order_mph:g} mph slow order"
    return None


@check("Keep to dynamic {limit} through a sharp curve.", lasting_s=5, marks_down="heavy_dynamic")
def full_dynamic_in_a_curve(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.dynamic > limit and now.dynamic_axles and trip.handling_freight:
        if in_a_sharp_curve(trip, 0, trip.train.consist.length_ft / 3):
            return f"Used dynamic {now.dynamic:g} in a sharp curve"
    return None
