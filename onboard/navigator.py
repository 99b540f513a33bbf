"""Where the head end is and how fast it moves, from the tachometer and GPS together."""

import math

from firmware_bridge.frames import LocomotiveStatus
from firmware_bridge.nmea import Fix, FixReader
from onboard.rules.profile import Rules
from onboard.sighting import ODOMETER_WRAPS_FT, Sighting
from onboard.track.survey import Survey
from onboard.units import FPS_PER_MPH, FT_PER_MILE

STOPPED_MPH = 0.1

GPS_SIGMA_FT = 10.0  # wanders slowly, so averaging fixes does not shrink it
GPS_OFF_LINE_FT = 300.0
GPS_GATE_SIGMAS = 5.0
GPS_FRESH_S = 3.0
GPS_LATE_S = 1.5
GPS_WANDERS_FT = 45.0
IN_A_ROW = 3  # fixes, before a disagreement or its end is believed
WHEEL_ERROR = 0.005  # of the distance run
SLIP_ERROR = 0.1
BLIND_FPS2 = 1.0  # how fast the speed may change unseen
FAST_MPH = 30.0  # where the speed indicator's tolerance widens


class Navigator:
    def __init__(self, survey: Survey, rules: Rules) -> None:
        self.survey, self._rules = survey, rules
        self._reader = FixReader()
        self.head_mp: float | None = None
        self.facing: int | None = None  # the sign of the mileposts' change, moving forward
        self.seen_facing: int | None = None  # the same, as the last short move showed it
        self.forward_mph = self.speed_mph = 0.0
        self.stopped = True
        self.sigma_ft = GPS_SIGMA_FT
        self.forward_ft = 0.0  # the wheels' count, unwrapped
        self.speed_valid, self.gps_fresh = True, False
        self.disputed_ft = 0.0  # how far GPS and the wheels differ, when one must be wrong
        self.errors = 0  # fixes missed or repeated
        self._sigma_ft, self._corrected_ft = GPS_SIGMA_FT, 0.0
        self._odometer_ft: float | None = None
        self.sighting: Sighting | None = None  # the latest fix as it came, for the guard
        self._fix: Fix | None = None
        self._fix_s = self._blind_s = 0.0
        self._wild_fixes = self._speed_disputes = 0
        self._tachometer_wrong = False
        self._leg_start: tuple[float, float] | None = None

    def step(self, now_s: float, dt_s: float, wheels: LocomotiveStatus | None, gps: bytes) -> None:
        wheels = None if wheels is None or wheels.tachometer_failed else wheels
        self.speed_valid = wheels is not None and not self._tachometer_wrong
        if wheels is not None and self.speed_valid:
            self._roll(wheels)
        else:
            self._coast(dt_s)
        for fix in self._reader.feed(gps) if gps else ():
            self.errors += (fix == self._fix and now_s > 0) or (
                self.gps_fresh and now_s - self._fix_s > GPS_LATE_S
            )
            if fix != self._fix:  # a receiver that has hung repeats itself
                self._fix = fix
                self._use(now_s, fix, wheels)
        self.gps_fresh = self.head_mp is not None and now_s - self._fix_s < GPS_FRESH_S
        self.speed_mph = abs(self.forward_mph)
        self.stopped = self.speed_mph < STOPPED_MPH
        # In a dispute, wide enough that PTC's margin covers whichever is right.
        self.sigma_ft = self._sigma_ft
        if self.disputed_ft > 2 * self._sigma_ft:
            self.sigma_ft = self.disputed_ft / 2

    def halt(self) -> None:
        """With no wheels and no GPS, something else has shown that the train stands."""
        self.forward_mph = self._blind_s = 0.0

    def _along_fps(self, fix: Fix, mp: float) -> float:
        """Toward higher mileposts. What a receiver leaves out is taken from the wheels."""
        wheels_mph = self.forward_mph * (self.facing or 1)
        along = wheels_mph
        if fix.course_deg is not None:
            along = math.cos(math.radians(fix.course_deg - self.survey.place(mp)[2]))
        mph = wheels_mph if fix.speed_mph is None else math.copysign(fix.speed_mph, along)
        return mph * FPS_PER_MPH

    def _roll(self, wheels: LocomotiveStatus) -> None:
        last_ft = wheels.odometer_ft if self._odometer_ft is None else self._odometer_ft
        self._odometer_ft, self.forward_mph = wheels.odometer_ft, wheels.speed_mph
        self._blind_s = 0.0
        moved_ft = math.remainder(wheels.odometer_ft - last_ft, ODOMETER_WRAPS_FT)
        self._move(moved_ft, abs(moved_ft) * (SLIP_ERROR if wheels.wheel_slip else WHEEL_ERROR))

    def _coast(self, dt_s: float) -> None:
        self._odometer_ft = None
        self._blind_s += dt_s
        self._move(self.forward_mph * FPS_PER_MPH * dt_s, BLIND_FPS2 * self._blind_s * dt_s)

    def _move(self, forward_ft: float, doubt_ft: float) -> None:
        self.forward_ft += forward_ft
        self._sigma_ft += doubt_ft
        if self.head_mp is not None and self.facing is not None:
            self.head_mp += self.facing * forward_ft / FT_PER_MILE

    def _use(self, now_s: float, fix: Fix, wheels: LocomotiveStatus | None) -> None:
        mp, off_line_ft = self.survey.locate(
            fix.lat, fix.lon, self.head_mp if self.gps_fresh else None
        )
        if off_line_ft > GPS_OFF_LINE_FT:
            return
        self._fix_s = now_s
        self.sighting = Sighting(now_s, mp * FT_PER_MILE, self._along_fps(fix, mp))
        if fix.speed_mph is not None:
            self._check_speed(fix.speed_mph, wheels)
            if not self.speed_valid:
                self._speed_from(fix.speed_mph, fix.course_deg, mp)
        self._see_facing(mp)
        if self.head_mp is None or self.facing is None:
            self.head_mp, self._sigma_ft = mp, GPS_SIGMA_FT
            self.disputed_ft = self._corrected_ft = 0.0
        else:
            self.head_mp += self._correction_ft((mp - self.head_mp) * FT_PER_MILE) / FT_PER_MILE

    def _correction_ft(self, error_ft: float) -> float:
        if abs(error_ft) > GPS_GATE_SIGMAS * math.hypot(self._sigma_ft, GPS_SIGMA_FT):
            self._wild_fixes += 1
            if self._wild_fixes >= IN_A_ROW:
                self.disputed_ft = abs(error_ft + self._corrected_ft)
            return 0.0
        # Only the doubt beyond the receiver's own can be averaged away.
        doubt_ft = self._sigma_ft - GPS_SIGMA_FT
        gain = (doubt_ft + 1) / (doubt_ft + 1 + GPS_SIGMA_FT / 2)
        self._sigma_ft, self._wild_fixes = self._sigma_ft - gain * doubt_ft, 0
        # Corrections that keep adding up, past what the wheels could be out, are a drift.
        total_ft = self._corrected_ft + gain * error_ft
        self._corrected_ft = math.copysign(max(0.0, abs(total_ft) - 3 * gain * doubt_ft), total_ft)
        self.disputed_ft = abs(self._corrected_ft) * (abs(self._corrected_ft) > GPS_WANDERS_FT)
        return gain * error_ft

    def _check_speed(self, gps_mph: float, wheels: LocomotiveStatus | None) -> None:
        """The speed indicator check (CSX 5403, BNSF 101.11), made against GPS at every fix."""
        if wheels is None or wheels.wheel_slip:
            return
        rules, error_mph = self._rules, abs(abs(wheels.speed_mph) - gps_mph)
        allowed_mph = (
            rules.speed_indicator_fast_mph if gps_mph > FAST_MPH else rules.speed_indicator_slow_mph
        )
        wrong = error_mph > (allowed_mph / 3 if self._tachometer_wrong else allowed_mph)
        self._speed_disputes = self._speed_disputes + 1 if wrong != self._tachometer_wrong else 0
        if self._speed_disputes >= IN_A_ROW:
            self._tachometer_wrong, self._speed_disputes = wrong, 0
            self._sigma_ft += abs(self._corrected_ft) + self.disputed_ft  # the wheels were at fault

    def _see_facing(self, mp: float) -> None:
        """Tell from a short move which way the locomotive points (CSX PTC item 20)."""
        start_mp, start_ft = self._leg_start = self._leg_start or (mp, self.forward_ft)
        rolled_ft, seen_ft = self.forward_ft - start_ft, (mp - start_mp) * FT_PER_MILE
        if abs(rolled_ft) >= self._rules.locating_move_ft:
            self._leg_start = mp, self.forward_ft
            if 0.6 < abs(seen_ft / rolled_ft) < 1.4:
                self.seen_facing = 1 if rolled_ft * seen_ft > 0 else -1

    def _speed_from(self, speed_mph: float, course_deg: float | None, mp: float) -> None:
        sign = self.forward_mph
        if course_deg is not None and self.facing is not None:
            sign = self.facing * math.cos(math.radians(course_deg - self.survey.place(mp)[2]))
        self.forward_mph, self._blind_s = math.copysign(speed_mph, sign), 0.0
