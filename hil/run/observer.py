"""Whatever keeps a record of a run."""

from collections.abc import Sequence

from hil.run.expectations import Claim
from hil.run.row import Interval, TraceRow
from hil.run.world import World
from onboard.events import Event
from onboard.process import CYCLES_PER_S


class Observer:
    def begin(self, world: World) -> None:
        """Called before anything has crossed a wire."""

    def see(self, world: World, events: list[Event], last: bool) -> None:
        """Called each cycle."""

    def conclude(self, claims: Sequence[Claim]) -> None:
        """Called when the run is over, or is given up."""

    def close(self) -> None:
        """Called last, to finish its file."""


class RowObserver(Observer):
    def __init__(self, every_s: float) -> None:
        self._every, self._interval = max(1, round(every_s * CYCLES_PER_S)), Interval()

    def see(self, world: World, events: list[Event], last: bool) -> None:
        self._interval.see(world.train.gauges, events)
        if last or world.cycles % self._every == 0:
            self.write(TraceRow(world, self._interval))

    def write(self, row: TraceRow) -> None:
        raise NotImplementedError
