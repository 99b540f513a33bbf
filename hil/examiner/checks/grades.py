"""Steep grades."""

from hil.examiner.check import GRAVE, SERIOUS, Breach, check
from hil.examiner.handling import GAUGE_PSI, HEAVY_AIR_PSI
from hil.examiner.order import order
from hil.examiner.trip import Trip
from hil.rulebook.restrictions import heavy_train_mph, most_descent_mph
from hil.rulebook.steep_grades import SHORT_OF_DYNAMIC_MPH


def _table_mph(trip: Trip, axles: int) -> float:
    return most_descent_mph(trip.train, trip.falling_percent, axles)


def _short_of_dynamic(trip: Trip) -> bool:
    lost = trip.at_dynamic_loss is not None and trip.train.freight
    return lost and _table_mph(trip, trip.now.dynamic_axles) == SHORT_OF_DYNAMIC_MPH


def _must_stop_for_lost_dynamic(trip: Trip) -> bool:
    loss, stand = trip.at_dynamic_loss, trip.at_stand
    if not loss or not trip.falling_percent or (stand and stand.t_s >= loss.t_s):
        return False
    return _short_of_dynamic(trip)


def _must_recharge_on_hand_brakes(trip: Trip, limit: float) -> bool:
    stop, loss = trip.at_steep_stop, trip.at_dynamic_loss
    if stop is None or not trip.train.freight or not trip.falling_percent:
        return False
    stopped_for_the_loss = loss is not None and loss.t_s <= stop.t_s and _short_of_dynamic(trip)
    return stop.reduction_psi >= limit - 0.3 or stopped_for_the_loss


def _slowing(trip: Trip) -> bool:
    return trip.now.speed_mph < trip.ago(10).speed_mph - 0.3


def _labouring(trip: Trip) -> bool:
    return trip.now.speed_mph < 15 and trip.train.horsepower >= 8000


@check("Descend no faster than the train's tonnage and dynamic brake allow.", SERIOUS, 20)
def descent_too_fast(trip: Trip, limit: float) -> Breach:
    now, loss, stand = trip.now, trip.at_dynamic_loss, trip.at_stand
    if trip.falling_percent and not trip.train.consist.passenger and not now.forced:
        # Brakes that fail on the way down count from the stop that their loss calls for.
        counted = loss and stand and stand.t_s > loss.t_s
        axles = now.dynamic_axles if counted else trip.train.all_dynamic_axles
        if now.speed_mph > (mph := _table_mph(trip, axles)) + 1:
            return f"Ran at {now.speed_mph:.0f} mph down {trip.falling_percent}%, over {mph:g}"
    return None


@check("Above {limit} tons a brake, keep to 35 mph downhill, and 30 from 1.3%.", SERIOUS, 20)
def heavy_train_descent_too_fast(trip: Trip, limit: float) -> Breach:
    if trip.falling_percent and trip.train.tons_per_brake > limit:
        if trip.now.speed_mph > heavy_train_mph(trip.falling_percent) + 1:
            return f"Ran at {trip.now.speed_mph:.0f} mph down {trip.falling_percent}%"
    return None


@check("Charge the rear to within {limit} psi before starting down.", SERIOUS)
def descent_begun_uncharged(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.falling_percent and now.speed_mph > 5 and now.released and trip.handling_freight:
        long_released = not trip.just_released and trip.since_s(trip.at_release) > 60
        if now.bp_rear_psi < now.regulating_psi - limit and long_released:
            return f"Went down the grade with the rear at {now.bp_rear_psi:.0f} psi"
    return None


@check(
    "If it takes {limit} psi to hold the grade, stop and set retainers.", SERIOUS, 180, settles=True
)
def descent_on_too_much_air(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.falling_percent and now.reduction_psi >= limit - 0.3 and trip.handling_freight:
        if not now.retainers and not _slowing(trip):
            return f"Ran on down the grade with a {now.reduction_psi:.0f} psi reduction"
    return None


@check("At {limit} mph over the limit on a steep descent, go to emergency.", GRAVE, 10)
def runaway_without_emergency(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.falling_percent and now.speed_mph >= trip.limit_mph + limit and not now.emergency:
        if now.speed_mph > trip.ago(5).speed_mph and trip.train.cars:
            return f"Let it gain to {now.speed_mph:.0f} mph, against a limit of {trip.limit_mph:g}"
    return None


@check("If the dynamic brake fails on a steep descent, stop at once.", SERIOUS, 10)
def ran_on_without_dynamic(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.since_s(trip.at_dynamic_loss) > limit and _must_stop_for_lost_dynamic(trip):
        stopping = now.reduction_psi >= trip.full_service_psi - 1 or _slowing(trip)
        if trip.handling_freight and (now.released or not stopping):
            return f"Ran on with {now.dynamic_axles} dynamic brake axles"
    return None


@check(
    "After a stop on a steep grade with {limit} psi, recharge on hand brakes.",
    GRAVE,
    marks_down="recharge_on_the_independent",
)
def recharged_unsecured(trip: Trip, limit: float) -> Breach:
    if trip.just_released and not trip.now.hand_brakes:
        if _must_recharge_on_hand_brakes(trip, limit):
            return "Released on the grade with no hand brake applied"
    return None


@check("Hold the train with a {limit} psi reduction while the hand brakes come off.", SERIOUS)
def hand_brakes_off_without_air(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.pulling and now.reverser == "reverse":
        return None  # backing up the grade, with power taking the weight (CSX 5651)
    if now.hand_brakes < trip.before.hand_brakes and now.reduction_psi < limit - GAUGE_PSI:
        if trip.falling_percent and _must_recharge_on_hand_brakes(trip, 18):
            return "Had the hand brakes released with the air brakes off"
    return None


@check("With retainers set, keep to {limit} mph.", SERIOUS, 10)
def too_fast_with_retainers(trip: Trip, limit: float) -> Breach:
    if trip.now.retainers and trip.now.speed_mph > limit + 1:
        return f"Ran at {trip.now.speed_mph:.0f} mph with retainers set"
    return None


@check("With 8,000 hp below 15 mph, ease to notch {limit} as you reach a crest.")
def crested_in_full_power(trip: Trip, limit: float) -> Breach:
    now, before = trip.now, trip.before
    if now.throttle > limit and _labouring(trip):
        rising = (trip.sign * trip.line.profile.grade_at(each.head_mp) for each in (before, now))
        if next(rising) > 0 >= next(rising) and trip.grade_percent >= 1:
            return f"Came over the crest in notch {now.throttle}"
    return None


@check("Over that crest, go no higher than notch {limit} until the speed rises.")
def power_added_over_a_crest(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.throttle > max(trip.before.throttle, limit) and _labouring(trip):
        if now.speed_mph <= trip.ago(5).speed_mph and trip.grade_percent > 0:
            rising = trip.sign * trip.line.profile.grade_at(now.head_mp)
            if rising <= 0 and trip.sign * trip.line.profile.grade_at(now.rear_mp) >= 1:
                return f"Went to notch {now.throttle} on the crest, with no gain in speed"
    return None


@check("With 18 psi or more on a steep descent, keep to {limit} mph.", SERIOUS, 30)
def too_fast_on_heavy_air(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.falling_percent and now.reduction_psi >= HEAVY_AIR_PSI - 0.3:
        if now.speed_mph > limit + 1 and trip.handling_freight and not _slowing(trip):
            return f"Ran at {now.speed_mph:.0f} mph on a {now.reduction_psi:.0f} psi reduction"
    return None


@check(
    "After a stop on a steep descent with {limit} psi, recharge before going on.",
    SERIOUS,
    marks_down="recharge_on_the_independent",
)
def went_on_uncharged(trip: Trip, limit: float) -> Breach:
    stop = trip.at_steep_stop
    if stop and trip.now.speed_mph > 2 and _must_recharge_on_hand_brakes(trip, limit):
        if trip.handling.at_recharged.t_s < stop.t_s and not trip.now.forced:
            return "Went on down the grade without a recharge"
    return None


@check("If it took 18 psi to hold the grade, go on only with every retainer set.", SERIOUS)
def went_on_without_retainers(trip: Trip, limit: float) -> Breach:
    now, cars = trip.now, len(trip.train.cars)
    if trip.handling.needs_retainers and trip.at_steep_stop and now.speed_mph > 2:
        if now.retainers < cars and trip.handling_freight:
            return f"Went on with retainers set on {now.retainers} of {cars} cars"
    return None


@check("At the foot of the grade, stop and turn the retainers to exhaust.", lasting_s=300)
def retainers_left_set(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.retainers and now.speed_mph > 5 and not trip.falling_percent:
        if trip.handling.has_descended and trip.grade_percent > -0.3:
            return "Ran on from the foot of the grade with retainers set"
    return None


@order("A train is on a steep descent, where dynamic is to be used before air.", "heavy_dynamic")
def steep_descent(trip: Trip, limit: float) -> object:
    return trip.falling_percent


@order("It has taken {limit} psi to hold a steep descent.", "heavy_reduction")
def grade_not_held(trip: Trip, limit: float) -> object:
    return trip.falling_percent and trip.ago(5).reduction_psi >= limit - GAUGE_PSI


@order(
    "Too little dynamic brake is left for a steep descent, and the train has not yet stopped.",
    "heavy_reduction",
)
def descent_short_of_dynamic(trip: Trip, limit: float) -> object:
    return _must_stop_for_lost_dynamic(trip)
