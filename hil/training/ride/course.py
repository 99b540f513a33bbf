"""The stretch of line over which a check ride goes. Places are miles from its start."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from random import Random

import numpy as np

from firmware_bridge.office_messages import Position
from hil.files.consists.equipment import LocomotiveKind
from hil.files.consists.report import train_type_of
from hil.rulebook.makeup import Makeup
from hil.rulebook.restrictions import most_descent_mph
from onboard.arrays import Floats
from onboard.track.database import TrackDatabase
from onboard.track.features import DIRECTIONS, Detector, Signal, Switch
from onboard.track.route import Route, trace
from onboard.units import FT_PER_MILE

FURTHEST_MILES = 45.0
STEP_MILES = 0.1
_SIGNAL_AHEAD_MILES = 0.08  # a train that waits at a signal can read it, even in fog
_START_PERCENT = 0.4  # the independent brake holds a train on this, for its brake test
_UNPOSTED_MPH, _RESTRICTED_MPH = 50.0, 12.0
_GAIN_MPH2_PER_MILE = 500.0  # in gathering speed and in losing it; ours, as are the next two
_RAIL_LB_MPH_PER_HP, _ROLLING_LB_PER_TON = 308.0, 5.0
_DRAWS = 200


@dataclass(frozen=True)
class Course:
    database: TrackDatabase
    train: Makeup
    route: Route
    restricted_mph: float  # what the weather allows at restricted speed

    @property
    def start_mp(self) -> float:
        return self.route.legs[0].from_mp

    @property
    def miles(self) -> float:
        return self.miles_to(self.route.end_mp)

    def mp(self, miles: float) -> float:
        return round(self.start_mp + self.route.sign * miles, 2)

    def miles_to(self, mp: float) -> float:
        return self.route.sign * (mp - self.start_mp)

    def track_at(self, miles: float) -> str:
        legs = self.route.legs
        return next((each for each in legs if self.miles_to(each.to_mp) > miles), legs[-1]).track

    def past(self, miles: float) -> str:
        """As a step's condition."""
        return f"head_mp {'>' if self.route.sign > 0 else '<'} {self.mp(miles)}"

    def grade_percent(self, miles: float) -> float:
        """Under the train, with its head end there."""
        behind = miles - max(self.train.consist.length_ft / FT_PER_MILE, STEP_MILES)
        return self.database.profile.mean_grade(self.mp(behind), self.mp(miles))

    @cached_property
    def signals(self) -> list[tuple[float, Signal]]:
        return [(self.miles_to(each.mp), each) for each in self.route.signals(self.database)]

    @cached_property
    def detectors(self) -> list[tuple[float, Detector]]:
        found = self.database.detectors.between(self.start_mp, self.route.end_mp)
        placed = ((self.miles_to(each.mp), each) for each in found)
        return [(at, each) for at, each in placed if each.track in (None, self.track_at(at))]

    @cached_property
    def places(self) -> Floats:
        return np.arange(0.0, self.miles, STEP_MILES)

    @cached_property
    def limits_mph(self) -> Floats:
        """At each of `places`, for the whole train."""
        return np.array([self._limit_mph(miles) for miles in self.places.tolist()])

    def minutes(self, limits_mph: Floats) -> Floats:
        """From a stand to each of `places`, for a careful engineer."""
        squares = limits_mph**2
        squares[0] = min(squares[0], 25.0)
        for order in range(len(squares)), range(len(squares))[::-1]:
            for behind, here in pairwise(order):
                squares[here] = min(
                    squares[here], squares[behind] + _GAIN_MPH2_PER_MILE * STEP_MILES
                )
        return np.cumsum(60 * STEP_MILES / np.sqrt(squares))

    def _limit_mph(self, miles: float) -> float:
        consist, track, percent = (
            self.train.consist,
            self.track_at(miles),
            self.grade_percent(miles),
        )
        ends_mp = self.mp(miles - consist.length_ft / FT_PER_MILE), self.mp(miles + STEP_MILES)
        mphs = [
            each.mph
            for each in self.database.speeds.between(*ends_mp)
            if each.track in (None, track)
            and each.direction in (None, DIRECTIONS[self.route.sign])
            and train_type_of(consist) in (each.trains or [train_type_of(consist)])
        ] or [_UNPOSTED_MPH]
        mphs += [
            switch.mph
            for switch, position in self.route.passages
            if switch.mph and position == "reverse" and min(ends_mp) <= switch.mp <= max(ends_mp)
        ]
        limits = self.database.limits.listed(self.mp(miles), self.mp(miles))
        if any(each.kind == "yard" and each.track in (None, track) for each in limits):
            mphs.append(self.restricted_mph)
        if percent <= -1 and not consist.passenger:
            mphs.append(most_descent_mph(self.train, -percent, self.train.all_dynamic_axles) * 0.8)
        specs = (each.spec for each in consist.vehicles if each.working)
        hp = sum(each.hp for each in specs if isinstance(each, LocomotiveKind))
        drag_lb = consist.tons * max(20 * percent + _ROLLING_LB_PER_TON, 1)
        return max(min(*mphs, self.train.most_mph, hp * _RAIL_LB_MPH_PER_HP / drag_lb) - 2, 3.0)


def drawn_course(
    random: Random, database: TrackDatabase, train: Makeup, restricted_mph: float
) -> Course | None:
    """From somewhere on a main track that is level enough to make a brake test."""
    territory, length_miles = database.territory, train.consist.length_ft / FT_PER_MILE
    for _ in range(_DRAWS):
        sign, mp = random.choice((1, -1)), random.uniform(territory.from_mp, territory.to_mp)
        mains = [each.id for each in database.tracks_at(mp) if each.kind == "main"]
        if not mains:
            continue
        track, diverges = random.choice(mains), random.random() < 0.5
        ahead = _route(database, track, mp, sign * FURTHEST_MILES, False)
        if signal := next(ahead.signals(database), None):
            mp = signal.mp - sign * _SIGNAL_AHEAD_MILES
            track = Course(database, train, ahead, 0).track_at(sign * (mp - ahead.legs[0].from_mp))
        mp = round(mp, 2)
        behind = _route(database, track, mp, -sign * (length_miles + STEP_MILES), False)
        route = _route(database, track, mp, sign * FURTHEST_MILES, diverges)
        course = Course(database, train, route, min(restricted_mph, _RESTRICTED_MPH))
        if not behind.obstacle and abs(course.grade_percent(0)) <= _START_PERCENT:
            return course
    return None


def _route(database: TrackDatabase, track: str, mp: float, miles: float, diverges: bool) -> Route:
    """As the dispatcher lines it. If it `diverges`, it takes each second main track that it can."""

    def lining(switch: Switch, needed: Position | None) -> Position:
        if needed:
            return needed if switch.kind == "power" else "normal"
        paired = diverges and switch.kind == "power" and switch.normal is not None
        mains = {each.id for each in database.tracks_at(switch.mp) if each.kind == "main"}
        return "reverse" if paired and switch.reverse in mains else "normal"

    return trace(database, track, mp, mp + miles, lining)
