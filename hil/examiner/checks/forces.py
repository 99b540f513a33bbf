"""The forces within the train."""

from hil.examiner.check import GRAVE, SERIOUS, Breach, check
from hil.examiner.trip import Trip


@check(
    "Change the slack gently, and keep the pull well within a knuckle's strength.",
    SERIOUS,
    marks_down="slack",
)
def heavy_draft(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.max_draft_klb > limit * trip.train.knuckle_klb and not (now.forced or trip.just_coupled):
        return f"Pulled a coupler to {now.max_draft_klb:.0f} klb, of {trip.train.knuckle_klb:g}"
    return None


@check(
    "Change the slack gently, and keep buff forces under {limit} klb.", SERIOUS, marks_down="slack"
)
def heavy_buff(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.max_buff_klb > limit and not (now.forced or trip.just_coupled):
        return f"The slack ran in at {now.max_buff_klb:.0f} klb"
    return None


@check("Change the slack gently.", GRAVE)
def knuckle_broken(trip: Trip, limit: float) -> Breach:
    return trip.event("knuckle")


@check(
    "Keep the forces low enough for the curve and the cars, so that none leaves the rail.", GRAVE
)
def derailed_by_side_force(trip: Trip, limit: float) -> Breach:
    stringlined = trip.event("derailment", "Derailed by stringlining")
    return stringlined or trip.event("derailment", "Derailed by jackknifing")
