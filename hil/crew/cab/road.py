"""What an engineer knows of the road: its steep grades, and where to go gently."""

from typing import NamedTuple

from hil.crew.cab.train_estimate import TrainEstimate
from hil.rulebook.steep_grades import SteepGrades
from onboard.ptc.speeds import Zone
from onboard.track.database import TrackDatabase
from onboard.units import FPS_PER_MPH, FT_PER_MILE
from onboard.view import CabView

LOW_SPEED_NOTCH, LOW_SPEED_MPH, LOW_SPEED_AXLES = 7, 12.5, 20  # CSX 5504 A
DIAMOND_NOTCH, DIAMOND_MPH, DIAMOND_S = 4, 20.0, 20.0  # CSX 5504 B, with time to get there
CREST_NOTCH, CREST_MPH, CREST_HP = 6, 16.0, 8000  # CSX 5559 B
CREST_S, STALLING_MPH, GAINING_FPS2 = 10.0, 3.0, 0.04  # ours
LEVEL = 0.0035  # ours
SLOW_ORDER_NOTCH = 4  # the examiner's limit for CSX 5558
SHARP_DEGREES, CURVE_DYNAMIC_NOTCH = 8.0, 7.0  # the examiner's, for CSX 5553 A
UNITS_MILES = 0.1  # the length of the head end; ours
SLOW_ORDER_MILES = 0.5  # CP 7.6 B
EASING_S = 12.0  # from full dynamic brake to half
_LOOKS_MILES = [tenths / 10 for tenths in range(31)]


class Descent(NamedTuple):
    room_ft: float
    percent: float


class Road:
    def __init__(self, database: TrackDatabase) -> None:
        self.database, self._steep = database, SteepGrades(database)
        self._diamond_notch: int | None = None

    def steep(self, mp: float) -> bool:
        """Whichever way it falls."""
        return any(self._steep.falling_percent(mp, sign) for sign in (1, -1))

    def descents(self, head_mp: float, sign: int) -> list[Descent]:
        """Each place in the next three miles from which it is steeper than before."""
        found, steepest = [], 0.0
        for miles in _LOOKS_MILES:
            if (percent := self._steep.falling_percent(head_mp + sign * miles, sign)) > steepest:
                cell_miles = (sign * head_mp) % 0.1 if miles else 0.0
                found.append(Descent((miles - cell_miles) * FT_PER_MILE, percent))
                steepest = percent
        return found

    def most_notch(self, view: CabView, estimate: TrainEstimate, sign: int, grade: float) -> int:
        """Called each second."""
        train, level = estimate.makeup, grade < LEVEL
        slow = view.speed_mph < LOW_SPEED_MPH and train.powered_axles >= LOW_SPEED_AXLES
        slow_order = view.limit is not None and view.limit.kind == "temporary" and train.freight
        turnout = view.limit is not None and view.limit.kind == "turnout"
        gaining = view.speed_mph > 4 and estimate.gain_fps2 > -GAINING_FPS2
        strings = estimate.long_cars and gaining and (turnout or self.curves(view, estimate, sign))
        return min(
            max(view.stand.throttle, 1) if strings else 8,
            self._for_a_diamond(view, sign) if train.has_dc_units else 8,
            CREST_NOTCH if self._cresting(view, estimate, sign, grade) else 8,
            LOW_SPEED_NOTCH if slow and level else 8,
            SLOW_ORDER_NOTCH if slow_order and level else 8,
        )

    def curves(self, view: CabView, estimate: TrainEstimate, sign: int) -> bool:
        """Whether the head third of the train is in a sharp curve, or about to be."""
        profile, head_mp = self.database.profile, view.head_mp or 0.0
        ends_ft = -estimate.length_ft / 3, 2 * view.speed_mph * FPS_PER_MPH
        ends_mp = sorted(head_mp + sign * each / FT_PER_MILE for each in ends_ft)
        first, last = profile.edges_mp.searchsorted(ends_mp, "right")
        return bool(profile.curve_degrees[first : last + 1].max() >= SHARP_DEGREES)

    def _for_a_diamond(self, view: CabView, sign: int) -> int:
        """At least a notch less than it came up in, and none added until the units are over."""
        head_mp, notch = view.head_mp or 0.0, view.stand.throttle
        reach_mp = head_mp + sign * DIAMOND_S * view.speed_mph / 3600
        near = self.database.crossings.between(head_mp - sign * UNITS_MILES, reach_mp)
        if view.speed_mph < DIAMOND_MPH or not any(each.kind == "railroad" for each in near):
            self._diamond_notch = None
            return 8
        eased = max(notch - 1, 0) if self._diamond_notch is None else self._diamond_notch
        self._diamond_notch = min(eased, notch, DIAMOND_NOTCH)
        return self._diamond_notch

    def _cresting(self, view: CabView, estimate: TrainEstimate, sign: int, grade: float) -> bool:
        """From just before a crest until the speed rises."""
        mph, head_mp = view.speed_mph, view.head_mp or 0.0
        if not STALLING_MPH < mph < CREST_MPH or estimate.makeup.horsepower < CREST_HP:
            return False
        rear, behind, soon = (
            sign * self.database.profile.grade_at(head_mp + sign * miles)
            for miles in (-estimate.length_ft / FT_PER_MILE, -mph / 1800, CREST_S * mph / 3600)
        )
        if behind > 0:
            return soon <= 0 and grade >= 0.009
        return (
            rear >= 1 and estimate.gain_fps2 < GAINING_FPS2 and view.stand.throttle <= CREST_NOTCH
        )


def slow_order_in_ft(view: CabView, zones: list[Zone], sign: int) -> float:
    """To where the dynamic brake must begin to be eased for one."""
    head_mp = view.head_mp or 0.0
    ends = (
        sorted(sign * (mp - head_mp) for mp in (each.low_mp, each.high_mp))
        for each in zones
        if each.kind == "temporary"
    )
    miles = min((near for near, far in ends if far > 0), default=float("inf"))
    return (miles - SLOW_ORDER_MILES) * FT_PER_MILE - EASING_S * view.speed_mph * FPS_PER_MPH
