"""The engineer's latest blasts of the horn."""

from collections import deque
from math import inf
from typing import NamedTuple

from hil.examiner.sample import SAMPLE_EVERY_S, Sample
from onboard.track.database import TrackDatabase


class Blast(NamedTuple):
    began_s: float
    ended_s: float

    @property
    def length_s(self) -> float:
        return self.ended_s - self.began_s


class HornMemory:
    def __init__(self) -> None:
        self.blasts: deque[Blast] = deque(maxlen=64)
        self.crossed_s = -inf  # the road crossing before this moment
        self._crossing_s = -inf

    def see(self, before: Sample, now: Sample, line: TrackDatabase) -> None:
        self.crossed_s = self._crossing_s
        if now.horn_lever:
            began_s = self.blasts.pop().began_s if before.horn_lever and self.blasts else now.t_s
            self.blasts.append(Blast(began_s, now.t_s + SAMPLE_EVERY_S))
        if self.blasts and now.moving:
            passed = line.crossings.between(before.head_mp, now.head_mp)
            if any(each.kind == "road" and not each.quiet for each in passed):
                self._crossing_s = now.t_s

    def signal(self, longest_pause_s: float) -> list[Blast]:
        """The latest blasts that belong together, since the crossing before."""
        signal: list[Blast] = []
        for blast in reversed(self.blasts):
            apart = signal and signal[0].began_s - blast.ended_s > longest_pause_s
            if apart or blast.ended_s <= self.crossed_s:
                break
            signal.insert(0, blast)
        return signal
