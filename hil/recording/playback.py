"""Plays a recording's inputs into an onboard, to any moment."""

from hil.recording.container import Container
from hil.recording.recording import Recording
from onboard.recorder import HEARD, unpack_traffic


class Playback:
    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._rewind()

    def _rewind(self) -> None:
        (self._onboard, self.cab), self._played_s = self._recording.new_onboard(), 0.0
        self._inputs = (each for each in Container(self._recording.path) if each.topic == HEARD)
        self._next = next(self._inputs, None)

    def approach(self, to_s: float, most_cycles: int) -> bool:
        """Returns whether it has got there. Going back means starting again from the beginning."""
        if to_s < self._played_s:
            self._rewind()
        with self._recording.reading():
            for _ in range(most_cycles):
                if self._next is None or self._next.time_ns / 1e9 > to_s + 1e-6:
                    return True
                self._played_s = min(self._next.time_ns / 1e9, to_s)
                self._onboard.step(self._next.time_ns / 1e9, unpack_traffic(self._next.data))
                self.cab.news()
                self._next = next(self._inputs, None)
        return False
