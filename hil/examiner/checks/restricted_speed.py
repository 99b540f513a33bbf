"""Restricted speed: able to stop in half the range of vision, and not over 20 mph (Frisco 93)."""

from math import isfinite

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.order import order
from hil.examiner.trip import Trip

_DOUBT_FT = 25.0  # about the most by which the worked-out stop is longer than the true one


@check("At restricted speed, be able to stop within half the range of vision.", SERIOUS, 5)
def too_fast_for_the_range_of_vision(trip: Trip, limit: float) -> Breach:
    """On a shove the range is that of whoever rides the point, which the cab does not know."""
    now, governing = trip.now, trip.governing
    if not now.moving or now.sight_ft is None or now.forced or (trip.shoving and trip.train.cars):
        return None
    if not (where := governing.restricted) or trip.slowing_for_a_surprise:
        return None
    sight_ft = now.sight_ft
    if (lost := governing.sight_lost) and not trip.could_have_slowed(lost[0]):
        sight_ft = max(sight_ft, lost[1])
    if (stop_ft := governing.stop_ft(sight_ft / 2)) <= sight_ft / 2 + _DOUBT_FT:
        return None
    needs = f"needed {stop_ft:,.0f} ft to stop" if isfinite(stop_ft) else "could not have stopped"
    return (
        f"Ran at {now.speed_mph:.0f} mph {where} with {now.sight_ft:,.0f} ft of sight, and {needs}"
    )


@order("At restricted speed, something to stop for is seen within {limit} ft.", "heavy_reduction")
def stopping_on_sight(trip: Trip, limit: float) -> object:
    """Half the range of vision is judged by a full service stop, so one may be made."""
    now, governing = trip.now, trip.governing
    near = any(0 < ft - now.head_ft <= limit for ft in governing.obstructions_ft)
    return near and now.moving and governing.restricted


@check("Restricted speed is never over its limit, however far you can see.", SERIOUS, 5)
def over_restricted_speed(trip: Trip, limit: float) -> Breach:
    """Where PTC shows restricted speed, it is the speed limit, and is checked as that."""
    mph, most_mph = trip.now.speed_mph, trip.scenario.rules.onboard.restricted_mph
    if mph > most_mph + trip.leeway_mph and trip.limit_mph > most_mph:
        if (where := trip.governing.restricted) and not trip.slowing_for_a_surprise:
            return f"Ran at {mph:.0f} mph {where}, over {most_mph:g}"
    return None
