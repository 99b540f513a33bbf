"""A spell in which only the wheels turn, so that nothing has to be decided again."""

from typing import Self

from msgspec import Struct

from firmware_bridge.frames import LocomotiveStatus

ROLLING_MPH = 1.0  # any slower, and the train may stop or turn back at any moment


class Lull(Struct, frozen=True):
    """It ends at the first timer, which is never more than a second away."""

    until_s: float
    low_mph: float  # forward is positive
    high_mph: float

    @classmethod
    def around(cls, wheels: LocomotiveStatus, until_s: float, top_mph: float) -> Self:
        """Nothing is supervised below `top_mph`."""
        speed_mph = wheels.speed_mph
        if not _untroubled(wheels) or 0 < abs(speed_mph) < ROLLING_MPH or abs(speed_mph) > top_mph:
            return cls(0.0, 0.0, 0.0)
        if speed_mph < 0:
            return cls(until_s, -top_mph, -ROLLING_MPH)
        return cls(until_s, ROLLING_MPH, top_mph) if speed_mph else cls(until_s, 0.0, 0.0)

    def lasts(self, now_s: float, wheels: LocomotiveStatus | None) -> bool:
        return (
            now_s < self.until_s
            and wheels is not None
            and self.low_mph <= wheels.speed_mph <= self.high_mph
            and _untroubled(wheels)
        )


def _untroubled(wheels: LocomotiveStatus) -> bool:
    return not (wheels.wheel_slip or wheels.tachometer_failed or wheels.cab_signal)


NO_LULL = Lull(0.0, 0.0, 0.0)
