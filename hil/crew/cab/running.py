"""Holds a moving train to the plan (CSX 5552 to 5554, 5558, 5559)."""

from math import inf

from hil.crew.cab.handles import Handles
from hil.crew.cab.plan import Plan
from hil.crew.cab.road import LEVEL
from hil.crew.cab.train_estimate import TrainEstimate
from hil.train.traction import POWER_CURVE
from onboard.units import FPS_PER_MPH, FT_PER_MILE
from onboard.view import CabView

BETWEEN_REDUCTIONS_S = 20.0  # CSX 5505 C
URGENT_S = 5.0  # between reductions, when the need is plain; ours
RELEASED_ABOVE_MPH = 10.0
SPLIT_ABOVE_MPH = 9.0  # CSX 5555 A gives 10
SPLIT_IN_POWER_ABOVE_MPH = 3.9  # the examiner allows 4
OVERBRAKED_FPS2 = 0.08  # air beyond what the grade takes; ours
WARNED_AIR_S, LAST_AIR_S = 20, 8  # of PTC's count: when slowing, and whatever the plan; ours
CLIMBING_FPS2 = 0.1  # the drag of about 0.2%; ours
MOST_ERROR_FPS2 = 0.25  # on a climb, the most error left for want of a finer notch; ours
NEAR_STALL_MPH = 3.0  # ours
NOTCH_REGAINED_S = 10.0  # from giving one up until it pulls again, at the pace of CSX 5504 A
SAND_UP_TO_MPH = 15.0  # after a slip; the examiner's limit for CSX 5503
RECHARGES_IN_S = 240.0  # after a running release; ours
SLOWS_FPS2 = 0.1  # the least that is worth calling slowing; ours
DYNAMIC_OVERLAPS_S = 12.0  # with air that is letting go; ours
_MARGIN_FPS2 = 0.025


def total_effort_klb(view: CabView) -> float:
    return sum(each.effort_klb for each in (view.locomotive, view.remote) if each)


def split_above_mph(handles: Handles) -> float:
    """In power the slack is stretched, and only the last reduction is continuous (CSX 5555 B)."""
    return SPLIT_IN_POWER_ABOVE_MPH if handles.stand.controls.throttle else SPLIT_ABOVE_MPH


def run(view: CabView, plan: Plan, estimate: TrainEstimate, handles: Handles) -> None:
    speed_mph = view.speed_mph
    most_notch = min(plan.most_dynamic, handles.most_dynamic)
    dynamic_fps2 = estimate.dynamic_fps2(speed_mph)
    drag_fps2 = estimate.drag_fps2(plan.grade_soon, speed_mph)
    wanted_fps2 = plan.wanted_fps2
    if drag_fps2 < 0 < wanted_fps2 and not handles.bunched:
        wanted_fps2 *= 0.3  # downhill, leave time to change over to the dynamic brake
    if _warned_s(view) < 2 * WARNED_AIR_S and speed_mph > RELEASED_ABOVE_MPH / 2:
        wanted_fps2 = min(wanted_fps2, 0.0)  # PTC allows for the throttle staying where it is
    # What the locomotives must add, once the air has done all that it will.
    effort_fps2 = wanted_fps2 + drag_fps2 + estimate.air_fps2(handles.working_psi)
    short_fps2 = -effort_fps2 - dynamic_fps2 * most_notch / 8
    # Keep the slack bunched while the air lets go (CSX 5554 B), and down a steep grade.
    coasts = plan.descending and drag_fps2 < -CLIMBING_FPS2 and not handles.reduction_psi
    first_notch_holds = estimate.dynamic_fps2(10) / 8 > -drag_fps2 * 0.8
    coasts &= plan.wanted_fps2 < 0.2 or not first_notch_holds
    least_notch = float(coasts or (handles.releasing and handles.dynamic_at_release > 0))
    if estimate.cars == 0:
        handles.stand.set(independent=min(max(short_fps2 / estimate.independent_fps2, 0.0), 1.0))
    elif not _apply_air(view, plan, short_fps2, estimate, handles) and _should_release(
        view, plan, estimate, handles
    ):
        least_notch = _release(view, plan, estimate, handles)
    retarding = effort_fps2 < -_MARGIN_FPS2 * (not handles.stand.controls.dynamic)
    if dynamic_fps2 > 0 and (retarding or least_notch):
        handles.dynamic_toward(min(max(8 * -effort_fps2 / dynamic_fps2, least_notch), most_notch))
    else:
        pull(view, plan, effort_fps2, estimate, handles)


def _release(view: CabView, plan: Plan, estimate: TrainEstimate, handles: Handles) -> float:
    """Returns the dynamic brake that must have the train before the air lets go (CSX 5554 B)."""
    if not handles.splitting and handles.now_s - handles.reduced_s >= URGENT_S:
        handles.reduce_to(handles.book.release_after_psi)
    quiet_s = 2 + (0 if estimate.passenger else handles.book.quiet_before_release_s)
    deep = handles.reduction_psi >= handles.book.release_after_psi
    dynamic_fps2 = estimate.dynamic_fps2(view.speed_mph)
    grade = plan.worst_grade if handles.book.no_more_dynamic_s else plan.grade_soon
    pushing_fps2, notch = -estimate.drag_fps2(grade, view.speed_mph), 0.0
    if pushing_fps2 > _MARGIN_FPS2 and dynamic_fps2 > _MARGIN_FPS2:
        notch = 1.0
        if handles.book.no_more_dynamic_s and deep and handles.quiet_s >= quiet_s - 10:
            notch = min(round(8 * pushing_fps2 / dynamic_fps2 + 1, 1), plan.most_dynamic)
    held = not notch or (handles.bunched and handles.stand.controls.dynamic >= notch)
    if deep and held and handles.quiet_s >= quiet_s:
        handles.release()
    return notch


def pull(
    view: CabView, plan: Plan, effort_fps2: float, estimate: TrainEstimate, handles: Handles
) -> None:
    notch, meter, speed_mph = handles.stand.controls.throttle, view.locomotive, view.speed_mph
    if meter is None:
        return
    if effort_fps2 <= 0:
        handles.throttle_toward(max(notch - 1, 0))
        return
    have_fps2 = max(total_effort_klb(view), 0.0) * estimate.fps2_per_klb
    next_gain = (1 + 1 / max(notch, 1)) ** (POWER_CURVE if speed_mph > 4 else 1.0)
    step_fps2 = have_fps2 * (next_gain - 1) if notch else 2 * _MARGIN_FPS2
    ceiling = estimate.ceiling(plan.grade, speed_mph)
    most = min(_most_against_the_brakes(view, plan, estimate, handles), ceiling.notch)
    most = min(most, plan.most_notch)
    too_much, shortfall_fps2 = have_fps2 > effort_fps2 + 0.5 * step_fps2, 0.7 * step_fps2
    if (drag_fps2 := estimate.drag_fps2(plan.grade, speed_mph)) > CLIMBING_FPS2:
        if plan.wanted_fps2 < 0 and have_fps2 > effort_fps2 + MOST_ERROR_FPS2:
            too_much = True
        if too_much and speed_mph < NEAR_STALL_MPH:  # keep a notch without which it would roll back
            less_klb = estimate.power.efforts_klb(speed_mph, handles.remote_offset)[
                max(notch - 1, 0)
            ]
            lost_fps = (drag_fps2 - less_klb * estimate.fps2_per_klb) * NOTCH_REGAINED_S
            too_much = lost_fps < speed_mph * FPS_PER_MPH
        shortfall_fps2 = min(shortfall_fps2, MOST_ERROR_FPS2)
        if speed_mph < 1 and have_fps2 < drag_fps2 + _MARGIN_FPS2:
            shortfall_fps2 = 0.0
    if (meter.wheel_slip and view.stand.sand) or notch > most or too_much:
        handles.throttle_toward(max(notch - 1, 0))
    elif ceiling.remote_offset != handles.remote_offset and notch:
        handles.remotes_toward(ceiling.remote_offset)
    elif effort_fps2 > have_fps2 + shortfall_fps2:
        handles.throttle_toward(min(notch + 1, most))
    else:
        handles.throttle_toward(notch)


def sand(view: CabView, estimate: TrainEstimate, handles: Handles) -> None:
    """Where the rail will need it, and after a slip (CSX 5503)."""
    controls, speed_mph = handles.stand.controls, view.speed_mph
    slipping = view.locomotive is not None and view.locomotive.wheel_slip
    still = controls.sand and controls.throttle > 0 and speed_mph <= SAND_UP_TO_MPH
    expected = estimate.power.needs_sand(
        speed_mph, controls.throttle, handles.remote_offset, controls.dynamic
    )
    if (wanted := slipping or still or expected) != controls.sand:
        handles.stand.set(sand=wanted)


def _most_against_the_brakes(
    view: CabView, plan: Plan, estimate: TrainEstimate, handles: Handles
) -> int:
    notch, book = handles.stand.controls.throttle, handles.book
    if not handles.reduction_psi:
        return notch if handles.releasing else 8  # CSX 5554 C
    if estimate.passenger:
        return book.passenger_braking_notch
    if plan.descending or view.speed_mph < 4:
        return book.stretch_braking_notch
    barred = abs(plan.grade) < LEVEL and view.speed_mph > book.no_power_against_brakes_mph - 1
    return min(
        max(notch, 0 if barred else book.added_against_brakes_notch), book.stretch_braking_notch
    )


def _warned_s(view: CabView) -> float:
    """Until PTC says that it will brake."""
    if view.banner.urgency != "warning":
        return inf
    seconds = [int(word) for word in view.banner.text.split() if word.isdigit()]
    return seconds[0] if seconds and "MAXIMUM" not in view.banner.text else 0


def _apply_air(
    view: CabView, plan: Plan, short_fps2: float, estimate: TrainEstimate, handles: Handles
) -> bool:
    warned = _warned_s(view) < (WARNED_AIR_S if plan.wanted_fps2 < 0 else LAST_AIR_S)
    urgent = warned or short_fps2 > 2 * estimate.air_fps2(7)
    if short_fps2 < _MARGIN_FPS2 and not warned:
        return False
    if handles.splitting and not warned and view.speed_mph > split_above_mph(handles):
        return True
    if handles.now_s - handles.reduced_s >= (URGENT_S if urgent else BETWEEN_REDUCTIONS_S):
        handles.reduce_by(
            3 if short_fps2 > estimate.air_fps2(14) - estimate.air_fps2(11) or warned else 2
        )
    return True


def _should_release(view: CabView, plan: Plan, estimate: TrainEstimate, handles: Handles) -> bool:
    if not handles.reduction_psi or plan.slowing or plan.wanted_fps2 < -_MARGIN_FPS2:
        return False
    dynamic_fps2 = estimate.dynamic_fps2(view.speed_mph) * plan.most_dynamic / 8
    holds = (
        0.9 * dynamic_fps2 + estimate.drag_fps2(plan.worst_grade, view.speed_mph) + _MARGIN_FPS2 > 0
    )
    if plan.stop_in_ft < 3 * FT_PER_MILE and plan.worst_grade < -0.01 and plan.wanted_fps2 < 0.39:
        return False  # there would be no time to recharge
    drag_fps2 = estimate.drag_fps2(plan.worst_grade, view.speed_mph)
    soon = plan.slower_in_ft < view.speed_mph * FPS_PER_MPH * RECHARGES_IN_S
    if soon and drag_fps2 < 0 and dynamic_fps2 + drag_fps2 < SLOWS_FPS2 and plan.wanted_fps2 < 0.39:
        return False  # the air would be wanted again before it was back
    spare_fps2 = estimate.air_fps2(handles.working_psi) + estimate.drag_fps2(plan.grade, 0)
    if estimate.passenger:
        overbraked = spare_fps2 > OVERBRAKED_FPS2 and _warned_s(view) == inf
        return holds or (plan.wanted_fps2 > 0.2 and overbraked)
    if not holds and (plan.wanted_fps2 < 0.39 or spare_fps2 < OVERBRAKED_FPS2):
        return False  # stay on the air until it has slowed us far too much
    psi = max(handles.reduction_psi, handles.book.release_after_psi)
    left_s = estimate.release_s * (
        0.6 if handles.reduction_psi >= handles.book.release_after_psi else 1.2
    )
    left_s += max(handles.book.quiet_before_release_s - handles.quiet_s, 0)
    lost_fps = (estimate.air_fps2(psi) + estimate.drag_fps2(plan.grade, view.speed_mph)) * left_s
    if handles.book.no_more_dynamic_s:  # it is set beforehand to hold the train by itself
        lost_fps += min(max(-drag_fps2, 0.0), dynamic_fps2) * DYNAMIC_OVERLAPS_S
    return view.speed_mph - max(lost_fps, 0) / FPS_PER_MPH > handles.book.released_above_mph
