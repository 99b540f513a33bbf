"""Starting, stopping and securing."""

from hil.examiner.check import GRAVE, SERIOUS, Breach, check
from hil.examiner.trip import Trip


@check("Give the brakes time to release to the rear before you pull.")
def started_before_release(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.moving and not trip.before.moving and now.throttle and trip.releasing:
        if trip.train.freight and trip.grade_percent < 0.3:  # uphill, CSX 5651 asks for it
            return f"Started with {now.car_bc_rear_psi:.0f} psi in the rear car's cylinder"
    return None


@check("Keep to {limit} mph until the whole train is moving.")
def started_too_fast(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.speed_mph > limit and now.rear_speed_mph < 0.1 and now.throttle and trip.train.freight:
        return f"Reached {now.speed_mph:.1f} mph with the rear car standing"
    return None


@check("On a grade, take the weight with power before the brakes let go.", SERIOUS, 3)
def rolled_back(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.speed_mph > limit and trip.shoving == (now.reverser == "forward"):
        if now.reverser != "neutral":
            return f"Rolled at {now.speed_mph:.0f} mph against the reverser"
    return None


@check("Make a last reduction, so that air is exhausting as the train stops.")
def stopped_without_a_final_reduction(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.before.moving and not now.moving and trip.train.freight and not now.forced:
        spare = 1 < now.reduction_psi < trip.full_service_psi - 1
        if spare and not now.exhausting and trip.since_s(trip.at_exhaust) > limit:
            return f"Stopped on a {now.reduction_psi:.0f} psi reduction that had long settled"
    return None


@check("Once stopped, hold the train with a reduction of at least {limit} psi.", lasting_s=90)
def stood_without_train_brakes(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if not now.moving and trip.at_motion and trip.most_standing_psi < limit - 0.7:
        if trip.train.freight and not now.throttle:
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
    }
    left = ", ".join(words for words, wrong in faults.items() if wrong)
    return left and f"Left the cab with {left}"


@check("Release every hand brake before moving.", SERIOUS, 20)
def moved_with_hand_brakes(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.hand_brakes and now.speed_mph > limit:
        return f"Dragged {now.hand_brakes} hand brakes at {now.speed_mph:.0f} mph"
    return None
