"""Going down a heavy grade, and moving off on one, by CP's job aid."""

from hil.examiner.check import GRAVE, SERIOUS, Breach, Cited, check
from hil.examiner.dangers import HEAVY_TONS_PER_BRAKE, rear_not_following
from hil.examiner.order import order
from hil.examiner.trip import Trip
from hil.rulebook.makeup import is_empty

_STEEPER_PERCENT, _MOUNTAIN_PERCENT = 1.3, 1.8
_MOUNTAIN_MPH = 5.0  # item 8.0
_TIME_TO_SLOW_S = 30.0  # for a run that begins near the crest
_HOLDING_SHARE = 0.15  # ours: of their weight, what the locomotives' own brakes hold


def _moving_off_rule(trip: Trip) -> str:
    recovering = trip.route.grade_emergencies or trip.since_s(trip.route.at_emergency) < 600
    return "CP job aid 9.0" if recovering else "CP job aid 8.0"


def _must_be_secured(trip: Trip) -> bool:
    if trip.route.grade_emergencies < 2 or trip.now.moving:
        return False
    consist = trip.train.consist
    holding_tons = _HOLDING_SHARE * sum(each.tons for each in trip.train.head_end)
    return consist.tons * -trip.grade_percent / 100 > holding_tons


@check("Start down a heavy grade at least {limit} mph under the limit.")
def crested_too_fast(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.route.at_crest is now and trip.since_s(trip.first) > _TIME_TO_SLOW_S:
        if now.speed_mph > trip.limit_mph - limit + 1 and not now.forced:
            done = f"Started down at {now.speed_mph:.0f} mph, with a limit of {trip.limit_mph:g}"
            heavy = trip.train.tons_per_brake > HEAVY_TONS_PER_BRAKE
            return Cited("CP job aid 4.1", done) if heavy else done
    return None


@check("At {limit} mph over the limit on a heavy grade, go to emergency.", GRAVE, 10)
def uncontrolled_without_emergency(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.falling_percent and now.speed_mph >= trip.limit_mph + limit and not now.emergency:
        return f"Ran downhill at {now.speed_mph:.0f} mph, against a limit of {trip.limit_mph:g}"
    return None


@check("If a reduction does not show at the rear, stop at once.", SERIOUS, 60)
def blockage_ignored(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.falling_percent and now.eot_psi is not None and trip.handling_freight:
        if now.reduction_psi < limit and rear_not_following(trip):
            return f"Ran on downhill with the rear still at {now.eot_psi:.0f} psi"
    return None


@order("A reduction does not show at the rear.", "power_off", "heavy_reduction", "dynamic_on")
def blockage(trip: Trip, limit: float) -> object:
    return trip.falling_percent and rear_not_following(trip)


@check(
    "After a second emergency on a grade, first set retainers or hand brakes on a quarter of the "
    "loads, or half from 1.3%.",
    GRAVE,
)
def recovered_unsecured(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.just_released and trip.before.er_psi < 1 and _must_be_secured(trip):
        loads = sum(not is_empty(each) for each in trip.train.cars)
        share = 0.5 if trip.falling_percent >= _STEEPER_PERCENT else 0.25
        if (held := max(now.retainers, now.hand_brakes)) < int(loads * share):
            return f"Released with {held} of {loads} loads secured"
    return None


@check("Leave those hand brakes on until the train is charged to within {limit} psi.", SERIOUS)
def hand_brakes_off_uncharged(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.hand_brakes < trip.before.hand_brakes and not now.retainers and _must_be_secured(trip):
        seen = now if now.released else trip.at_application or now
        if seen.aux_rear_psi < trip.charged_psi - limit or now.emergency:
            return f"Had the hand brakes released with the rear at {now.bp_rear_psi:.0f} psi"
    return None


@check("With retainers set, stop for 10 minutes in every {limit} of running.", SERIOUS)
def wheels_not_cooled(trip: Trip, limit: float) -> Breach:
    if trip.route.on_retainers_s > (limit + 2) * 60 and trip.now.moving:
        return f"Ran on retainers for more than {limit:g} minutes"
    return None


@check("Release on a heavy grade with the independent fully applied.", lasting_s=3)
def released_on_a_grade_unheld(trip: Trip, limit: float) -> Breach:
    now, then = trip.now, trip.at_release
    if then and trip.route.at_grade_stop is now and now.released and trip.since_s(then) < 10:
        if now.independent < 1 and not now.hand_brakes and trip.train.freight:
            return Cited(_moving_off_rule(trip), "Released without the independent fully applied")
    return None


@check(
    "Moving off on a heavy grade, use full dynamic brake; if it gains, reapply the air by half "
    "the limit, or 5 mph on a mountain.",
    SERIOUS,
    5,
)
def moved_off_without_air(trip: Trip, limit: float) -> Breach:
    now, stop = trip.now, trip.route.at_grade_stop
    if not (stop and now.released and trip.handling_freight) or now.retainers or now.pulling:
        return None
    mountain = trip.falling_percent > _MOUNTAIN_PERCENT
    most_mph = _MOUNTAIN_MPH if mountain else trip.limit_mph / 2
    gaining = now.speed_mph > trip.ago(5).speed_mph + 0.1
    if gaining and now.speed_mph > most_mph + 1 and _short_of_air(trip):
        return Cited(_moving_off_rule(trip), f"Let it gain to {now.speed_mph:.0f} mph without air")
    return None


def _short_of_air(trip: Trip) -> bool:
    """The dynamic brake has no more to give, or is not being used."""
    return trip.now.dynamic in (0, 8) or not trip.now.dynamic_axles


@order(
    "The train moves off on a heavy grade.",
    "dynamic_on",
    "heavy_dynamic",
    "independent",
    "early_start",
)
def moving_off(trip: Trip, limit: float) -> object:
    stop = trip.route.at_grade_stop
    return stop and trip.now.released and trip.since_s(stop) < limit
