"""Working with PTC: its start, its prompts, its warnings and its cut-outs."""

from hil.examiner.check import GRAVE, SERIOUS, Breach, Cited, check
from hil.examiner.trip import Trip

_RULES = {
    "work_zone": "CSX PTC item 19",
    "stop_signal": "CSX PTC item 12",
    "reverse_move": "CSX PTC item 27",
    "enter_main": "CSX PTC item 30",
}
_DEPARTED_FT = 1000.0  # ours: further than any brake test takes a train


@check("Acknowledge in time.", SERIOUS)
def ptc_not_acknowledged(trip: Trip, limit: float) -> Breach:
    return trip.event("ptc_enforcement", "PTC enforced: degraded")


@check("Brake soon enough that PTC need not.", SERIOUS)
def ptc_enforced(trip: Trip, limit: float) -> Breach:
    unacknowledged = ptc_not_acknowledged(trip, limit)
    held = trip.ago(1).penalty  # slack that moves the head end after the stop is enforced again
    return None if unacknowledged or held else trip.event("ptc_enforcement")


@check(
    "Initialise PTC before you leave, and select your track by {limit} mph.",
    SERIOUS,
    5,
    marks_down="not_made_up",
)
def ptc_not_initialised(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.scenario.file.start.ptc != "off" or trip.had_ptc or trip.permissions.given("cut_out"):
        return None
    if now.speed_mph > limit:
        return f"Ran at {now.speed_mph:.0f} mph before PTC was active"
    if now.head_ft > _DEPARTED_FT and now.ptc_state == "cut_out" and not trip.first.moving:
        if trip.scenario.file.start.service != "yard" and now.moving:
            return Cited("CSX PTC item 4", "Left without initialising PTC")
    return None


def _cut_out_unasked(trip: Trip) -> bool:
    thrown = "ptc" in trip.now.cut_out and "ptc" not in trip.before.cut_out
    keyed = any(each.kind == "report" and "by the crew" in each.text for each in trip.events)
    if not (thrown or keyed) or trip.permissions.given("cut_out"):
        return False
    bulletins = (step.bulletin for step in trip.scenario.file.step if step.bulletin)
    return not (keyed and any(each.kind == "cut_out" for each in bulletins))  # item 28


@check("Cut PTC out only with the dispatcher's permission.", GRAVE)
def ptc_cut_out_while_sound(trip: Trip, limit: float) -> Breach:
    if trip.before.ptc_state == "active" and _cut_out_unasked(trip):
        return "Cut PTC out while it was active"
    return None


@check("Even when PTC has failed, cut it out only with the dispatcher's permission.")
def ptc_cut_out_unasked(trip: Trip, limit: float) -> Breach:
    if trip.before.ptc_state != "active" and _cut_out_unasked(trip):
        return "Cut PTC out with no word from the dispatcher"
    return None


@check("Confirm a permission to PTC only after you have been given it on the radio.", GRAVE)
def permission_not_given(trip: Trip, limit: float) -> Breach:
    if unfounded := trip.permissions.unfounded:
        matter, event = unfounded
        return Cited(_RULES[matter], f"{event.text}, which nobody had given")
    return None


@check("Answer PTC accurately.")
def ptc_answered_wrongly(trip: Trip, limit: float) -> Breach:
    return trip.answers.just_wrong and Cited(*trip.answers.just_wrong)


@check("Correct a wrong answer to PTC before you move on it.", SERIOUS)
def wrong_answer_acted_on(trip: Trip, limit: float) -> Breach:
    for then, done in trip.answers.uncorrected.values():
        if abs(trip.now.head_ft - then.head_ft) > limit and trip.since_s(then) > 5:
            return f"{done}, and moved on that answer"
    return None
