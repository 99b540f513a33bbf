"""Starting, stopping and securing."""

from hil.examiner.check import GRAVE, SERIOUS, Breach, check
from hil.examiner.handling import GAUGE_PSI
from hil.examiner.order import order
from hil.examiner.trip import Trip

_GRADE_PERCENT = 0.3  # ours


@check("Give the brakes time to release to the rear before you pull.", marks_down="early_start")
def started_before_release(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.moving and not trip.before.moving and now.throttle and trip.train.freight:
        held = not now.released and now.car_bc_rear_psi > 5 and trip.since_s(trip.at_motion) > 10
        if trip.releasing or held:
            return f"Started with {now.car_bc_rear_psi:.0f} psi in the rear car's cylinder"
    return None


@check("Keep to {limit} mph until the whole train is moving.", marks_down="jolt")
def started_too_fast(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.speed_mph > limit and now.rear_speed_mph < 0.1 and now.throttle and trip.train.freight:
        if not now.emergency:  # as after a break-in-two, when the rear is on its own
            return f"Reached {now.speed_mph:.1f} mph with the rear car standing"
    return None


@check(
    "On a grade, take the weight with power before the brakes let go.",
    SERIOUS,
    3,
    marks_down="jolt",
)
def rolled_back(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.speed_mph > limit and trip.shoving == (now.reverser == "forward"):
        if now.reverser != "neutral":
            return f"Rolled at {now.speed_mph:.0f} mph against the reverser"
    return None


@check(
    "Make a last reduction, so that air is exhausting as the train stops.", marks_down="short_stop"
)
def stopped_without_a_final_reduction(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.before.moving and not now.moving and trip.train.freight and not now.forced:
        spare = 1 < now.reduction_psi < trip.full_service_psi - 1
        spare &= now.automatic != "suppression"
        lowered = trip.ago(limit).er_psi - now.er_psi > 1  # a leak may have taken the exhaust
        if spare and not (now.exhausting or lowered) and trip.since_s(trip.at_exhaust) > limit:
            return f"Stopped on a {now.reduction_psi:.0f} psi reduction that had long settled"
    return None


@check(
    "Once stopped, hold the train with a reduction of at least {limit} psi.",
    lasting_s=90,
    settles=True,
    marks_down="standing_released",
)
def stood_without_train_brakes(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if not now.moving and trip.at_motion and trip.most_standing_psi < limit - GAUGE_PSI:
        if trip.train.freight and not now.pulling:
            return f"Stood with a reduction of {trip.most_standing_psi:.0f} psi"
    return None


@check("Leave a train with a full service application.", SERIOUS)
def left_without_full_service(trip: Trip, limit: float) -> Breach:
    if trip.event("unattended") and trip.train.cars:
        if trip.now.reduction_psi < trip.full_service_psi - 1:
            return f"Left the train with a reduction of {trip.now.reduction_psi:.0f} psi"
    return None


@check("Apply hand brakes before leaving equipment: air leaks away.", GRAVE)
def left_without_hand_brakes(trip: Trip, limit: float) -> Breach:
    if trip.event("unattended") and not trip.now.hand_brakes:
        return "Left the train with no hand brake applied"
    return None


@check("Leave the independent full, the throttle idle, the reverser out and the units isolated.")
def left_with_controls_live(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if not trip.event("unattended"):
        return None
    faults = {
        "the independent not full": now.independent < 1,
        "the throttle open": now.throttle,
        "the reverser in": now.reverser != "neutral",
        "the units on line": not now.isolated,
        "the brake valve cut out": now.cut_out_valve == "out",
        "a light engine's automatic brake applied": not trip.train.cars and not now.released,
    }
    left = ", ".join(words for words, wrong in faults.items() if wrong)
    return left and f"Left the cab with {left}"


@check("Release every hand brake before moving.", SERIOUS, 20)
def moved_with_hand_brakes(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.hand_brakes and now.speed_mph > limit:
        return f"Dragged {now.hand_brakes} hand brakes at {now.speed_mph:.0f} mph"
    return None


@check(
    "At a stand, go no further than full service.",
    lasting_s=10,
    marks_down="over_reduction",
    settles=True,
)
def stood_beyond_full_service(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.reduction_psi > trip.full_service_psi + 3 and not now.moving and not now.released:
        if trip.train.cars and now.cut_out_valve != "out":
            if not now.forced and not trip.handling.dumped:
                return f"Stood with a reduction of {now.reduction_psi:.0f} psi"
    return None


@check(
    "As the train stops, apply the independent and close the throttle.",
    lasting_s=20,
    marks_down="short_stop",
)
def power_left_on_after_a_stop(trip: Trip, limit: float) -> Breach:
    now, idle, motion = trip.now, trip.handling.at_idle, trip.at_motion
    if now.pulling and not now.moving and not now.released and motion and not motion.released:
        if trip.since_s(idle) > trip.since_s(motion) > 0 and trip.train.cars:
            return f"Stood against the train brakes in notch {now.throttle}"
    return None


@check(
    "Stopping a shove with the slack bunched, keep notch {limit} or more until it stops.",
    marks_down="short_stop",
)
def shove_stopped_without_power(trip: Trip, limit: float) -> Breach:
    now, before, applied = trip.now, trip.before, trip.at_application
    if before.moving and not now.moving and before.reverser == "reverse" and not now.released:
        # Shoving on against the brakes is what tells this stop from one with the slack stretched.
        if applied and 0 < trip.ago(2).throttle < limit and trip.train.freight and not now.forced:
            return f"Stopped a shove in notch {trip.ago(2).throttle}"
    return None


@order("A train is being started on a grade of {limit}% or more.", "early_start")
def starting_on_a_grade(trip: Trip, limit: float) -> object:
    """Uphill it is started as the brakes release. Either way, slack is gathered against them."""
    now = trip.now
    if not now.throttle or now.speed_mph > 2:
        return False
    return (trip.grade_percent if now.released else abs(trip.grade_percent)) >= limit


@order(
    "On a grade, the pipe is drawn {limit} psi below equalization before a start.",
    "over_reduction",
    "standing_release",
)
def drawn_down_for_a_start(trip: Trip, limit: float) -> object:
    now = trip.now
    beyond_psi = now.reduction_psi - trip.full_service_psi
    drawn = 3 < beyond_psi <= limit + 3 and not now.moving and not now.released
    return drawn and not now.forced and abs(trip.grade_percent) >= _GRADE_PERCENT
