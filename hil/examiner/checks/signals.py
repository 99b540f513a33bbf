"""Signals: doing as each one says, calling them, and the headlight."""

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.trip import Trip
from hil.railroad.sight import is_night

_BEGINS_TO_SLOW_S, _DRIFTS_DOWN_S, _TREND_S = 30.0, 90.0, 15.0  # ours


@check(
    "Call each signal as soon as it can be read, and again if it changes.",
    marks_down="uncalled_signal",
)
def signal_not_called(trip: Trip, limit: float) -> Breach:
    return trip.calls.missed


@check("Call the aspect that the signal shows.", SERIOUS)
def signal_called_wrongly(trip: Trip, limit: float) -> Breach:
    return trip.calls.wrong


@check("On passing an approach signal, begin at once to slow to {limit} mph.", SERIOUS, 5)
def approach_not_obeyed(trip: Trip, limit: float) -> Breach:
    block, now = trip.governing.block, trip.now
    if block is None or not block.shown.mph_at_once or now.speed_mph <= limit + trip.leeway_mph:
        return None
    if (next_shows := trip.governing.next_shows) and not next_shows.restricted:
        return None
    since_s = trip.since_s(block.entered)
    drifting = since_s > _BEGINS_TO_SLOW_S and _only_drifting(trip, since_s, limit)
    if drifting or trip.could_have_slowed(block.entered, _BEGINS_TO_SLOW_S):
        return (
            f"Ran at {now.speed_mph:.0f} mph {since_s:.0f} s after {block.signal} showed approach"
        )
    return None


def _only_drifting(trip: Trip, since_s: float, to_mph: float) -> bool:
    """Any train loses a little with the throttle shut. That serves only if it soon loses enough."""
    now = trip.now
    if not now.released or now.dynamic or now.independent or now.forced or trip.releasing:
        return False
    mph_per_s = (trip.ago(_TREND_S).speed_mph - now.speed_mph) / _TREND_S
    left_s = max(_DRIFTS_DOWN_S - since_s, _TREND_S)
    return now.speed_mph - mph_per_s * left_s > to_mph + trip.leeway_mph


@check("After approach medium, be down to its speed at the next signal.", SERIOUS)
def too_fast_at_the_next_signal(trip: Trip, limit: float) -> Breach:
    left, block, mph = trip.governing.left, trip.governing.block, trip.now.speed_mph
    if left and block and left.shown.mph_at_next:
        if mph > left.shown.mph_at_next + trip.leeway_mph:
            return f"Passed {block.signal} at {mph:.0f} mph, over {left.shown.mph_at_next:g}"
    return None


@check("Keep to a turnout's speed until the rear is through it.", SERIOUS, 1)
def too_fast_through_a_turnout(trip: Trip, limit: float) -> Breach:
    """Where PTC shows the turnout's speed, it is the speed limit, and is checked as that."""
    for each in trip.governing.turnouts:
        if (
            each.mph
            and each.mph < trip.limit_mph
            and trip.now.speed_mph > each.mph + trip.leeway_mph
        ):
            return (
                f"Ran through turnout {each.id} at {trip.now.speed_mph:.0f} mph, over {each.mph:g}"
            )
    return None


@check("Show the headlight at night and in a tunnel.", SERIOUS, 10)
def headlight_off(trip: Trip, limit: float) -> Breach:
    if trip.now.headlight == "off" and trip.now.moving:
        if trip.governing.in_a_tunnel:
            return "Ran in a tunnel with the headlight off"
        if is_night(trip.governing.clock_s):
            return "Ran at night with the headlight off"
    return None
