"""Tells when a tachometer that reports no fault has stuck."""

from firmware_bridge.frames import LocomotiveStatus

STUCK_AFTER_S = 6.0  # longer than slack takes to run in
TELLING_KLB = 15.0  # no change of effort this large leaves the head end's speed untouched
TELLING_FPS = 2.0  # a change in GPS's speed


class Tachometer:
    """One that reads the same while something else shows a change is stuck, until it moves."""

    def __init__(self) -> None:
        self._first = LocomotiveStatus()  # to give the present speed
        self._first_gps_fps: float | None = None
        self._contradicted_s = 0.0

    def believed(
        self,
        dt_s: float,
        wheels: LocomotiveStatus | None,
        gps_fps: float | None,
        rear_moving: bool | None,
        braked: bool,
    ) -> LocomotiveStatus | None:
        if wheels is None or wheels.tachometer_failed:
            return None
        if wheels.speed_mph != self._first.speed_mph:
            self._first, self._first_gps_fps, self._contradicted_s = wheels, gps_fps, 0.0
        if wheels.speed_mph == 0:
            moving = bool(rear_moving) and gps_fps != 0
            self._contradicted_s = (self._contradicted_s + dt_s) * moving
        elif self._contradicted_s or self._contradicts(wheels, gps_fps, braked):
            self._contradicted_s += dt_s
        return None if self._contradicted_s > STUCK_AFTER_S else wheels

    def _contradicts(self, wheels: LocomotiveStatus, gps_fps: float | None, braked: bool) -> bool:
        if abs(wheels.effort_klb - self._first.effort_klb) >= TELLING_KLB:
            return True
        if gps_fps is None or self._first_gps_fps is None:
            return False
        gained_fps = abs(gps_fps) - abs(self._first_gps_fps)
        # GPS may be the one that is wrong, so its word for a lower speed needs the brakes' too.
        return gained_fps >= TELLING_FPS or (braked and gained_fps <= -TELLING_FPS)
