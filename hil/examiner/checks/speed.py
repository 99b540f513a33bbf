"""Speed, and the limits of the train's authority."""

from hil.examiner.check import GRAVE, SERIOUS, Breach, Cited, check
from hil.examiner.trip import Trip
from hil.railroad.collisions import ran_into

_SHOVING_MPH = 30.0  # CSX 4400


@check("Keep to the speed limit until the rear has cleared it.", SERIOUS, 5)
def over_the_speed_limit(trip: Trip, limit: float) -> Breach:
    if trip.now.speed_mph > trip.limit_mph + limit and not trip.slowing_for_a_surprise:
        return f"Ran at {trip.now.speed_mph:.0f} mph against a limit of {trip.limit_mph:g}"
    return None


@check("Keep to the limit for your equipment, whatever the track allows.", SERIOUS, 10)
def too_fast_for_the_train(trip: Trip, limit: float) -> Breach:
    train, mph = trip.train, trip.now.speed_mph
    if mph > train.most_mph + limit:
        done = f"Ran at {mph:.0f} mph, over the {train.most_mph:g} for {train.speed_reason}"
        return Cited(train.speed_rule, done)
    if mph > _SHOVING_MPH + limit and trip.shoving and train.cars:
        return f"Shoved cars at {mph:.0f} mph, over {_SHOVING_MPH:g}"
    return None


@check(
    "Stop short of a stop signal, a switch against you, a derail, a train, or the end of track.",
    GRAVE,
)
def authority_overrun(trip: Trip, limit: float) -> Breach:
    for each in trip.events:
        if each.kind == "signal_passed" and each.text.endswith(" at stop"):
            if (passed := trip.governing.stop_passed) and passed.text == each.text:
                return each
        elif each.kind in ("collision", "switch_run_through", "end_of_track"):
            if each.kind != "collision" or ran_into(each.text):
                return each
    return trip.event("derailment", "Derailed by derail ")
