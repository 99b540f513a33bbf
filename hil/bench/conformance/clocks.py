"""The time that a check runs in."""

import asyncio
import time
from bisect import bisect
from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Protocol

from hal.live.link_state import LinkState
from hal.live.watch import Watch
from hil.bench.conformance.findings import Disturbed

TICK_S = 0.01


class Clock(Protocol):
    @property
    def now_s(self) -> float: ...

    async def tick(self) -> None:
        """Raises Disturbed while Headend's own end cannot be trusted."""

    def lag_s(self, from_s: float, to_s: float) -> float:
        """How much of that time Headend was kept waiting."""


class VirtualClock:
    """It steps a device in this process."""

    def __init__(self, step: Callable[[float], None]) -> None:
        self._step, self.now_s = step, 0.0

    async def tick(self) -> None:
        self.now_s += TICK_S
        self._step(self.now_s)

    def lag_s(self, from_s: float, to_s: float) -> float:
        return 0.0


class RealClock:
    def __init__(self, links: Sequence[LinkState]) -> None:
        self._watch, self._ticked_s, self._refused = Watch(links), time.monotonic(), 0
        self._lags: list[tuple[float, float]] = []

    @property
    def now_s(self) -> float:
        return time.monotonic()

    async def tick(self) -> None:
        await asyncio.sleep(TICK_S)
        due_s, self._ticked_s = self._ticked_s + TICK_S, time.monotonic()
        if self._ticked_s > due_s + TICK_S:
            self._lags.append((due_s, self._ticked_s))
        self._watch.look()
        links = self._watch.links
        was, self._refused = self._refused, sum(each.counts["refused_sends"] for each in links)
        if lost := [each.name for each in links if each.down]:
            raise Disturbed(f"Headend lost {lost[0]}")
        if self._watch.deaf:
            raise Disturbed(self._watch.deaf)
        if self._refused > was:
            raise Disturbed("Headend's link refused to send, as it does when nothing is listening")

    def lag_s(self, from_s: float, to_s: float) -> float:
        first = bisect(self._lags, from_s, key=itemgetter(1))
        lags = self._lags[first : bisect(self._lags, to_s, key=itemgetter(0))]
        if to_s > (due_s := self._ticked_s + 2 * TICK_S):  # one that no tick has yet ended
            lags.append((due_s, to_s))
        return sum(min(to_s, end_s) - max(from_s, start_s) for start_s, end_s in lags)
