"""Counts one move down by radio (Frisco 1120)."""

from collections.abc import Callable
from dataclasses import dataclass
from math import floor, inf

from hil.crew.ground.site import Abandoned
from hil.crew.ground.switching.conductor import (
    GIVES_UP_S,
    REPEATS_S,
    STANDS_MPH,
    Conductor,
    Upset,
)
from hil.crew.procedure import SECOND, Step
from hil.railroad.switching_calls import CAR_FT, Call
from onboard.units import FPS_PER_MPH, FT_PER_MILE

# These are ours.
MOST_CARS, LEAST_FT = 20, 10
NEW_COUNT_BY = 0.3  # of the last one
WRONG_WAY_FT, ROLLS_BACK_FT = 3.0, 25.0  # under power, and without
HARD_JOINT_MPH = 3.8
_REACTS_S, _SLOWS_FPS2 = 1.5, 0.8
_STOPPED_SHORT_S = 8
_LAST_FEET, _SAME_COUNT_BY = 20, 0.48  # so short a count is repeated only just before its half


def count_of(feet: float) -> float:
    """In cars. It is never more than there is room for, but for the last few feet."""
    if feet >= CAR_FT:
        return min(MOST_CARS, floor(feet / CAR_FT))
    return max(LEAST_FT, 5 * floor(feet / 5)) / CAR_FT


@dataclass
class Count:
    """It ends when the move must stop, and leaves the stopping to whoever began it."""

    conductor: Conductor
    way: int  # 1 for ahead, and -1 for back
    left_ft: Callable[[], float]
    coupled: Callable[[], bool] | None = None  # if it is to a joint
    meanwhile: Step = None
    _said_ft: float = 0.0
    _said_at_ft: float = 0.0
    _furthest_ft: float = -inf
    _quiet_s: int = 0
    _idle_s: int = 0

    def __call__(self) -> Step:
        if self.coupled and self.coupled():
            return None
        train = self.conductor.site.train
        end_mp = train.head_mp if self.way > 0 else train.rear_mp
        run_ft, left_ft = self.way * train.facing * end_mp * FT_PER_MILE, self.left_ft()
        mph = self.way * (train.gauges.speed_mph if self.way > 0 else train.gauges.rear_mph)
        fps = max(0.0, mph * FPS_PER_MPH)
        if left_ft <= fps * _REACTS_S + fps**2 / (2 * _SLOWS_FPS2):
            if self.coupled and mph > HARD_JOINT_MPH:
                raise Upset("Too fast for a joint!")
            if self._said_ft and (not self.coupled or left_ft < -1):
                return None
        self._keep_watch(run_ft)
        same = self._said_ft <= _LAST_FEET and count_of(left_ft) * CAR_FT == self._said_ft
        share = _SAME_COUNT_BY if same else NEW_COUNT_BY
        due = run_ft + fps - self._said_at_ft >= share * self._said_ft
        forgotten = self._quiet_s >= (_STOPPED_SHORT_S if self._idle_s < REPEATS_S else REPEATS_S)
        if not self._said_ft or due or (forgotten and abs(mph) < STANDS_MPH):
            self._give(count_of(left_ft), run_ft)
        self._quiet_s += 1
        return SECOND, self.meanwhile, self

    def _give(self, cars: float, run_ft: float) -> None:
        joint = self.coupled is not None
        self.conductor.call(Call("ahead" if self.way > 0 else "back", cars, joint))
        self._said_ft, self._said_at_ft, self._quiet_s = cars * CAR_FT, run_ft, 0

    def _keep_watch(self, run_ft: float) -> None:
        site = self.conductor.site
        if site.train.pipework.separated:
            raise Upset("We have broken in two!")
        drive = site.train.drive
        driven = drive.throttle and drive.reverser == -self.way
        if run_ft < self._furthest_ft - (WRONG_WAY_FT if driven else ROLLS_BACK_FT):
            raise Upset("You are going the wrong way!")
        self._idle_s += 1
        if run_ft > self._furthest_ft + 1:
            self._furthest_ft, self._idle_s = run_ft, 0
        awaited = "you to come ahead" if self.way > 0 else "you to back up"
        if self._idle_s >= GIVES_UP_S:
            raise Abandoned(f"I have waited ten minutes for {awaited}")
        if self._idle_s and self._idle_s % (2 * REPEATS_S) == 0:
            site.say(f"I am waiting for {awaited}.{self.conductor.hindrance}")
            self._quiet_s = REPEATS_S
