"""The throttle, the reverser and the sand."""

from hil.examiner.alignment import in_a_sharp_curve, in_a_turnout
from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.trip import Trip
from onboard.units import FT_PER_MILE

_EXPRESS_TRAINS, _EXPRESS_AXLES = ("Q090", "Q091"), 27  # CSX 5502 A.4
_BEFORE_A_DIAMOND_S = 7.0  # CSX 5504 B gives 8, which a person judges by eye
_EASED_WITHIN_S = 120.0  # a notch taken off longer ago was not for the diamond; ours


def _express(trip: Trip) -> bool:
    return trip.scenario.file.office.train_id in _EXPRESS_TRAINS


def _diamond_between(trip: Trip, one_mp: float, other_mp: float) -> str | None:
    crossings = trip.line.crossings.between(one_mp, other_mp)
    return next((each.id for each in crossings if each.kind == "railroad"), None)


@check("Open the throttle one notch at a time, at least {limit} s apart.")
def throttle_opened_too_fast(trip: Trip, limit: float) -> Breach:
    now, was = trip.now, trip.before.throttle
    if now.throttle > was and trip.train.cars and now.reverser != "neutral":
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


@check(
    "With DC units above 25 mph, ease off a notch, to {limit} at most, from 8 s before a diamond "
    "until they are over it."
)
def throttle_over_a_diamond(trip: Trip, limit: float) -> Breach:
    now, before = trip.now, trip.before
    if now.speed_mph <= 25 or not trip.train.has_dc_units:
        return None
    notch = max(now.throttle, trip.ago(_BEFORE_A_DIAMOND_S).throttle)
    if notch and (diamond := _diamond_between(trip, before.head_mp, now.head_mp)):
        lately_s = min(_EASED_WITHIN_S, trip.since_s(trip.at_notch_up))
        in_time = trip.ago(_BEFORE_A_DIAMOND_S).throttle < trip.ago(30).throttle
        eased_s = trip.since_s(trip.handling.at_notch_down)
        if notch > limit or not (
            eased_s < lately_s and (in_time or eased_s > _BEFORE_A_DIAMOND_S - 1)
        ):
            return f"Came to the diamond at {diamond} without easing off from notch {notch}"
    if now.throttle > before.throttle:
        units_mi = sum(each.length_ft for each in trip.train.head_end) / FT_PER_MILE
        if diamond := _diamond_between(trip, now.head_mp, now.head_mp - trip.facing * units_mi):
            return f"Opened the throttle on the diamond at {diamond}"
    return None


@check("Pull with no more than {limit} powered axles; an AC unit counts as 9.", SERIOUS)
def too_many_powered_axles(trip: Trip, limit: float) -> Breach:
    most = _EXPRESS_AXLES if _express(trip) else limit
    if trip.train.powered_axles > most and trip.train.cars:
        if trip.at_power and trip.at_power.pulling:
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
    if now.sand and not (now.moving or now.throttle or now.forced):
        return "Left the sand running at a stand"
    return None


@check("When the wheels slip, sand the rail or ease off.", lasting_s=10)
def wheels_left_slipping(trip: Trip, limit: float) -> Breach:
    return "Let the wheels go on slipping" if trip.now.wheel_slip else None


@check(
    "Once the motors' short-time rating is spent, stop and cool them for 20 minutes.", SERIOUS, 30
)
def short_time_rating_exceeded(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if (now.motors_hot or trip.handling.at_hot_motors) and now.pulling and now.moving:
        return f"Pulled at {now.speed_mph:.0f} mph with motors that had overheated"
    return None


@check("Move the reverser only at a stand.", SERIOUS)
def reverser_moved_in_motion(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.reverser != trip.before.reverser and now.speed_mph > 1:
        return f"Moved the reverser to {now.reverser} at {now.speed_mph:.0f} mph"
    return None


@check(
    "Against the train brakes, use notch {limit} or less.",
    lasting_s=20,
    marks_down="power_braking",
    settles=True,
)
def power_braking(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.throttle > limit and not now.released and now.speed_mph > 5 and trip.handling_freight:
        return f"Pulled in notch {now.throttle} against a {now.reduction_psi:.0f} psi reduction"
    return None


@check("Once the train brakes are on, do not open the throttle beyond notch {limit}.")
def power_added_against_the_brakes(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.throttle > max(trip.before.throttle, limit) and not trip.before.released:
        if not now.released and now.speed_mph > 5 and trip.handling_freight:
            if not trip.falling_percent:  # there the brakes must stay on, and may need a pull
                return f"Went to notch {now.throttle} against the train brakes"
    return None


@check("Add no power while a car of {limit} ft in the head third is in a sharp curve or a turnout.")
def accelerated_with_long_cars_in_a_curve(trip: Trip, limit: float) -> Breach:
    now, consist = trip.now, trip.train.consist
    if now.throttle <= max(trip.before.throttle, 1) or not trip.handling_freight:
        return None
    if now.speed_mph < 5 or now.speed_mph < trip.ago(5).speed_mph:
        return None  # that is starting, or keeping up the speed, and not accelerating
    to_ft = 0.0
    for each in consist.vehicles:
        from_ft, to_ft = to_ft, to_ft + each.length_ft
        if not each.role and each.length_ft >= limit and from_ft < consist.length_ft / 3:
            if in_a_turnout(trip, from_ft, to_ft) or in_a_sharp_curve(trip, from_ft, to_ft):
                return f"Went to notch {now.throttle} with long cars in a sharp curve or turnout"
    return None


@check("On an express with over 24 axles, gain {limit} mph in each notch up to 17 mph.")
def express_accelerated_too_fast(trip: Trip, limit: float) -> Breach:
    now, last = trip.now, trip.at_notch_up
    if now.throttle > trip.before.throttle > 0 and last and last.moving and now.speed_mph < 17:
        if _express(trip) and trip.train.powered_axles > 24:
            gained_mph, gaining = now.speed_mph - last.speed_mph, trip.ago(10).speed_mph + 0.1
            if gained_mph < limit - 0.5 and now.speed_mph > gaining:
                return f"Went to notch {now.throttle} having gained {gained_mph:.1f} mph"
    return None


@check("Shove with no more than {limit} powered axles on a rear helper.", SERIOUS)
def too_many_helper_axles(trip: Trip, limit: float) -> Breach:
    if (axles := trip.train.helper_axles) > limit and trip.at_power and trip.at_motion:
        return f"Was shoved by a helper of {axles} powered axles"
    return None


@check("Never help a passenger train from the rear.", SERIOUS)
def passenger_train_shoved(trip: Trip, limit: float) -> Breach:
    if trip.train.helper_axles and trip.train.consist.passenger:
        if trip.at_power and trip.at_motion:
            return "Had a helper shove a passenger train"
    return None


@check("Start a shove, and take it through a sharp curve, in notch {limit} or less.", lasting_s=3)
def shoved_too_hard(trip: Trip, limit: float) -> Breach:
    now, train = trip.now, trip.train
    if now.throttle > limit and now.reverser == "reverse" and train.freight:
        tender = now.speed_mph < 2 or in_a_sharp_curve(trip, 0, train.consist.length_ft)
        rising = trip.line.profile.mean_grade(now.head_mp, now.rear_mp)
        if tender and rising < 0.3:  # on a climb it may take that much
            return f"Shoved in notch {now.throttle} at {now.speed_mph:.0f} mph"
    return None
