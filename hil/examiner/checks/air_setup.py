"""Setting up the air brake, and keeping up its supply."""

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.handling import changed_ends
from hil.examiner.order import order
from hil.examiner.trip import Trip
from hil.rulebook.restrictions import most_cut_out_together
from onboard.brakes.automatic import NULLIFYING_PSI

_RISING_PSI = 2.0  # short of its setting, the equalizing reservoir is plainly still rising
_LOW_SUPPLY_PSI = 15.0  # CSX 5060 B


@check(
    "Have no more than {limit} cars together with their brakes cut out.",
    SERIOUS,
    marks_down="not_made_up",
)
def brakes_cut_out_together(trip: Trip, limit: float) -> Breach:
    if trip.now.cars_cut_out > limit and trip.at_motion:
        if (cars := most_cut_out_together(trip.train)) > limit:
            return f"Moved with {cars} brakes cut out together"
    return None


@check("Lead a road freight with a 26, 30 or electronic brake valve.", SERIOUS)
def wrong_brake_valve(trip: Trip, limit: float) -> Breach:
    start = trip.scenario.file.start
    if start.brake_valve == "24RL" and start.service != "yard" and trip.at_motion:
        if not trip.train.consist.passenger:
            return "Ran outside yard service with a 24RL brake valve leading"
    return None


@check(
    "Adjust the regulating valve with the handle in release and the brake valve cut out.",
    marks_down="valve_setting",
)
def regulating_valve_set_cut_in(trip: Trip, limit: float) -> Breach:
    now, before = trip.now, trip.before
    if now.regulating_psi != before.regulating_psi and not now.moving:
        if not any(each.released and each.cut_out_valve == "out" for each in (before, now)):
            wrong = "the brake valve cut in" if now.released else "the handle out of release"
            return f"Set the regulating valve to {now.regulating_psi:g} psi with {wrong}"
    return None


@order("The engine is isolated, reverser centred, for a car positioner.", "independent_off")
def on_a_car_positioner(trip: Trip, limit: float) -> object:
    now = trip.now
    return now.isolated and now.reverser == "neutral" and not now.throttle and trip.train.cars


@order(
    "The air is being set up to nullify the alerter.",
    *("valve_setting", "pipe_pressure", "over_reduction", "independent_off"),
)
def nullifying_the_alerter(trip: Trip, limit: float) -> object:
    set_psi = max(trip.now.regulating_psi, trip.before.regulating_psi)
    return set_psi >= NULLIFYING_PSI and trip.now.speed_mph < 5  # BNSF 101.10


@check(
    "Cut the brake valve in only in release, once the equalizing reservoir has stopped rising.",
    marks_down="valve_setting",
)
def brake_valve_cut_in_hurriedly(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.before.cut_out_valve == "out" != now.cut_out_valve:
        if not now.released:
            return "Cut the brake valve in with the handle out of release"
        if now.reduction_psi > _RISING_PSI:
            return f"Cut the brake valve in with the equalizing reservoir at {now.er_psi:.0f} psi"
    return None


@check("Do not move off with the main reservoir within {limit} psi of the brake pipe.", SERIOUS)
def started_on_a_low_main_reservoir(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.moving and not trip.before.moving and now.mr_psi < now.bp_psi + limit - 1:
        return f"Moved off with the main reservoir at {now.mr_psi:.0f} psi"
    return None


@check("Speed the engine up only for want of air, and to notch {limit} at most.", lasting_s=30)
def engine_raced(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.throttle and now.reverser == "neutral" and not now.moving:
        wanted = now.mr_psi <= now.regulating_psi + _LOW_SUPPLY_PSI or now.flow_cfm > 60
        cooling = trip.handling.at_hot_motors or now.motors_hot  # CSX 5404 D
        if now.throttle > limit or not (wanted or cooling):
            return f"Stood in notch {now.throttle} with the main reservoir at {now.mr_psi:.0f} psi"
    return None


@check("To change ends: independent full, reverser out, full service, and then cut out.")
def ends_changed_carelessly(trip: Trip, limit: float) -> Breach:
    then = trip.handling.at_cut_out
    if not then or not changed_ends(trip.before, trip.now):
        return None
    faults = {
        "the independent not full": then.independent < 1,
        "the reverser in": then.reverser != "neutral" != trip.before.reverser,
        "less than full service": then.reduction_psi < trip.full_service_psi - 1,
        "the pipe still exhausting": then.exhausting,
    }
    left = ", ".join(words for words, wrong in faults.items() if wrong)
    return left and f"Cut out with {left}"


@order("The brake valve is cut out, to change ends.", "independent_off")
def changing_ends(trip: Trip, limit: float) -> object:
    return trip.now.cut_out_valve == "out"
