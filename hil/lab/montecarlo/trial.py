"""One run: a train holds its speed toward a target, and nobody brakes but the enforcer."""

from dataclasses import replace
from math import ceil
from typing import NamedTuple

from hil.crew.ground.train_tests import CHARGED_WITHIN_PSI, MOST_FLOW_CFM
from hil.lab import direct
from hil.lab.montecarlo.draw import APPROACH_S, START_MP, Draw
from hil.lab.montecarlo.enforcers import Enforcer, Maker
from hil.lab.montecarlo.matrix import Matrix
from hil.train.conditions import Conditions
from hil.train.holding import Hold, hold_for, take_hold
from hil.train.train import CYCLE_S, Train
from onboard.process import CYCLES_PER_S
from onboard.ptc.targets import Target
from onboard.rules.profile import rules_of
from onboard.track.profile import Profile
from onboard.units import FT_PER_MILE

FURTHEST_TARGET_FT = 7 * FT_PER_MILE
GIVE_UP_S = 1500
POWER_KNOCKDOWN_S = rules_of("csx").power_knockdown_s
LIMIT_MARGIN_MPH = rules_of("csx").overspeed_penalty_mph
RELEASED_FROM_PSI = 12.0
EARLIER_MP, EARLIER_MPH, EARLIER_AGO_S = 5.0, 40.0, 1800
HELD_FOR_S = 300
NEAR_ENOUGH_MPH = 0.1


class Outcome(NamedTuple):
    short_ft: float
    emergency: bool
    run_ft: float
    target_mp: float
    target_set_s: int
    hold: Hold
    throttles: list[tuple[int, int]]  # each move of the throttle: when, and to which notch
    conditions: Conditions


def run_trial(matrix: Matrix, drawn: Draw, make: Maker) -> Outcome:
    profile = Profile.of(drawn.grades)
    enforcer = make(drawn.reported, profile, matrix.shove)
    true_profile = profile.tilted(drawn.truth.grade_error_percent)
    train = _within_leakage_limits(drawn, true_profile, matrix.shove)
    trial = _Trial(train, drawn, enforcer, matrix.shove)
    if matrix.earlier_reduction_psi:
        conditions = replace(train.conditions, speed_mph=EARLIER_MPH * trial.sign)
        earlier = _Trial(
            Train(drawn.consist, conditions, true_profile, EARLIER_MP, trial.sign),
            drawn,
            enforcer,
            matrix.shove,
        )
        earlier.make_an_application(matrix.earlier_reduction_psi)
        trial.since_s = EARLIER_AGO_S
        trial.observe()  # recharged, and not yet holding the grade
        trial.since_s = HELD_FOR_S
    hold = trial.hold = hold_for(train, trial.sign)
    if matrix.released_s_ago:
        take_hold(train, hold._replace(reduction_psi=RELEASED_FROM_PSI), trial.sign)
        trial.watch(1)
        direct.reduce(train, 0)
        trial.watch(round(matrix.released_s_ago - APPROACH_S))
    else:
        take_hold(train, hold, trial.sign)
    target_mp, set_s = trial.approach_and_stop()
    short_ft = target_mp * FT_PER_MILE - (
        trial.slowed_ft if drawn.target_mph else trial.furthest_ft
    )
    run_ft = trial.furthest_ft - START_MP * FT_PER_MILE
    return Outcome(
        short_ft, trial.emergency, run_ft, target_mp, set_s, hold, trial.throttles, train.conditions
    )


def _within_leakage_limits(drawn: Draw, profile: Profile, shove: bool) -> Train:
    conditions = drawn.conditions
    head_mp = START_MP - shove * drawn.consist.length_ft / FT_PER_MILE
    while True:
        train = Train(drawn.consist, conditions, profile, head_mp, -1 if shove else 1)
        read = train.gauges
        if read.flow_cfm <= MOST_FLOW_CFM and read.bp_psi - read.bp_rear_psi <= CHARGED_WITHIN_PSI:
            return train
        conditions = replace(
            conditions, leakage_psi_per_min=round(0.9 * conditions.leakage_psi_per_min, 3)
        )


class _Trial:
    def __init__(self, train: Train, drawn: Draw, enforcer: Enforcer, shoving: bool) -> None:
        self._train, self._truth, self._enforcer, self._shoving = (
            train,
            drawn.truth,
            enforcer,
            shoving,
        )
        self.sign = -1 if shoving else 1
        self._now_s = self.since_s = self._vented_s = 0
        self.emergency, self.hold = False, Hold()
        self.throttles: list[tuple[int, int]] = []
        self._target_mph = drawn.target_mph
        self.furthest_ft = self.slowed_ft = direct.leading_ft(train, shoving)

    def watch(self, seconds: int) -> None:
        for _ in range(seconds):
            self.observe()
            self._hold_speed()
            self._train.advance(CYCLES_PER_S)

    def make_an_application(self, reduction_psi: float) -> None:
        """A split reduction (CSX 5505 C) on the level, held until the train is down to 15 mph."""
        self.watch(30)
        direct.reduce(self._train, 7)
        self.watch(20)
        direct.reduce(self._train, reduction_psi)
        while abs(self._train.gauges.speed_mph) > 15 and self._now_s < GIVE_UP_S:
            self.watch(1)
        direct.reduce(self._train, 0)
        self.watch(10)

    def approach_and_stop(self) -> tuple[float, int]:
        """Returns where the target was set, a little past the enforcer's room, and when."""
        train, speed_fps = self._train, self.observe()
        room_ft = min(self._enforcer.stopping_ft(), FURTHEST_TARGET_FT) + APPROACH_S * speed_fps
        target_mp = round((direct.leading_ft(train, self._shoving) + room_ft) / FT_PER_MILE, 5)
        set_s = self._now_s
        for _ in range(GIVE_UP_S):
            cycles, was_ft, was_mph = CYCLES_PER_S, self.furthest_ft, abs(train.gauges.speed_mph)
            self._hold_speed()
            if not self.emergency:
                cycles -= self._enforce(Target(target_mp, self._target_mph, "target"))
            if (
                train.gauges.venting
            ):  # a broken knuckle; the onboard joins in, and knocks power down
                self._vented_s += 1
                direct.emergency(train, keeps_power=self._vented_s < POWER_KNOCKDOWN_S)
            train.advance(cycles)
            self.furthest_ft = max(self.furthest_ft, direct.leading_ft(train, self._shoving))
            read = train.gauges
            self._note_slowing(was_ft, was_mph)
            if max(self.sign * read.speed_mph, self.sign * read.rear_mph) < 0.02:
                break
            self.observe()
        return target_mp, set_s

    def _note_slowing(self, was_ft: float, was_mph: float) -> None:
        """Keep the last place at which the train was above the margin of its limit."""
        most_mph, mph = self._target_mph + LIMIT_MARGIN_MPH, abs(self._train.gauges.speed_mph)
        if mph > most_mph:
            self.slowed_ft = self.furthest_ft
        elif was_mph > most_mph:
            share = (was_mph - most_mph) / (was_mph - mph)
            self.slowed_ft = was_ft + share * (self.furthest_ft - was_ft)

    def _hold_speed(self) -> None:
        train, drive = self._train, self._train.drive
        slow_mph = abs(train.conditions.speed_mph) - abs(train.gauges.speed_mph)
        notch = self.hold.notches[slow_mph > 0]
        if (
            abs(slow_mph) > NEAR_ENOUGH_MPH
            and notch != drive.throttle
            and not (drive.penalty or drive.emergency)
        ):
            drive.throttle = drive.remote_throttle = notch
            self.throttles.append((self._now_s, notch))

    def observe(self) -> float:
        sensed = direct.sensed_on(self._train, self._truth, self._shoving)
        self._now_s += self.since_s
        self._enforcer.observe(self._now_s, self.since_s, sensed)
        self.since_s = 1
        return sensed.speed_fps

    def _enforce(self, target: Target) -> int:
        """Apply the brakes if they fall due this second. Returns the cycles run up to then."""
        due_s, emergency = self._enforcer.decide(self._now_s, target)
        if due_s - self._now_s >= 1:
            return 0
        cycles = ceil((due_s - self._now_s) / CYCLE_S)
        if cycles:
            self._train.advance(cycles)
        direct.penalty(self._train)
        if emergency:
            self.emergency = True
            direct.emergency(self._train)
        return cycles
