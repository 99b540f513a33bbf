"""How fast the automatic engineer means to be going."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf, sqrt

import numpy as np

from hil.crew.cab.book import Book
from hil.crew.cab.limits import RESTRICTED_MPH, UNDER_LIMIT_MPH, Limits
from hil.crew.cab.road import CURVE_DYNAMIC_NOTCH, Descent, Road, slow_order_in_ft
from hil.crew.cab.train_estimate import TrainEstimate
from hil.rulebook.restrictions import most_descent_mph
from onboard.arrays import Floats
from onboard.units import FPS_PER_MPH, FT_PER_MILE, GRAVITY_FPS2
from onboard.view import CabView

UNSIGNED_MPH = 50.0
RELEASING_S = 30.0  # ours
EASING_DOWN_FPS2 = 0.2  # within the posted limit: more air than that could not be taken back; ours
GENTLE_DYNAMIC_NOTCH = 4.0  # CSX 5505 D, 5558
_AHEAD_FT = np.arange(0.0, 3 * FT_PER_MILE, 300.0)


@dataclass(frozen=True)
class Plan:
    wanted_fps2: float
    stop_in_ft: float
    slower_in_ft: float  # to the next limit that is below the present speed
    slowing: bool  # for something ahead, not merely to hold a speed
    grade: float
    grade_soon: float
    worst_grade: float  # in the next mile
    descending: bool  # one of the steep grades of CSX 5559
    most_notch: int
    most_dynamic: float


def plan_for(
    view: CabView,
    estimate: TrainEstimate,
    road: Road,
    book: Book,
    sign: int,
    limits: Limits,
) -> Plan:
    head_mp, speed_fps = view.head_mp or 0.0, view.speed_mph * FPS_PER_MPH
    grades = estimate.grades(view.database.profile, head_mp, sign, _AHEAD_FT)
    settle_s = 10 + estimate.length_ft / 500
    descents, targets = road.descents(head_mp, sign), [*_posted(view, estimate, book, sign, limits)]
    targets += [*_crest(descents, targets, book), *_steep_grades(estimate, grades, descents)]
    gently = _wants_gentle_dynamic(view, estimate)
    gentle_in_ft = 0.0 if gently else slow_order_in_ft(view, limits.zones, sign)
    targets += limits.marks
    wanted_fps2, slowing = 1.0 if estimate.passenger else 0.4, False
    short_ft = limits.stop_short_ft
    for room_ft, mph in sorted(set(targets)):
        worst = float(grades[: 1 + int(max(room_ft, 0) / _AHEAD_FT[1])].min())
        rate_fps2 = _slowing_rate_fps2(estimate, view.speed_mph, worst, gentle_in_ft < room_ft)
        usable_ft = room_ft - short_ft - speed_fps * settle_s
        goal_fps = max(0.0, mph - UNDER_LIMIT_MPH) * FPS_PER_MPH
        allowed_fps = sqrt(goal_fps**2 + 2 * rate_fps2 * max(usable_ft, 0.0))
        needed_fps2 = (allowed_fps - speed_fps) / settle_s
        if room_ft > 0 and speed_fps > goal_fps + 3 * bool(mph):
            even_fps2 = (speed_fps**2 - goal_fps**2) / (2 * max(room_ft - short_ft / 2, 30))
            if needed_fps2 < 0:  # no harder than would bring it down evenly
                needed_fps2 = -min(max(-needed_fps2, even_fps2), 1.5 * even_fps2)
        elif view.limit and view.speed_mph < view.limit.mph and estimate.makeup.freight:
            needed_fps2 = max(needed_fps2, -EASING_DOWN_FPS2)
        if needed_fps2 < wanted_fps2:
            wanted_fps2, slowing = (
                needed_fps2,
                room_ft > 0 and needed_fps2 < 0 and speed_fps > goal_fps,
            )
    soon = float(np.interp(speed_fps * settle_s * 0.7, _AHEAD_FT, grades))
    stop_in_ft = min((room_ft for room_ft, mph in targets if mph == 0), default=inf)
    most_dynamic = CURVE_DYNAMIC_NOTCH if road.curves(view, estimate, sign) else 8.0
    return Plan(
        wanted_fps2,
        stop_in_ft,
        min((room_ft for room_ft, mph in targets if room_ft and mph < view.speed_mph), default=inf),
        slowing,
        grade=float(grades[0]),
        grade_soon=soon,
        worst_grade=float(grades[:18].min()),
        descending=any(each.room_ft == 0 for each in descents),
        most_notch=road.most_notch(view, estimate, sign, float(grades[0])),
        most_dynamic=GENTLE_DYNAMIC_NOTCH if gentle_in_ft <= 0 and estimate.cars else most_dynamic,
    )


def _wants_gentle_dynamic(view: CabView, estimate: TrainEstimate) -> bool:
    slow_order = view.limit is not None and view.limit.kind == "temporary"
    turnout = view.limit is not None and view.limit.kind == "turnout"
    return slow_order or (turnout and estimate.dynamic_axles > 12)


def _slowing_rate_fps2(
    estimate: TrainEstimate, speed_mph: float, grade: float, gently: bool
) -> float:
    """With the dynamic brake alone where it will serve (CSX 5552)."""
    dynamic_fps2 = estimate.dynamic_fps2(max(speed_mph, 15))
    if estimate.passenger or estimate.cars == 0:
        return 0.6
    least_fps2 = 0.07 if dynamic_fps2 > 0.05 or grade < -0.008 else 0.2
    share = 0.35 if gently else 0.6
    return min(max(share * dynamic_fps2 + GRAVITY_FPS2 * (grade + 0.001), least_fps2), 0.3)


def _posted(
    view: CabView, estimate: TrainEstimate, book: Book, sign: int, limits: Limits
) -> Iterator[tuple[float, float]]:
    """Distances and speeds: from the paperwork, and from the PTC display if there is one."""
    head_mp = view.head_mp or 0.0
    yield 0.0, estimate.makeup.most_mph  # PTC does not know every limit on the equipment
    for limit in view.limit, limits.governing:
        if limit:
            yield 0.0, _running_mph(limit.mph, limit.kind == "restricted")
    # The air is to be off again before a slow order (CSX 5558).
    releasing_s = (RELEASING_S + book.quiet_before_release_s) * estimate.makeup.freight
    for zone in limits.zones:
        room_ft = sign * ((zone.low_mp if sign > 0 else zone.high_mp) - head_mp) * FT_PER_MILE
        if room_ft > 0:
            mph = _running_mph(zone.mph, zone.kind == "restricted")
            yield room_ft - mph * FPS_PER_MPH * releasing_s * (zone.kind == "temporary"), mph
    if view.ahead is None or view.ahead.shoving:
        yield 0.0, UNSIGNED_MPH
        return
    for target in view.ahead.outlook.targets:
        room_ft = sign * (target.mp - head_mp) * FT_PER_MILE
        yield room_ft, _running_mph(target.mph, target.restricted)


def _running_mph(mph: float, restricted: bool) -> float:
    return min(mph, RESTRICTED_MPH) if restricted else mph


def _crest(
    descents: list[Descent], posted: list[tuple[float, float]], book: Book
) -> Iterator[tuple[float, float]]:
    """CP job aid 4.1."""
    if book.under_limit_at_crest_mph and descents and (crest_ft := descents[0].room_ft):
        mph = min((mph for room_ft, mph in posted if room_ft <= crest_ft and mph), default=inf)
        yield crest_ft, max(mph - book.under_limit_at_crest_mph + 1, 5.0)


def _steep_grades(
    estimate: TrainEstimate, grades: Floats, descents: list[Descent]
) -> Iterator[tuple[float, float]]:
    """The low end of what CSX 5559 allows, and less if its table gives this train less."""
    if estimate.passenger:
        return
    axles = round(estimate.dynamic_axles * estimate.dynamic_share)
    steepest_percent = round(-100 * float(grades.min()), 2)
    under_the_train = [
        Descent(float(_AHEAD_FT[np.argmax(grades <= -percent / 100)]), steepest_percent)
        for percent in (1.0, 1.75)
        if grades.min() <= -percent / 100
    ]
    for room_ft, percent in *descents, *under_the_train:
        mph = (20 if percent >= 1.75 else 25) + 5 * (not estimate.heavy)
        yield room_ft, min(mph, most_descent_mph(estimate.makeup, percent, axles))
