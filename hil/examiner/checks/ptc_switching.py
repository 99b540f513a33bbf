"""PTC around switching: restricted mode, and the consist afterwards (CSX PTC item 14)."""

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.ptc_switching_memory import IN_USE
from hil.examiner.switching_memory import DEPARTED_FT, room_ft
from hil.examiner.trip import Trip
from onboard.ptc.train_data import FIGURES
from onboard.units import FT_PER_MILE

_VERIFIED = "LOCOMOTIVES", "LOADS", "EMPTIES", "TONS", "LENGTH", "AXLES"


@check("Stop, and turn restricted mode on, before you pick up, set out or shove.", SERIOUS)
def switched_without_restricted_mode(trip: Trip, limit: float) -> Breach:
    """Backing up with no counts, or with the dispatcher's permission, is a reverse move."""
    now, told, ptc = trip.now, trip.directions, trip.ptc_switching
    if now.ptc_state not in IN_USE:
        return None
    done = f"with PTC {now.ptc_state}"
    if ptc.coupled_unrestricted:  # these two stand until mended, so that they are one finding
        return f"Coupled to cars {done}"
    if work := ptc.at_unrestricted_work:
        moved = trip.at_motion and trip.at_motion.t_s > work.t_s
        if moved and now.head_ft - work.head_ft > limit:
            return f"Moved after parting or coupling {done}, and no restricted mode"
    reverse_move = ptc.may_reverse and now.ground_job in ("", "shove")
    if told.counted and told.best_ft > limit and not reverse_move:
        shoving = told.way < 0 and trip.train.cars and not trip.switching.by_job
        if shoving or trip.switching.handling_cars:
            return f"Made a switching move {done}"
    return None


@check("When the switching is done, turn restricted mode off before you leave.", SERIOUS)
def left_in_restricted_mode(trip: Trip, limit: float) -> Breach:
    now, switching, turned_on = trip.now, trip.switching, trip.ptc_switching.at_restricted
    if turned_on is None or switching.by_job or trip.directions.directing:
        return None
    then = max(turned_on, switching.at_work or turned_on, key=lambda each: each.t_s)
    most_ft = DEPARTED_FT if switching.over and then is not turned_on else room_ft(now)
    gone_ft = trip.facing * (now.head_mp - then.head_mp) * FT_PER_MILE
    if gone_ft > most_ft and not (trip.cars_on_the_nose or trip.ground.doubling.in_hand):
        return f"Went on for {gone_ft:,.0f} ft in restricted mode"
    return None


@check("After picking up or setting out, update PTC's consist before you leave.", SERIOUS)
def left_with_a_stale_consist(trip: Trip, limit: float) -> Breach:
    """A figure is right within the step by which MODIFY changes it."""
    switching, ptc = trip.switching, trip.ptc_switching
    if not switching.at_makeup or switching.in_hand or trip.now.ptc_state not in IN_USE:
        return None
    if trip.since_s(trip.at_motion) > trip.since_s(ptc.at_accepted):
        return None
    if trip.since_s(trip.at_stand) > trip.since_s(switching.at_makeup):
        return None  # a helper was let go on the move, and a consist is accepted only at a stand
    wrong = [
        f"{name.lower()} {ptc.figures[name]:,}, not {trip.figures[name]:,}"
        for name in _VERIFIED
        if abs(ptc.figures[name] - trip.figures[name]) >= FIGURES[name][0]
    ]
    return f"Left with PTC's consist showing {'; '.join(wrong[:3])}" if wrong else None
