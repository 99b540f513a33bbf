"""Snapshots along a run, in bounded memory, so that going back need not start from zero."""

from typing import Generic

from hil.run.snapshot import Frozen, Snapshot
from onboard.process import CYCLES_PER_S

EVERY_CYCLES = 30 * CYCLES_PER_S
MOST_BYTES = 48_000_000


class Checkpoints(Generic[Frozen]):
    """When they outgrow their memory, every other one goes, and they are taken half as often."""

    def __init__(self, most_bytes: int = MOST_BYTES) -> None:
        self._kept: dict[int, Snapshot[Frozen]] = {}
        self._most_bytes, self.every_cycles = most_bytes, EVERY_CYCLES

    @property
    def size_bytes(self) -> int:
        return sum(each.size_bytes for each in self._kept.values())

    def offer(self, cycle: int, state: Frozen) -> None:
        if cycle % self.every_cycles or cycle in self._kept:
            return
        self._kept[cycle] = Snapshot(state)
        while self.size_bytes > self._most_bytes and len(self._kept) > 1:
            every = self.every_cycles = 2 * self.every_cycles
            self._kept = {at: each for at, each in self._kept.items() if at % every == 0}

    def before(self, cycle: int) -> tuple[int, Snapshot[Frozen]] | None:
        """The latest at or before it."""
        at = max((each for each in self._kept if each <= cycle), default=None)
        return None if at is None else (at, self._kept[at])

    def forget_after(self, cycle: int) -> None:
        self._kept = {at: each for at, each in self._kept.items() if at <= cycle}
