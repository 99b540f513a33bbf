"""Two-way telemetry, and running without it."""

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.trip import Trip
from onboard.head_of_train import FAILURES

_TIME_TO_SLOW_S = 180.0


def _without_it(trip: Trip) -> bool:
    return trip.now.eot_status in FAILURES and trip.train.needs_telemetry


@check("Arm the telemetry before running above {limit} mph.", SERIOUS, 5)
def telemetry_not_armed(trip: Trip, limit: float) -> Breach:
    if trip.at_telemetry is None and trip.now.speed_mph > limit + 1 and _without_it(trip):
        return f"Ran at {trip.now.speed_mph:.0f} mph with the telemetry not armed"
    return None


@check("When the telemetry fails, slow to {limit} mph.", SERIOUS, 5)
def too_fast_without_telemetry(trip: Trip, limit: float) -> Breach:
    now, working = trip.now, trip.at_telemetry
    if working and trip.since_s(working) > _TIME_TO_SLOW_S and now.speed_mph > limit + 1:
        if _without_it(trip):
            shown = str(now.eot_status).replace("_", " ").upper()
            return f"Ran at {now.speed_mph:.0f} mph with {shown} showing"
    return None


@check("Without telemetry, do not move on a grade of {limit}%.", SERIOUS, _TIME_TO_SLOW_S)
def steep_grade_without_telemetry(trip: Trip, limit: float) -> Breach:
    if trip.falling_percent >= limit and trip.now.moving and _without_it(trip):
        return f"Ran down {trip.falling_percent}% with no telemetry"
    return None
