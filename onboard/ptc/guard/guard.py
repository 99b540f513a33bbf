"""Says when the brakes must go on whatever the predictor thinks. It has no model of the air."""

from collections.abc import Mapping
from typing import NamedTuple

from firmware_bridge.frames import StandControls
from onboard.ptc.demands import Demand
from onboard.ptc.guard.bounds import Bounds
from onboard.ptc.speeds import Zone
from onboard.ptc.targets import Target
from onboard.rules.profile import Rules
from onboard.units import FPS_PER_MPH, FT_PER_MILE

GPS_ERROR_FT = 25.0  # five times a receiver's wander
REACTS_S, BEST_BRAKING_FPS2 = 1.0, 8.0  # no train does better, so the predictor always acts first
NO_POWER_WITHIN_FT = 25.0  # a locomotive under load covers this before any brake can act
SLOW_FPS = 3.0


class Train(NamedTuple):
    facing: int
    length_ft: float  # from the cab to the rear
    rear_moving: bool
    nose_ft: float = 0.0
    recoils: int = 0  # the way in which its motion is only slack


def room_ft(stop: Target, sign: int, bounds: Bounds, train: Train) -> float:
    """The least that there may be between a stop and the end of the train that faces it."""
    reach_ft = train.nose_ft if sign == train.facing else train.length_ft
    return sign * (stop.mp * FT_PER_MILE - bounds.furthest_ft(sign)) - reach_ft - GPS_ERROR_FT


def guard_stops(
    stops: Mapping[int, Target], bounds: Bounds, train: Train, stand: StandControls
) -> Demand | None:
    """`stops` has the nearest each way. One that has been passed is there until it is lifted."""
    if bounds.blind and not bounds.standing:
        return Demand("speed unknown")
    for sign, stop in stops.items():
        left_ft, speed_fps = room_ft(stop, sign, bounds, train), bounds.fastest_fps(sign)
        moving = sign != train.recoils and (speed_fps > 0 or (speed_fps == 0 and train.rear_moving))
        if moving and left_ft < speed_fps * REACTS_S + speed_fps**2 / (2 * BEST_BRAKING_FPS2):
            return Demand(stop.name, emergency=True)
        toward = "forward" if sign == train.facing else "reverse"
        if stand.throttle and stand.reverser == toward and left_ft < NO_POWER_WITHIN_FT:
            return Demand(stop.name)
    return None


def guard_doubts(bounds: Bounds, track_lost: bool, near_a_stop: bool) -> Demand | None:
    """The predictor looks only one way, and at the targets of only one track."""
    if min(bounds.high_fps, -bounds.low_fps) > SLOW_FPS:
        return Demand("direction unknown", emergency=near_a_stop)
    return Demand("track unknown") if track_lost and not bounds.standing else None


def guard_speed(limit: Zone | None, bounds: Bounds, rules: Rules) -> Demand | None:
    if limit is None:
        return None
    _, margin_mph = rules.margins_mph(limit.kind == "restricted")
    fastest_mph = max(bounds.fastest_fps(1), bounds.fastest_fps(-1)) / FPS_PER_MPH
    if fastest_mph >= limit.mph + margin_mph:
        return Demand(f"over the {limit.mph:g} mph limit")
    return None
