"""The throttle, the reverser and the sand."""

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.trip import Trip


@check("Open the throttle one notch at a time, at least {limit} s apart.")
def throttle_opened_too_fast(trip: Trip, limit: float) -> Breach:
    now, was = trip.now, trip.before.throttle
    if now.throttle > was and trip.train.freight and now.reverser != "neutral":
        if now.throttle > was + 1 or (was and trip.since_s(trip.at_notch_up) < limit):
            return f"Opened the throttle from {trip.ago(limit).throttle} to {now.throttle} at once"
    return None


@check(
    "Close the throttle a notch at a time, and no more than {limit} in a second.",
    marks_down="power_off",
)
def throttle_closed_too_fast(trip: Trip, limit: float) -> Breach:
    now, was = trip.now, trip.ago(1).throttle
    if was - now.throttle > limit and trip.handling_freight:
        return f"Closed the throttle from {was} to {now.throttle} at once"
    return None


@check("With 20 powered axles or more, avoid notch 8 below {limit} mph.", lasting_s=10)
def full_throttle_at_low_speed(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.throttle == 8 and now.speed_mph < limit and trip.train.powered_axles >= 20:
        if trip.grade_percent < 0.3:  # on a climb there is no avoiding it
            return f"Used notch 8 at {now.speed_mph:.0f} mph"
    return None


@check("With DC units above 25 mph, be in notch {limit} or less for 8 s before a diamond.")
def throttle_over_a_diamond(trip: Trip, limit: float) -> Breach:
    notch = max(trip.now.throttle, trip.ago(8).throttle)
    if notch > limit and trip.now.speed_mph > 25 and trip.train.has_dc_units:
        for each in trip.line.crossings.between(trip.before.head_mp, trip.now.head_mp):
            if each.kind == "railroad":
                return f"Came to the diamond at {each.id} in notch {notch}"
    return None


@check("Pull with no more than {limit} powered axles; an AC unit counts as 9.", SERIOUS)
def too_many_powered_axles(trip: Trip, limit: float) -> Breach:
    if trip.train.powered_axles > limit and trip.train.cars and trip.at_power:
        return f"Used {trip.train.powered_axles} powered axles"
    return None


@check("Shove more than 50 cars with no more than {limit} powered axles.", SERIOUS)
def too_many_axles_shoving(trip: Trip, limit: float) -> Breach:
    train = trip.train
    if trip.now.throttle and trip.now.reverser == "reverse" and len(train.cars) > 50:
        if train.powered_axles > limit:
            return f"Shoved {len(train.cars)} cars with {train.powered_axles} powered axles"
    return None


@check("Use sand only when the wheels need it.", lasting_s=60)
def needless_sand(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.sand and now.speed_mph > limit and not now.wheel_slip and not now.forced:
        if trip.scenario.file.start.rail == "dry":
            return f"Sanded dry rail at {now.speed_mph:.0f} mph"
    return None


@check("When the wheels slip, sand the rail or ease off.", lasting_s=10)
def wheels_left_slipping(trip: Trip, limit: float) -> Breach:
    return "Let the wheels go on slipping" if trip.now.wheel_slip else None


@check("Stop and cool the traction motors once their short-time rating is spent.", SERIOUS, 30)
def short_time_rating_exceeded(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.motors_hot and now.throttle and now.moving:
        return f"Kept pulling at {now.speed_mph:.0f} mph with overheated motors"
    return None


@check("Move the reverser only at a stand.", SERIOUS)
def reverser_moved_in_motion(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.reverser != trip.before.reverser and now.speed_mph > 1:
        return f"Moved the reverser to {now.reverser} at {now.speed_mph:.0f} mph"
    return None


@check("Against the train brakes, use notch {limit} or less.", lasting_s=20)
def power_braking(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.throttle > limit and not now.released and now.speed_mph > 5 and trip.handling_freight:
        return f"Pulled in notch {now.throttle} against a {now.reduction_psi:.0f} psi reduction"
    return None
