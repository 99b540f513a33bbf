"""Two-way telemetry, and running without it."""

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.trip import Trip
from onboard.head_of_train import FAILURES

_STEEPEST_PERCENT = 2.0  # CSX 5701: on such a grade no train's service or weight excuses it


def excused(trip: Trip) -> bool:
    """By its kind, at any speed (CSX 5701)."""
    local = trip.scenario.file.start.service in ("local", "work")
    return not trip.train.needs_telemetry or (local and trip.steep_percent < _STEEPEST_PERCENT)


def grade_needs_it(trip: Trip, heavy_tons: float) -> bool:
    percent = trip.steep_percent
    return percent >= _STEEPEST_PERCENT or (percent > 0 and trip.train.trailing_tons > heavy_tons)


def _without_it(trip: Trip) -> bool:
    """A device that is not on the train at all has its own check."""
    return trip.now.eot_status in FAILURES and trip.has_device and not excused(trip)


@check("Arm the telemetry before running above {limit} mph.", SERIOUS, 5)
def telemetry_not_armed(trip: Trip, limit: float) -> Breach:
    if trip.at_telemetry is None and trip.now.speed_mph > limit + 1 and _without_it(trip):
        return f"Ran at {trip.now.speed_mph:.0f} mph with the telemetry not armed"
    return None


@check("Arm the telemetry for a 2% grade; above {limit} tons, for one of 1%.", SERIOUS, 20)
def grade_with_telemetry_not_armed(trip: Trip, limit: float) -> Breach:
    if trip.at_telemetry is None and trip.now.moving and _without_it(trip):
        percent, tons = trip.steep_percent, trip.train.trailing_tons
        if grade_needs_it(trip, limit):
            return f"Took {tons:,.0f} tons over a {percent}% grade with the telemetry not armed"
    return None


@check("When the telemetry fails, slow to {limit} mph.", SERIOUS, 5)
def too_fast_without_telemetry(trip: Trip, limit: float) -> Breach:
    now, working = trip.now, trip.at_telemetry
    if working and now.speed_mph > limit + 1 and _without_it(trip):
        if trip.could_have_slowed(working):
            shown = str(now.eot_status).replace("_", " ").upper()
            return f"Ran at {now.speed_mph:.0f} mph with {shown} showing"
    return None


@check("When the telemetry fails, do not move on a grade of {limit}%.", SERIOUS, 5)
def steep_grade_without_telemetry(trip: Trip, limit: float) -> Breach:
    working = trip.at_telemetry
    if working and trip.now.moving and _without_it(trip) and trip.steep_percent >= limit:
        if trip.could_have_slowed(working):
            return f"Ran on a {trip.steep_percent}% grade with no telemetry"
    return None
