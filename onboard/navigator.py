"""Where the head end is and how fast it moves, from the tachometer and GPS together."""

import math

from firmware_bridge.frames import LocomotiveStatus
from firmware_bridge.nmea import Fix, FixReader
from onboard.events import Log
from onboard.track.survey import Survey
from onboard.units import FPS_PER_MPH, FT_PER_MILE

ODOMETER_WRAPS_FT = 2**20 / 10
STOPPED_MPH = 0.1

GPS_SIGMA_FT = 10.0  # wanders slowly, so averaging fixes does not shrink it
GPS_OFF_LINE_FT = 300.0
GPS_GATE_SIGMAS = 5.0
GPS_FRESH_S = 3.0
GPS_BELIEVED_AFTER = 10  # fixes in a row that disagree with the wheels
WHEEL_ERROR = 0.005  # of the distance run
SLIP_ERROR = 0.1
BLIND_FPS2 = 1.0  # how fast the speed may change unseen


class Navigator:
    def __init__(self, survey: Survey, locating_move_ft: float, log: Log) -> None:
        self.survey, self._locating_move_ft, self._log = survey, locating_move_ft, log
        self._reader = FixReader()
        self.head_mp: float | None = None
        self.sigma_ft = GPS_SIGMA_FT
        self.facing: int | None = None  # the sign of the mileposts' change, moving forward
        self.seen_facing: int | None = None  # the same, as the last short move showed it
        self.forward_mph = 0.0
        self.forward_ft = 0.0  # the wheels' count, unwrapped
        self.speed_valid = True
        self.gps_fresh = False
        self._odometer_ft: float | None = None
        self._fix_s = self._blind_s = 0.0
        self._disagreements = 0
        self._leg_start: tuple[float, float] | None = None

    @property
    def speed_mph(self) -> float:
        return abs(self.forward_mph)

    @property
    def stopped(self) -> bool:
        return self.speed_mph < STOPPED_MPH

    def step(self, now_s: float, dt_s: float, wheels: LocomotiveStatus | None, gps: bytes) -> None:
        self.speed_valid = wheels is not None and not wheels.tachometer_failed
        if wheels is not None and self.speed_valid:
            self._roll(wheels)
        else:
            self._coast(dt_s)
        for fix in self._reader.feed(gps):
            self._use(now_s, fix)
        self.gps_fresh = self.head_mp is not None and now_s - self._fix_s < GPS_FRESH_S

    def _roll(self, wheels: LocomotiveStatus) -> None:
        last_ft = wheels.odometer_ft if self._odometer_ft is None else self._odometer_ft
        self._odometer_ft, self.forward_mph, self._blind_s = (
            wheels.odometer_ft,
            wheels.speed_mph,
            0.0,
        )
        moved_ft = math.remainder(wheels.odometer_ft - last_ft, ODOMETER_WRAPS_FT)
        self._move(moved_ft, abs(moved_ft) * (SLIP_ERROR if wheels.wheel_slip else WHEEL_ERROR))

    def _coast(self, dt_s: float) -> None:
        self._odometer_ft = None
        self._blind_s += dt_s
        self._move(self.forward_mph * FPS_PER_MPH * dt_s, BLIND_FPS2 * self._blind_s * dt_s)

    def _move(self, forward_ft: float, doubt_ft: float) -> None:
        self.forward_ft += forward_ft
        self.sigma_ft += doubt_ft
        if self.head_mp is not None and self.facing is not None:
            self.head_mp += self.facing * forward_ft / FT_PER_MILE

    def _use(self, now_s: float, fix: Fix) -> None:
        near_mp = self.head_mp if self.gps_fresh else None
        mp, off_line_ft = self.survey.locate(fix.lat, fix.lon, near_mp)
        if off_line_ft > GPS_OFF_LINE_FT:
            return
        if not self.speed_valid and fix.speed_mph is not None:
            self._speed_from(fix, mp)
        self._see_facing(mp)
        if self.head_mp is None or self.facing is None:
            self.head_mp, self.sigma_ft, self._fix_s = mp, GPS_SIGMA_FT, now_s
            return
        error_ft = (mp - self.head_mp) * FT_PER_MILE
        if abs(error_ft) > GPS_GATE_SIGMAS * math.hypot(self.sigma_ft, GPS_SIGMA_FT):
            self._disagree(error_ft)
            return
        # Only the doubt beyond the receiver's own can be averaged away.
        excess_ft = self.sigma_ft - GPS_SIGMA_FT + 1.0
        gain = excess_ft / (excess_ft + GPS_SIGMA_FT / 2)
        self.head_mp += gain * error_ft / FT_PER_MILE
        self.sigma_ft = GPS_SIGMA_FT + (self.sigma_ft - GPS_SIGMA_FT) * (1 - gain)
        self._fix_s, self._disagreements = now_s, 0

    def _see_facing(self, mp: float) -> None:
        """Tell from a short move which way the locomotive points (CSX PTC item 20)."""
        start_mp, start_ft = self._leg_start = self._leg_start or (mp, self.forward_ft)
        rolled_ft, seen_ft = self.forward_ft - start_ft, (mp - start_mp) * FT_PER_MILE
        if abs(rolled_ft) >= self._locating_move_ft:
            self._leg_start = mp, self.forward_ft
            if 0.6 < abs(seen_ft / rolled_ft) < 1.4:
                self.seen_facing = 1 if rolled_ft * seen_ft > 0 else -1

    def _disagree(self, error_ft: float) -> None:
        """One of the two is wrong. If it lasts, doubt both until they can be reconciled."""
        self._disagreements += 1
        if self._disagreements == GPS_BELIEVED_AFTER:
            self._log.add("position", f"GPS and the wheels differ by {abs(error_ft):,.0f} ft")
            self.sigma_ft, self._disagreements = abs(error_ft), 0

    def _speed_from(self, fix: Fix, mp: float) -> None:
        speed_mph = fix.speed_mph or 0.0
        if fix.course_deg is not None and self.facing is not None:
            off_course = math.radians(fix.course_deg - self.survey.place(mp)[2])
            self.forward_mph = math.copysign(speed_mph, self.facing * math.cos(off_course))
        else:
            self.forward_mph = math.copysign(speed_mph, self.forward_mph)
        self._blind_s = 0.0
