"""Speed, the horn and PTC."""

from hil.examiner.check import GRAVE, SERIOUS, Breach, Cited, check
from hil.examiner.trip import Trip

_HORN_WITHIN_S = 25.0
_SHOVING_MPH = 30.0  # CSX 4400


@check("Keep to the speed limit until the rear has cleared it.", SERIOUS, 5)
def over_the_speed_limit(trip: Trip, limit: float) -> Breach:
    if trip.now.speed_mph > trip.limit_mph + limit:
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


@check("Sound the horn as you come to a road crossing.", SERIOUS)
def horn_not_sounded(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.speed_mph > 3 and trip.since_s(trip.at_horn) > _HORN_WITHIN_S and not now.horn:
        for each in trip.line.crossings.between(trip.before.head_mp, now.head_mp):
            if each.kind == "road" and not each.quiet and not trip.shoving:
                return f"Came over {each.id} without the horn"
    return None


@check("Sound the horn yourself.")
def ptc_sounded_the_horn(trip: Trip, limit: float) -> Breach:
    return trip.event("ptc_horn")


@check("Acknowledge in time.", SERIOUS)
def ptc_not_acknowledged(trip: Trip, limit: float) -> Breach:
    return trip.event("ptc_enforcement", "PTC enforced: degraded")


@check("Brake soon enough that PTC need not.", SERIOUS)
def ptc_enforced(trip: Trip, limit: float) -> Breach:
    unacknowledged = ptc_not_acknowledged(trip, limit)
    return None if unacknowledged else trip.event("ptc_enforcement")


@check("Initialise PTC, and select your track, before passing {limit} mph.", SERIOUS, 5)
def ptc_not_initialised(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.speed_mph > limit and trip.scenario.file.start.ptc == "off" and not trip.had_ptc:
        return f"Ran at {now.speed_mph:.0f} mph before PTC was active"
    return None


@check("Cut PTC out only if it has failed, and with the dispatcher's permission.", GRAVE)
def ptc_cut_out_while_sound(trip: Trip, limit: float) -> Breach:
    before = trip.before
    if "ptc" in trip.now.cut_out and "ptc" not in before.cut_out and before.ptc_state == "active":
        return "Threw a cut-out switch with PTC active"
    return None


@check("Stop short of a stop signal, a switch against you, a train, or the end of track.", GRAVE)
def authority_overrun(trip: Trip, limit: float) -> Breach:
    for each in trip.events:
        ran_a_signal = each.kind == "signal_passed" and each.text.endswith("at stop")
        if ran_a_signal or each.kind in ("collision", "switch_run_through", "end_of_track"):
            permitted = trip.since_s(trip.last.get("ptc_permission")) < 600
            return None if ran_a_signal and permitted else each
    return None
