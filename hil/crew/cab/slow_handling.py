"""Holds a switching speed, either way, with the throttle and the independent (CSX 5557, CP 8.1)."""

from math import inf

import numpy as np

from hil.crew.cab.seat import Seat
from hil.crew.cab.starting import STARTING_MPH
from hil.rulebook.shoving import groups_of_units, most_shoving_klb
from onboard.arrays import Floats
from onboard.units import FPS_PER_MPH, GRAVITY_FPS2

SHOVING_NOTCH = 4  # the examiner's limit for CSX 5502 B
MANY_AXLES, MANY_AXLES_SHARE, MANY_AXLES_MPH = 20, 0.33, 2.0  # CSX 5505 A: under 25 psi
# The rest are ours.
ROLLING_FPS2 = 0.05
MOST_GAIN_FPS2, MOST_GAIN_KLB = 0.3, 50.0  # beyond what keeps it moving
SETTLES_S, SETTLES_FT = 4.0, 1000.0  # to close a gap in speed; a second more per length of train
MOST_HOLD_KLB, HOLD_KLB_PER_S = 140.0, 25.0  # of the independent, while moving
STUCK_KLB_PER_S, STUCK_FPS2_PER_S = 3.0, 0.02  # added while it will not move
LEARNS_PER_S = 0.08
NOTCH_LASTS_S = 3.0
GAINING_FPS2 = 0.02
STANDING_FPS = 0.15
FULL_INDEPENDENT_PSI = 72.0


class SlowHandling:
    """Speeds and grades are measured the way that the reverser points."""

    def __init__(self, seat: Seat) -> None:
        self._seat, self._handles, self._estimate = seat, seat.handles, seat.estimate
        self._stand = seat.handles.stand
        self.speed_fps, self._gaining = 0.0, False
        self.stuck_fps2 = 0.0  # what it takes beyond the known drag: curves, brakes that drag
        self._air_fps2 = self._expected_fps2 = 0.0

    @property
    def way(self) -> int:
        return -1 if self._stand.controls.reverser == "reverse" else 1

    @property
    def gravity_fps2(self) -> float:
        """Against the move."""
        return GRAVITY_FPS2 * self.way * self._seat.plan.grade

    @property
    def independent_fps2(self) -> float:
        """As much of it as may be used at speed."""
        estimate = self._estimate
        many = estimate.makeup.head_end_axles >= MANY_AXLES and estimate.makeup.freight
        share = MANY_AXLES_SHARE if many else 1.0
        return min(share * estimate.independent_fps2, MOST_HOLD_KLB * estimate.fps2_per_klb)

    @property
    def has_the_weight(self) -> bool:
        lifting_fps2 = self._effort_fps2 + self._air_fps2
        return lifting_fps2 >= self.gravity_fps2 - ROLLING_FPS2

    def feel(self) -> None:
        """Called each second."""
        view, estimate = self._seat.view, self._estimate
        mph = self.way * view.locomotive.speed_mph if view.locomotive else view.speed_mph
        last_fps, self.speed_fps = self.speed_fps, mph * FPS_PER_MPH
        self._gaining = self.speed_fps - last_fps > GAINING_FPS2
        if min(last_fps, self.speed_fps) > STANDING_FPS:
            lacking_fps2 = self._expected_fps2 - (self.speed_fps - last_fps)
            self.stuck_fps2 += LEARNS_PER_S * min(max(lacking_fps2, -0.3), 0.3)
        air_fps2 = estimate.air_fps2(self._handles.working_psi)
        self._air_fps2 += (air_fps2 - self._air_fps2) / (4 + estimate.length_ft / 400)
        share = (view.air.bc_psi if view.air else 0.0) / FULL_INDEPENDENT_PSI
        self._expected_fps2 = (
            self._effort_fps2 - share * estimate.independent_fps2 - self._drag_fps2
        )

    def keep(self, target_fps: float, most_fps: float, slowing_fps2: float = 0.0) -> None:
        """Power is for reaching the target, and the independent for staying under the most."""
        estimate, speed_fps = self._estimate, self.speed_fps
        if speed_fps < STANDING_FPS:  # less drag than it reckoned would leave it idle for ever
            self.stuck_fps2 = max(self.stuck_fps2, 0.0)
        settles_s = SETTLES_S + estimate.length_ft / SETTLES_FT
        most_gain_fps2 = min(MOST_GAIN_FPS2, MOST_GAIN_KLB * estimate.fps2_per_klb)
        gain_fps2 = min((target_fps - speed_fps) / settles_s - slowing_fps2, most_gain_fps2)
        efforts_fps2 = self._efforts_fps2
        self._handles.throttle_toward(self._notch(efforts_fps2, gain_fps2, target_fps))
        bearable_fps2 = min((most_fps - speed_fps) / SETTLES_S - slowing_fps2, MOST_GAIN_FPS2)
        pull_fps2 = efforts_fps2[self._stand.controls.throttle]
        if speed_fps < STANDING_FPS and not self.has_the_weight:
            self._stand.set(independent=1)
            return
        self._hold(pull_fps2 - self._drag_fps2 - bearable_fps2)
        if speed_fps < STANDING_FPS and self._handles.load_settled:
            self.stuck_fps2 += min(STUCK_FPS2_PER_S, STUCK_KLB_PER_S * estimate.fps2_per_klb)

    def take_the_weight(self) -> None:
        """While hand brakes hold the cars."""
        lifts = int(np.searchsorted(self._efforts_fps2, self._drag_fps2))
        self._handles.throttle_toward(
            self._most_notch(self._efforts_fps2, lifts) if lifts > 8 else lifts
        )

    def stop(self) -> None:
        """On a climb, it keeps what power the brakes need to hold it."""
        estimate, notch = self._estimate, self._stand.controls.throttle
        unheld_fps2 = self.gravity_fps2 - estimate.independent_fps2 - self._air_fps2
        least = int(np.searchsorted(self._efforts_fps2, unheld_fps2))
        self._handles.throttle_toward(min(least, notch))
        if self.speed_fps < STANDING_FPS:
            self._stand.set(independent=1)
            self.stuck_fps2 = 0.0
        else:
            self._hold(inf)

    @property
    def _drag_fps2(self) -> float:
        return self.gravity_fps2 + ROLLING_FPS2 + self._air_fps2 + self.stuck_fps2

    @property
    def _effort_fps2(self) -> float:
        view = self._seat.view
        klb = sum(abs(each.effort_klb) for each in (view.locomotive, view.remote) if each)
        return klb * self._estimate.fps2_per_klb

    @property
    def _efforts_fps2(self) -> Floats:
        mph, estimate = abs(self.speed_fps) / FPS_PER_MPH, self._estimate
        return estimate.power.efforts_klb(mph, 0) * estimate.fps2_per_klb

    def _notch(self, efforts_fps2: Floats, gain_fps2: float, target_fps: float) -> int:
        notch, drag_fps2 = self._stand.controls.throttle, self._drag_fps2
        moves_it = int(np.searchsorted(efforts_fps2, drag_fps2 + 0.01))
        wanted_fps2 = drag_fps2 + gain_fps2
        misses_fps2 = np.abs(efforts_fps2 - wanted_fps2)
        best = int(misses_fps2.argmin())
        if misses_fps2[notch] < 2 * misses_fps2[best]:
            best = notch
        # Where a notch is too coarse to be taken on and off, it is kept, and braked against.
        coarse = efforts_fps2[1] * NOTCH_LASTS_S > target_fps / 2 and wanted_fps2 > -ROLLING_FPS2
        if (self.speed_fps < 0.85 * target_fps and gain_fps2 > 0) or coarse:
            best = max(best, moves_it)
        meter = self._seat.view.locomotive
        if meter and meter.wheel_slip and self._seat.view.stand.sand:
            best = notch - 1
        return max(min(best, self._most_notch(efforts_fps2, moves_it)), 0)

    def _most_notch(self, efforts_fps2: Floats, moves_it: int) -> int:
        """A shove may pass CP 8.1's limit only as far as it takes to move."""
        estimate, mph = self._estimate, abs(self.speed_fps) / FPS_PER_MPH
        most = estimate.ceiling(self.gravity_fps2 / GRAVITY_FPS2, mph).notch
        if self.way > 0 or not estimate.cars:
            return min(most, max(self._seat.plan.most_notch, moves_it))
        units = groups_of_units(estimate.makeup.consist)[0]
        working = sum(each.working for each in estimate.makeup.consist.vehicles)
        most_klb = 0.9 * most_shoving_klb(units[0], len(units), curved=True) * working
        allowed = int((efforts_fps2 <= most_klb * estimate.fps2_per_klb).sum()) - 1
        if moves_it > allowed and self._gaining and mph > STARTING_MPH:
            moves_it -= 1
        allowed = max(min(allowed, SHOVING_NOTCH), moves_it)
        return min(
            most, allowed if self.gravity_fps2 > 2 * ROLLING_FPS2 else min(allowed, SHOVING_NOTCH)
        )

    def _hold(self, wanted_fps2: float) -> None:
        """Gradually, so that the slack comes in gently."""
        estimate, now = self._estimate, self._stand.controls.independent
        crawling = self.speed_fps < 0.8 * MANY_AXLES_MPH * FPS_PER_MPH
        most_fps2 = estimate.independent_fps2 if crawling else self.independent_fps2
        share = min(max(wanted_fps2, 0.0), most_fps2) / estimate.independent_fps2
        if estimate.cars:
            share = min(
                share, now + HOLD_KLB_PER_S * estimate.fps2_per_klb / estimate.independent_fps2
            )
        self._stand.set(independent=round(share, 2))
