"""The radio: reports to the dispatcher, directives, and a foreman's limits."""

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.trip import Trip
from hil.files.scenario.calls import Call
from hil.railroad.occurrences import OCCURRENCES
from onboard.units import FT_PER_MILE


def _unreported(trip: Trip, call: Call, limit_s: float) -> Breach:
    if (then := trip.radio.unreported.get(call)) and trip.since_s(then) > limit_s:
        return f"Did not report {OCCURRENCES[call]}"
    return None


@check("When the train goes into emergency, make an emergency call: within {limit} s.")
def emergency_not_reported(trip: Trip, limit: float) -> Breach:
    return _unreported(trip, "emergency", limit)


@check("When PTC has stopped the train, tell the dispatcher: within {limit} s.")
def enforcement_not_reported(trip: Trip, limit: float) -> Breach:
    stop = trip.radio.at_enforced_stop
    return _unreported(trip, "enforcement", 0) if stop and trip.since_s(stop) > limit else None


@check("When PTC has stopped the train, do not move until the dispatcher says so.", SERIOUS)
def moved_after_an_enforcement(trip: Trip, limit: float) -> Breach:
    stop, now = trip.radio.at_enforced_stop, trip.now
    if stop and abs(now.head_ft - stop.head_ft) > limit and not now.forced:
        return "Moved after an enforcement without the dispatcher's permission"
    return None


@check("If PTC fails, disengages or is cut out on the way, tell the dispatcher: within {limit} s.")
def ptc_failure_not_reported(trip: Trip, limit: float) -> Breach:
    return _unreported(trip, "ptc_failure", limit)


@check("If PTC shows the train where it is not, tell the dispatcher: within {limit} s.")
def wrong_position_not_reported(trip: Trip, limit: float) -> Breach:
    return _unreported(trip, "wrong_position", limit)


@check("Report a signal that drops to stop before you reach it: within {limit} s.")
def dropped_signal_not_reported(trip: Trip, limit: float) -> Breach:
    return _unreported(trip, "signal_dropped", limit)


@check("Report a train separation as soon as you can: within {limit} s.")
def separation_not_reported(trip: Trip, limit: float) -> Breach:
    return _unreported(trip, "separation", limit)


@check("Report a stall as soon as you can: within {limit} s.")
def stall_not_reported(trip: Trip, limit: float) -> Breach:
    return _unreported(trip, "stall", limit)


@check("Set out a car whose brake you cut out, or tell the dispatcher: within {limit} miles.")
def cut_out_brake_not_reported(trip: Trip, limit: float) -> Breach:
    if not (then := trip.radio.unreported.get("brake_cut_out")):
        return None
    if trip.since_s(trip.last.get("unattended")) < trip.since_s(then):
        return "Left the train with a car's brake cut out, and the dispatcher not told"
    if trip.now.head_ft - then.head_ft > limit * FT_PER_MILE:
        return "Ran on with a car's brake cut out, and the dispatcher not told"
    return None


@check("Stop before you copy a directive at the controls.", SERIOUS)
def directive_copied_while_moving(trip: Trip, limit: float) -> Breach:
    radio, mph = trip.radio, trip.now.speed_mph
    if radio.stage in ("read", "misread") and not radio.by_the_conductor and mph > limit:
        return f"Copied a directive while running the engine at {mph:.0f} mph"
    return None


@check("Answer the dispatcher at each step of a directive: within {limit} s.", SERIOUS)
def directive_unanswered(trip: Trip, limit: float) -> Breach:
    radio = trip.radio
    if radio.stage in ("announced", "read", "complete") and trip.since_s(radio.at_stage) > limit:
        return f"{radio.directive} was {radio.stage}, and the dispatcher had no answer"
    return None


@check("Having told the dispatcher to stand by, stop and copy: within {limit} s.", SERIOUS)
def directive_put_off(trip: Trip, limit: float) -> Breach:
    radio = trip.radio
    if radio.stage == "put off" and trip.since_s(radio.at_stage) > limit:
        return f"{radio.directive} was put off, and not copied"
    return None


@check("Keep to the speed that the foreman gave, until the rear has left the limits.", SERIOUS, 5)
def too_fast_for_the_foreman(trip: Trip, limit: float) -> Breach:
    now = trip.now
    for given in trip.permissions.granted.values():
        if (zone := given.limit) and now.speed_mph > zone.mph + limit:
            low_mp, high_mp = sorted((now.head_mp, now.rear_mp))
            if low_mp <= zone.to_mp and high_mp >= zone.from_mp:
                return f"Ran at {now.speed_mph:.0f} mph where the foreman gave {zone.mph:g}"
    return None
