"""Brake tests, detectors and defective cars."""

from hil.crew.ground.chores import HOT_BEARING_MPH
from hil.examiner.check import GRAVE, SERIOUS, Breach, Cited, check
from hil.examiner.trip import Trip
from hil.files.scenario.jobs import RUNNING_TESTS, TESTS
from onboard.units import FT_PER_MILE

_STANDING_TEST_FT, _RUNNING_TEST_FT = 200.0, 2 * FT_PER_MILE  # ours


@check("Move only with {limit}% of the brakes operative.", SERIOUS, marks_down="not_made_up")
def too_few_brakes(trip: Trip, limit: float) -> Breach:
    if trip.now.cars_cut_out and trip.at_motion:
        if (percent := trip.train.operative_percent(trip.now.cars_cut_out)) < limit:
            return f"Moved with {percent:.0f}% of the brakes operative"
    return None


@check(
    "Make every test that is due, and have it pass, before you go.", GRAVE, marks_down="not_made_up"
)
def test_not_made(trip: Trip, limit: float) -> Breach:
    for name in trip.scenario.file.start.tests_due:
        title, rule = TESTS[name]
        if trip.now.head_ft > (_RUNNING_TEST_FT if name in RUNNING_TESTS else _STANDING_TEST_FT):
            if not any(each.startswith(title) for each in trip.passed_tests):
                return Cited(rule, f"Left with no certificate for the {title}")
    return None


@check("Work the brakes as the test lays down, and only on the ground crew's signal.")
def test_spoiled(trip: Trip, limit: float) -> Breach:
    if void := trip.event("test_void"):
        rule = next(rule for title, rule in TESTS.values() if void.text.startswith(title))
        return Cited(rule, void.text)
    return None


@check("When a detector calls for an inspection, stop promptly: within {limit} miles.", GRAVE)
def detector_alarm_ignored(trip: Trip, limit: float) -> Breach:
    due, stand = trip.detectors.stop_due, trip.at_stand
    if due and (stand is None or stand.t_s < due.t_s):
        if trip.now.head_ft - due.head_ft > limit * FT_PER_MILE:
            done = f"Ran on from {trip.detectors.cause} at MP {due.head_mp:.1f}"
            return Cited(trip.detectors.rule, done)
    return None


@check("Have the inspection that a detector called for made before you go on.", GRAVE)
def left_uninspected(trip: Trip, limit: float) -> Breach:
    due, stand = trip.detectors.stop_due, trip.at_stand
    if due and stand and stand.t_s > due.t_s and trip.now.speed_mph > 2:
        return Cited(trip.detectors.rule, "Went on without an inspection")
    return None


@check("After a detector that says nothing, keep to {limit} mph until the next.", SERIOUS, 5)
def too_fast_after_a_silent_detector(trip: Trip, limit: float) -> Breach:
    if (silence := trip.last.get("detector_silent")) and trip.now.speed_mph > limit + 1:
        later = (trip.last.get(kind) for kind in ("detector", "detector_alarm", "inspected"))
        cleared = any(each and each.t_s > silence.t_s for each in later)
        if not cleared and trip.could_have_slowed(silence):
            return f"Ran at {trip.now.speed_mph:.0f} mph"
    return None


@check("Keep to the speed that the defective car allows.", SERIOUS, 5)
def too_fast_with_a_defective_car(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.equipment_mph and now.speed_mph > now.equipment_mph + 1:
        done = f"Ran at {now.speed_mph:.0f} mph with a car good for {now.equipment_mph:g}"
        return Cited("CSX 4105", done) if now.equipment_mph == HOT_BEARING_MPH else done
    return None
