"""What an engineer knows of the road: its steep grades, and where to go gently."""

from typing import NamedTuple

from hil.crew.cab.train_estimate import TrainEstimate
from hil.rulebook.steep_grades import SteepGrades
from onboard.track.database import TrackDatabase
from onboard.units import FPS_PER_MPH, FT_PER_MILE
from onboard.view import CabView

LOW_SPEED_NOTCH, LOW_SPEED_MPH, LOW_SPEED_AXLES = 7, 12.5, 20  # CSX 5504 A
DIAMOND_NOTCH, DIAMOND_MPH, DIAMOND_S = 4, 24.0, 20.0  # CSX 5504 B, with time to get there
CREST_NOTCH, CREST_MPH, CREST_HP = 6, 16.0, 8000  # CSX 5559 B
CREST_S = 10.0  # ours
LEVEL = 0.0035  # ours
SLOW_ORDER_MILES = 0.5  # CP 7.6 B
EASING_S = 12.0  # from full dynamic brake to half
_LOOKS_MILES = [tenths / 10 for tenths in range(31)]


class Descent(NamedTuple):
    room_ft: float
    percent: float


class Road:
    def __init__(self, database: TrackDatabase) -> None:
        self.database, self._steep = database, SteepGrades(database)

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
        train, mph, head_mp = estimate.makeup, view.speed_mph, view.head_mp or 0.0
        miles_per_s = sign * mph * FPS_PER_MPH / FT_PER_MILE
        if mph > DIAMOND_MPH and train.has_dc_units:
            ahead = self.database.crossings.between(head_mp, head_mp + DIAMOND_S * miles_per_s)
            if any(each.kind == "railroad" for each in ahead):
                return DIAMOND_NOTCH
        if mph < CREST_MPH and train.horsepower >= CREST_HP and grade >= 0.009:
            here, soon = (
                sign * self.database.profile.grade_at(head_mp + seconds * miles_per_s)
                for seconds in (-2, CREST_S)
            )
            if here > 0 >= soon:
                return CREST_NOTCH
        slow = mph < LOW_SPEED_MPH and train.powered_axles >= LOW_SPEED_AXLES and grade < LEVEL
        return LOW_SPEED_NOTCH if slow else 8


def slow_order_in_ft(view: CabView, sign: int) -> float:
    """To where the dynamic brake must begin to be eased for one."""
    zones, head_mp = view.ahead.outlook.zones if view.ahead else (), view.head_mp or 0.0
    ends = (
        sorted(sign * (mp - head_mp) for mp in (each.low_mp, each.high_mp))
        for each in zones
        if each.kind == "temporary"
    )
    miles = min((near for near, far in ends if far > 0), default=float("inf"))
    return (miles - SLOW_ORDER_MILES) * FT_PER_MILE - EASING_S * view.speed_mph * FPS_PER_MPH
