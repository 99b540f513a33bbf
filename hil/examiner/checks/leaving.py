"""Going on after switching: the brake test that fell due, and the end-of-train device."""

from hil.examiner.check import GRAVE, SERIOUS, Breach, Cited, check
from hil.examiner.checks.telemetry import excused, grade_needs_it
from hil.examiner.trip import Trip
from hil.files.scenario.jobs import TESTS


@check("After switching, make the brake test that has fallen due before you leave.", GRAVE)
def left_untested_after_switching(trip: Trip, limit: float) -> Breach:
    if skipped := trip.ground.test_skipped:
        title, rule = TESTS[skipped[0]]
        return Cited(rule, f"Left with no {title} after {skipped[1]}")
    return None


@check(
    "Hang the end-of-train device on the rear for over {limit} mph, or a steep grade.", SERIOUS, 5
)
def left_without_the_device(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.has_device or trip.ground.at_work or not now.moving or excused(trip):
        return None
    if now.speed_mph > limit + 1:
        return f"Ran at {now.speed_mph:.0f} mph with no end-of-train device"
    heavy = trip.scenario.rules.checks.get("grade_with_telemetry_not_armed")
    if heavy and grade_needs_it(trip, heavy.limit):
        done = f"Took {trip.train.trailing_tons:,.0f} tons over a {trip.steep_percent}% grade"
        return Cited("CSX 5701", f"{done} with no end-of-train device")
    return None
