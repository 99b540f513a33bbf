"""How hard the locomotives may brake, and pull against the brakes, as CP has it."""

from hil.examiner.check import Breach, Cited, check
from hil.examiner.trip import Trip
from hil.files.scenario.actions import BulletinOrder
from onboard.units import FT_PER_MILE

_APPROACH_FT = 0.45 * FT_PER_MILE  # CP 7.6 B says about half a mile


def _track_kind(trip: Trip, name: str) -> str:
    return next((each.kind for each in trip.scenario.territory.tracks if each.id == name), "main")


def _restricted(trip: Trip, factor: float) -> bool:
    return trip.train.dynamic_factor >= factor and trip.handling_freight


def _slow_orders_known(trip: Trip, by_s: float) -> list[BulletinOrder]:
    steps = (each for each in trip.scenario.file.step if each.at_s is not None and not each.when)
    known = (each.bulletin for each in steps if each.bulletin and (each.at_s or 0) <= by_s)
    return [each for each in known if each.kind == "speed"]


def _holds(order: BulletinOrder, mp: float) -> bool:
    return min(order.from_mp, order.to_mp) <= mp <= max(order.from_mp, order.to_mp)


@check(
    "With a dynamic brake factor of {limit}, keep to 60 klb a unit into a siding or crossover, "
    "and in a yard.",
    lasting_s=3,
    marks_down="heavy_dynamic",
)
def hard_dynamic_off_the_main(trip: Trip, limit: float) -> Breach:
    now, turnout = trip.now, trip.at_turnout
    if trip.route.at_hard_dynamic is not now or not _restricted(trip, limit):
        return None
    kind = _track_kind(trip, now.track)
    if kind == "yard":
        return Cited("CP 7.6 C", f"Used dynamic {now.dynamic:g} on a yard track")
    entering = kind != "main" or _track_kind(trip, trip.route.last_track) == "main"
    if entering and turnout and now.head_ft - turnout.head_ft < trip.train.consist.length_ft / 2:
        return f"Used dynamic {now.dynamic:g} with less than half the train through the turnout"
    return None


@check(
    "With a dynamic brake factor of {limit}, keep to 60 klb a unit from half a mile before a "
    "slow order.",
    lasting_s=5,
    marks_down="heavy_dynamic",
)
def hard_dynamic_at_a_slow_order(trip: Trip, limit: float) -> Breach:
    now, hard = trip.now, trip.route.at_hard_dynamic
    if not (hard and now.slow_order_mph and _restricted(trip, limit)):
        return None
    if now.head_ft - hard.head_ft > _APPROACH_FT:
        return None
    known = _slow_orders_known(trip, max(hard.t_s - 10, 0))
    if any(_holds(each, now.head_mp) for each in known) or (hard is now and not known):
        where = "in" if hard.slow_order_mph else "on the approach to"
        return f"Used dynamic {hard.dynamic:g} {where} a {now.slow_order_mph:g} mph slow order"
    return None


@check(
    "For {limit} s after a running release, ease the dynamic brake and add none.",
    lasting_s=15,
    marks_down="dynamic_on",
)
def dynamic_not_eased_after_release(trip: Trip, limit: float) -> Breach:
    now, then = trip.now, trip.at_release
    if now.dynamic and then and then.moving and now.released and trip.since_s(then) < limit:
        added, kept = now.dynamic > max(then.dynamic, 1), now.dynamic == then.dynamic > 4
        if (added or kept) and trip.handling_freight:
            return f"Used dynamic {now.dynamic:g} after releasing in dynamic {then.dynamic:g}"
    return None


@check("Out of dynamic brake, take up the slack with no more than {limit} notches in 3 s.")
def power_too_soon_after_dynamic(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.throttle > trip.before.throttle and now.throttle - trip.ago(3).throttle > limit:
        if trip.handling_freight and any(trip.ago(seconds).dynamic for seconds in range(30)):
            return f"Went from dynamic brake to notch {now.throttle}"
    return None


@check("Add no power while the train brakes are set.")
def throttle_opened_against_the_brakes(trip: Trip, limit: float) -> Breach:
    """On a grade it may be needed: uphill not to stall, and downhill to balance the speed."""
    now = trip.now
    if now.throttle > trip.before.throttle and not (now.released or trip.ago(3).released):
        if now.speed_mph > limit and trip.handling_freight and abs(trip.grade_percent) < 0.3:
            if not trip.falling_percent:
                return f"Went to notch {now.throttle} with a {now.reduction_psi:.0f} psi reduction"
    return None


@check(
    "Slowing a passenger train, work light power: notch {limit} or less.",
    lasting_s=20,
    settles=True,
)
def passenger_power_braking(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.throttle > limit and not now.released and now.speed_mph > 5 and not now.forced:
        if trip.train.cars and not trip.train.freight:
            return f"Pulled in notch {now.throttle} against a {now.reduction_psi:.0f} psi reduction"
    return None


@check(
    "Speed the engine to charge only while the main reservoir is under {limit} psi.", lasting_s=45
)
def needless_pumping(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.throttle and now.reverser == "neutral" and now.mr_psi > limit + 5:
        return f"Held notch {now.throttle} with the main reservoir at {now.mr_psi:.0f} psi"
    return None
