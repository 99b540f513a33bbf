"""When each frame of a run really crossed the bus."""

import time

from hal.ports import RawFrame, Stamped


class RunClock:
    def __init__(self, live: bool) -> None:
        self.live = live
        self._zero_s: float | None = None

    def start(self) -> None:
        if self._zero_s is None:
            self._zero_s = time.monotonic()

    def time_of(self, frame: RawFrame, now_s: float) -> float:
        """Live, it is real time, which is ahead of the run's by whatever that has lost."""
        if self._zero_s is None:
            return now_s
        at_s = frame.at_s if isinstance(frame, Stamped) else time.monotonic()
        return round(max(0.0, at_s - self._zero_s), 6)
