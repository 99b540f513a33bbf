"""Decides when to warn, when to apply the penalty, and when to follow it with an emergency."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from onboard.arrays import Floats
from onboard.ptc.braking.predictor import Predictor
from onboard.ptc.braking.stop import LONGEST_STOP_STEPS, NEVER_S
from onboard.ptc.targets import Target
from onboard.rules.profile import Rules
from onboard.units import FPS_PER_MPH, FT_PER_MILE

REVIEW_EVERY_S = 1.0

SAFE_SIGMAS = 3.8  # no train should be weaker than this
AIM_SIGMAS = 2.5  # the penalty alone should stop all but the weakest few
PLACE_SIGMAS = 1.5
SPEED_SIGMAS = 3.0
JUDGED_AFTER_S = 10.0  # the least time in which a penalty can show itself weak
FREE_MARGIN_FT = 250.0  # a margin this small is taken in full: it costs less than an emergency
POWER_LINGERS_S = 20.0
PARTED_FT = 1500.0  # units that have broken from their train may cover this under power
CURVE_POINTS = 40


class Curve(NamedTuple):
    """How near a stop target would bring a penalty, how near a warning, and the stop itself."""

    stopping_ft: float
    warning_ft: float
    path: Floats

    @classmethod
    def standing(cls) -> "Curve":
        return cls(0.0, 0.0, np.zeros((1, 2)))


class Enforcement:
    """Call `review` after each observation, and `tick` every cycle."""

    def __init__(self, predictor: Predictor, rules: Rules, freight: bool) -> None:
        self._predictor, self._rules, self._freight = predictor, rules, freight
        self.warning: Target | None = None
        self.due_s = inf
        self.emergency_in_ft: float | None = None  # set under target approach management
        self.penalty: Target | None = None
        self.emergency = False
        # The targets of the last review, each with the room to it.
        self._stop: tuple[Target, float] | None = None
        self._slower: list[tuple[Target, float]] = []
        self._reviewed_s = 0.0

    def release(self) -> None:
        """The train has stopped, and the brake computer holds the application from here."""
        self.penalty, self.emergency = None, False
        self._calm()

    def tick(self, now_s: float) -> None:
        if now_s >= self.due_s:
            self.penalty, self.emergency = self.warning, self.emergency_in_ft is not None
            self._watch(self.due_s - self._reviewed_s)
            self._calm()

    def review(self, now_s: float, targets: Sequence[Target], sign: int) -> None:
        sensed = self._predictor.sensed
        guess_s = min(max(self.due_s - now_s, REVIEW_EVERY_S), self._rules.ptc_warning_s)
        self._calm()
        self.emergency &= self.penalty is not None  # another's penalty is judged afresh each time
        if sensed.speed_fps == 0:
            return
        ahead = [(each, sign * each.mp * FT_PER_MILE - sensed.place_ft) for each in targets]
        self._reviewed_s = now_s
        self._stop = next((each for each in ahead if each[0].mph == 0), None)
        self._slower = [each for each in ahead if each[0].mph > 0]
        braking_fully = sensed.er_psi <= sensed.penalty_psi + 0.5 and sensed.effort_klb <= 0
        if sensed.emergency:
            self._back_emergency()
        elif sensed.penalty or self.penalty:
            self._watch(0.0)
            self.emergency |= self._runs_away()
        elif braking_fully:
            self._watch(0.0)
        else:
            self._count_down(now_s, guess_s)
            self.tick(now_s)

    def stopping_ft(self, penalty_in_s: float = 0.0) -> float:
        """The room that must be left for a penalty so many seconds from now."""
        # Doubt about position does not shrink during the stop, so it is given room of its own.
        place_ft = PLACE_SIGMAS * self._predictor.sensed.place_sigma_ft
        safe_ft = self._reach_ft(penalty_in_s, NEVER_S, SAFE_SIGMAS) + place_ft
        aimed_ft = self._reach_ft(penalty_in_s, NEVER_S, AIM_SIGMAS) + FREE_MARGIN_FT
        if safe_ft <= aimed_ft:
            return safe_ft
        rescued_ft = self._reach_ft(penalty_in_s, penalty_in_s + JUDGED_AFTER_S, SAFE_SIGMAS)
        return min(safe_ft, max(aimed_ft, rescued_ft))

    def _calm(self) -> None:
        self.warning, self.due_s, self.emergency_in_ft = None, inf, None

    def _reach_ft(self, penalty_in_s: float, emergency_in_s: float, sigmas: float) -> float:
        return float(self._predictor.path(penalty_in_s, emergency_in_s, sigmas)[-1, 0])

    def _warn(self, now_s: float, target: Target, over_ft: Sequence[float], guess_s: float) -> bool:
        """Take a secant through the overruns of a penalty now and of one after `guess_s`."""
        now_ft, later_ft = over_ft
        if now_ft < 0 and later_ft <= now_ft:
            return False
        left_s = 0.0 if now_ft >= 0 else guess_s * now_ft / (now_ft - later_ft)
        if left_s > self._rules.ptc_warning_s or now_s + left_s >= self.due_s:
            return False
        self.warning, self.due_s, self.emergency_in_ft = target, now_s + left_s, None
        return True

    def _count_down(self, now_s: float, guess_s: float) -> None:
        # What a penalty at the very end of a warning would still do for needs no warning.
        near = guess_s < self._rules.ptc_warning_s
        if self._stop:
            target, room_ft = self._stop
            if self._approaching(room_ft):
                self._manage_approach(now_s, target, room_ft)
            elif (later_ft := self.stopping_ft(guess_s) - room_ft) >= 0 or near:
                self._warn(now_s, target, (self.stopping_ft() - room_ft, later_ft), guess_s)
        if self._slower and (max(later := self._overruns_ft(guess_s)) >= 0 or near):
            now = self._overruns_ft(0.0)
            for (target, _), *over_ft in zip(self._slower, now, later, strict=True):
                self._warn(now_s, target, over_ft, guess_s)

    def _watch(self, penalty_in_s: float) -> None:
        """Wait while service braking may still do, and no longer than an emergency surely will."""
        if missed := self._missed(penalty_in_s, NEVER_S):
            too_late = self._missed(penalty_in_s, penalty_in_s + REVIEW_EVERY_S)
            if target := next((each for each in missed if each in too_late), None):
                self.penalty, self.emergency = self.penalty or target, True

    def _missed(self, penalty_in_s: float, emergency_in_s: float) -> list[Target]:
        """The stop that may be passed, and the limits that may be entered above their margin."""
        missed = []
        if self._stop and self._reach_ft(penalty_in_s, emergency_in_s, SAFE_SIGMAS) > self._stop[1]:
            missed.append(self._stop[0])
        if self._slower:
            path = self._predictor.path(penalty_in_s, emergency_in_s, SPEED_SIGMAS)
            for target, room_ft in self._slower:
                mph = target.mph + self._rules.margins_mph(target.restricted)[1]
                if slowed_at_ft(path, mph * FPS_PER_MPH) > max(room_ft, 0.0):
                    missed.append(target)
        return missed

    def _runs_away(self) -> bool:
        return self._predictor.pipe_blocked or len(self._predictor.path()) == LONGEST_STOP_STEPS

    def _back_emergency(self) -> None:
        """One from the train line leaves the power on and the bail working; a penalty ends both."""
        sensed = self._predictor.sensed
        if sensed.effort_klb > 0 or sensed.bail:
            ahead = filter(None, (self._stop, *self._slower))
            near = [target for target, room_ft in ahead if room_ft < PARTED_FT]
            missed = self._missed(POWER_LINGERS_S, NEVER_S) or near
            self.penalty = self.penalty or next(iter(missed), None)

    def _approaching(self, room_ft: float) -> bool:
        """Target approach management (CSX PTC item 29), by the whole mph that the display shows."""
        shown_mph = round(self._predictor.sensed.speed_fps / FPS_PER_MPH)
        slow = shown_mph < self._rules.target_approach_mph
        return self._freight and slow and room_ft < self._rules.target_approach_ft

    def _manage_approach(self, now_s: float, target: Target, room_ft: float) -> None:
        over_ft = [
            self._reach_ft(each, each, SAFE_SIGMAS) - room_ft for each in (0.0, REVIEW_EVERY_S)
        ]
        if not self._warn(now_s, target, over_ft, REVIEW_EVERY_S):
            self.warning = target
        self.emergency_in_ft = max(0.0, -over_ft[0])

    def _overruns_ft(self, delay_s: float) -> list[float]:
        path = self._predictor.path(delay_s, NEVER_S, SPEED_SIGMAS)
        speed_mph = self._predictor.sensed.speed_fps / FPS_PER_MPH
        overruns_ft = []
        for target, room_ft in self._slower:
            # A train that is already near the speed is left the margin that it would have there.
            warn_mph, penalty_mph = self._rules.margins_mph(target.restricted)
            mph = target.mph + (penalty_mph if speed_mph < target.mph + warn_mph else 0.0)
            overruns_ft.append(slowed_at_ft(path, mph * FPS_PER_MPH) - room_ft)
        return overruns_ft


def curve_of(predictor: Predictor, rules: Rules) -> Curve:
    """For a display, so with no more points or digits than one can show."""
    sensed, enforcement = predictor.sensed, Enforcement(predictor, rules, freight=True)
    if sensed.speed_fps == 0:
        return Curve.standing()
    path = predictor.path(0.0, NEVER_S, AIM_SIGMAS)
    path = np.vstack((path[: -1 : 1 + len(path) // CURVE_POINTS], path[-1]))
    stopping_ft = warning_ft = float(path[-1, 0])
    if not (sensed.penalty or sensed.emergency):
        stopping_ft = enforcement.stopping_ft()
        warning_ft = max(stopping_ft, enforcement.stopping_ft(rules.ptc_warning_s))
        path[:, 0] *= stopping_ft / path[-1, 0]
    return Curve(round(stopping_ft, 1), round(warning_ft, 1), path.round(1))


def slowed_at_ft(path: Floats, speed_fps: float) -> float:
    """Where the path falls to this speed for good. Below zero if it is never above it."""
    (above,) = (path[:, 1] > speed_fps).nonzero()
    if len(above) == 0:
        return float(path[:, 1].max() - speed_fps) * 100
    if (last := int(above[-1])) == len(path) - 1:
        return float(path[-1, 0])
    (from_ft, from_fps), (to_ft, to_fps) = path[last : last + 2].tolist()
    return float(from_ft + (to_ft - from_ft) * (from_fps - speed_fps) / (from_fps - to_fps))
