"""Where the head end may be, and how fast it may be moving, if any one sensor is wrong.

The wheels and GPS each keep their own account, and the bounds take in both. Feet, and feet a
second, are measured toward higher mileposts.
"""

from math import inf, remainder

from firmware_bridge.frames import LocomotiveStatus
from onboard.ptc.guard.tachometer import Tachometer
from onboard.sighting import ODOMETER_WRAPS_FT, Sighting
from onboard.units import FPS_PER_MPH, FT_PER_MILE

FIX_LASTS_S = 2.5
UNSEEN_FPS2 = 2.0  # how fast the speed may change while nothing measures it
WHEEL_ERROR, SLIP_ERROR = 0.005, 0.25  # of the distance run
WHEELS_FORGET_FT = 2 * FT_PER_MILE  # so that worn wheels do not part from GPS for ever
SPEEDS_AGREE_FPS = 1.0
STANDING_FPS = 0.75  # a real receiver shows up to this at rest
CREEPING_FPS = 0.01  # the odometer has counted, though the speed reads nothing
STOPS_ANY_TRAIN_S = 120.0  # of a full application


class Bounds:
    def __init__(self) -> None:
        self.low_ft, self.high_ft = -inf, inf
        self.low_fps = self.high_fps = 0.0
        self.standing, self.blind = True, False
        self.speeds_disagreed = False  # so the wheels' account may be the wrong one
        self._wheels_ft = [-inf, inf]
        self._odometer_ft: float | None = None
        self._tachometer = Tachometer()
        self._fix = Sighting(-inf, 0.0, 0.0)
        self._now_s = self._run_ft = self._excess_fps = self._braked_s = 0.0

    def trust_gps(self) -> None:
        """Drop the wheels' account, if there is a fix to put in its place."""
        if self._now_s - self._fix.t_s < FIX_LASTS_S:
            self._wheels_ft, self.speeds_disagreed = [self._gps_ft()] * 2, False

    def step(
        self,
        now_s: float,
        facing: int,
        wheels: LocomotiveStatus | None,
        fix: Sighting | None,
        rear_moving: bool | None,
        braked: bool,
    ) -> None:
        dt_s, self._now_s = now_s - self._now_s, now_s
        self._braked_s = (self._braked_s + dt_s) * braked
        new = fix is not None and fix is not self._fix
        self._fix = fix = fix or self._fix
        in_sight = now_s - fix.t_s < FIX_LASTS_S
        gps_fps = fix.speed_fps if in_sight else None
        wheels = self._tachometer.believed(dt_s, wheels, gps_fps, rear_moving, braked)
        self.blind = wheels is None and not in_sight
        moved_ft = self._roll(facing, wheels, in_sight) if wheels else 0.0
        if self.blind:
            still = rear_moving is False or self._braked_s > STOPS_ANY_TRAIN_S
            self._widen_speeds(UNSEEN_FPS2 * dt_s, still)
        elif wheels is None or (wheels.wheel_slip and in_sight):
            self.low_fps = self.high_fps = fix.speed_fps
            still = abs(fix.speed_fps) < CREEPING_FPS and not rear_moving
            self._widen_speeds(UNSEEN_FPS2 * (now_s - fix.t_s), still)
        else:
            self._read_speeds(facing * wheels.speed_mph * FPS_PER_MPH, moved_ft, wheels.wheel_slip)
            self._compare_speeds(new, in_sight, rear_moving)
        if wheels is None:
            self._odometer_ft = None
            self._advance(self.low_fps * dt_s, self.high_fps * dt_s)
        if new:
            self._correct(fix.place_ft)
        self.low_ft, self.high_ft = self._wheels_ft
        if in_sight:
            gps_ft = self._gps_ft()
            self.low_ft, self.high_ft = min(self.low_ft, gps_ft), max(self.high_ft, gps_ft)
        self.standing = max(-self.low_fps, self.high_fps) < STANDING_FPS and not (
            self.blind and self.low_fps < self.high_fps
        )

    def furthest_ft(self, sign: int) -> float:
        return self.high_ft if sign > 0 else self.low_ft

    def fastest_fps(self, sign: int) -> float:
        """Below zero if it is surely moving the other way."""
        return self.high_fps if sign > 0 else -self.low_fps

    def _gps_ft(self) -> float:
        return self._fix.place_ft + self._fix.speed_fps * (self._now_s - self._fix.t_s)

    def _roll(self, facing: int, wheels: LocomotiveStatus, in_sight: bool) -> float:
        last_ft = wheels.odometer_ft if self._odometer_ft is None else self._odometer_ft
        self._odometer_ft = wheels.odometer_ft
        moved_ft = facing * remainder(wheels.odometer_ft - last_ft, ODOMETER_WRAPS_FT)
        error = SLIP_ERROR if wheels.wheel_slip else 0.0 if in_sight else WHEEL_ERROR
        self._run_ft += abs(moved_ft)
        self._advance(moved_ft - error * abs(moved_ft), moved_ft + error * abs(moved_ft))
        return moved_ft

    def _advance(self, least_ft: float, most_ft: float) -> None:
        self._wheels_ft[0] += least_ft
        self._wheels_ft[1] += most_ft

    def _widen_speeds(self, by_fps: float, still: bool) -> None:
        self.low_fps, self.high_fps = (
            (0.0, 0.0) if still else (self.low_fps - by_fps, self.high_fps + by_fps)
        )

    def _read_speeds(self, speed_fps: float, moved_ft: float, slipping: bool) -> None:
        if moved_ft and not speed_fps:
            speed_fps = CREEPING_FPS if moved_ft > 0 else -CREEPING_FPS
        error_fps = SLIP_ERROR * abs(speed_fps) * slipping
        self.low_fps, self.high_fps = speed_fps - error_fps, speed_fps + error_fps

    def _compare_speeds(self, new: bool, in_sight: bool, rear_moving: bool | None) -> None:
        """GPS is heard once a second, so what it adds to the wheels' speed is kept between."""
        if new:
            excess_fps = self._fix.speed_fps - self.low_fps
            apart = abs(excess_fps) > SPEEDS_AGREE_FPS
            self._excess_fps = excess_fps if apart or not self.low_fps else 0.0
            self.speeds_disagreed |= apart
        if self._excess_fps and in_sight:
            unseen_fps = (
                UNSEEN_FPS2
                * (self._now_s - self._fix.t_s)
                * (abs(self._excess_fps) > SPEEDS_AGREE_FPS)
            )
            self.low_fps += min(self._excess_fps - unseen_fps, 0.0)
            self.high_fps += max(self._excess_fps + unseen_fps, 0.0)
            if not self._fix.speed_fps and rear_moving is False:  # two against the wheels
                self.low_fps = self.high_fps = 0.0

    def _correct(self, gps_ft: float) -> None:
        """GPS chooses within the wheels' own doubt, and beyond it can pull only as wheels wear."""
        place_ft = min(max(gps_ft, self._wheels_ft[0]), self._wheels_ft[1])
        if abs(gps_ft - place_ft) < WHEEL_ERROR * WHEELS_FORGET_FT:
            place_ft += (gps_ft - place_ft) * min(self._run_ft / WHEELS_FORGET_FT, 1.0)
        self._wheels_ft, self._run_ft = [place_ft, place_ft], 0.0
