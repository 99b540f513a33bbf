"""Moving as the conductor directs by radio (Frisco 1120)."""

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.trip import Trip
from hil.railroad.switching_calls import CAR_FT, words
from onboard.units import FPS_PER_MPH

# All ours.
_SLACK_FT_PER_CAR = 1.0
_MISJUDGED_FT = 25.0  # half a car, by eye
_BRAKES_BITE_S = 15.0
_SLOWING_MPH = 0.1  # in 5 s, with a brake on
_ROLLING_UP_MPH = 1.0  # in 5 s, with none


def _slack_ft(trip: Trip) -> float:
    """The locomotives may move this far while the far end stands."""
    return _SLACK_FT_PER_CAR * len(trip.train.cars)


@check("Stop within half the last count, unless you hear more: {limit} s to react.", SERIOUS)
def ran_past_half_the_count(trip: Trip, limit: float) -> Breach:
    """The slack, or a stretch, is good for a car's length."""
    told = trip.directions
    if not (call := told.direction) or not told.way or told.stopping:
        return None
    allowed_ft = CAR_FT + _slack_ft(trip) if call.cars is None else call.cars * CAR_FT / 2
    spare_ft = max(_MISJUDGED_FT, told.top_mph * FPS_PER_MPH * limit)
    if told.best_ft > allowed_ft + spare_ft:
        return f'Ran {told.best_ft:.0f} ft on "{words(call)[:-1]}", with nothing more heard'
    return None


@check("While the conductor directs, move only when and as told: {limit} ft is slack.", SERIOUS)
def moved_without_direction(trip: Trip, limit: float) -> Breach:
    """Under three-step it is another rule's. Half as far counts if it was begun in power."""
    told = trip.directions
    if abs(told.unbidden_ft) > limit / 2:
        return f"Moved {'ahead' if told.unbidden_ft > 0 else 'back'}, which was not called for"
    if not told.directing or told.stopping:
        return None
    call, most_ft = told.direction, limit + _slack_ft(trip) / 2
    if call and told.way:
        if told.best_ft - told.way * told.ahead_ft > most_ft:
            return f'Moved {"back" if told.way > 0 else "ahead"} on "{words(call)[:-1]}"'
    elif abs(told.ahead_ft) > most_ft and not told.under_three_step:
        return f"Moved {'ahead' if told.ahead_ft > 0 else 'back'} with no direction given"
    return None


@check("When the conductor ends a move, brake to a stop: begin within {limit} s.", SERIOUS, 1)
def went_on_after_the_stop_call(trip: Trip, limit: float) -> Breach:
    told, now = trip.directions, trip.now
    since_s = trip.since_s(told.at_direction)
    if not (told.stopping and told.direction and now.moving and since_s > limit) or now.forced:
        return None
    braking, lost_mph = now.independent or now.dynamic or not now.released, _lost_mph(trip)
    if braking and (since_s < limit + _BRAKES_BITE_S or lost_mph > _SLOWING_MPH):
        return None
    if lost_mph > _ROLLING_UP_MPH or abs(told.ahead_ft) < _MISJUDGED_FT / 2:
        return None
    return f'Went on at {now.speed_mph:.0f} mph after "{words(told.direction)[:-1]}"'


def _lost_mph(trip: Trip) -> float:
    """Of the train as a whole, since the slack makes either end surge."""
    now, was = trip.now, trip.ago(5)
    return (was.speed_mph + was.rear_speed_mph - now.speed_mph - now.rear_speed_mph) / 2
