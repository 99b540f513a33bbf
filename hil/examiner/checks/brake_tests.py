"""The brake tests that a run itself makes due, and the handling that tests call for."""

from hil.examiner.check import SERIOUS, Breach, Cited, check
from hil.examiner.order import order
from hil.examiner.trip import Trip
from hil.files.scenario.jobs import RUNNING_TESTS, TESTS, TestName
from onboard.units import FT_PER_MILE

# How far a light engine may go from changing ends before each test is overdue; ours.
_DUE_WITHIN_FT: dict[TestName, float] = {
    "locomotive_standing": 200.0,
    "locomotive_running": 2 * FT_PER_MILE,
}


@check("After changing ends on a light engine, make the standing and the running test.", SERIOUS)
def untested_after_changing_ends(trip: Trip, limit: float) -> Breach:
    then = trip.handling.at_change_of_ends
    if then is None or trip.train.cars:
        return None
    for name, within_ft in _DUE_WITHIN_FT.items():
        title, rule = TESTS[name]
        if abs(trip.now.head_mp - then.head_mp) * FT_PER_MILE > within_ft:
            if not any(each.startswith(title) for each in trip.handling.tests_at_this_end):
                return Cited(rule, f"Went on from the other cab with no {title.lower()}")
    return None


@check("Test a light engine's hand brake against notch 1, air brakes off, before leaving it.")
def hand_brake_untested(trip: Trip, limit: float) -> Breach:
    if trip.event("unattended") and trip.now.hand_brakes and not trip.train.cars:
        if not trip.handling.hand_brake_tested:
            return "Left the engine on a hand brake that had not been tested"
    return None


@order("Hand brakes were applied in the last {limit} s, and are to be tested.", "independent_off")
def hand_brake_test(trip: Trip, limit: float) -> object:
    return trip.now.hand_brakes and trip.since_s(trip.handling.at_hand_brake_on) <= limit


@order("A standing brake test is in hand.", "standing_release", "over_reduction")
def standing_test(trip: Trip, limit: float) -> object:
    return trip.now.ground_job in TESTS and not trip.now.moving


@order("A locomotive consist test is in hand.", "independent_off")
def consist_test(trip: Trip, limit: float) -> object:
    return trip.now.ground_job == "locomotive_consist"


@order("A running brake test is in hand.", "running_release")
def running_test(trip: Trip, limit: float) -> object:
    return trip.now.ground_job in RUNNING_TESTS


@order("A running locomotive test is in hand.", "heavy_reduction", "independent")
def running_locomotive_test(trip: Trip, limit: float) -> object:
    return trip.now.ground_job == "locomotive_running"
