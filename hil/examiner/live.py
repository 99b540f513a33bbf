"""Examines a run as it goes, from the same rows that a recording keeps."""

from hil.examiner.examiner import Examiner
from hil.examiner.sample import SAMPLE_EVERY_S, sample_of
from hil.files.scenario.columns import Row
from hil.files.scenario.loading import Scenario
from hil.run.trace import RowObserver
from hil.run.world import World
from onboard.events import Event


class LiveExaminer(RowObserver):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(SAMPLE_EVERY_S)
        self.examiner = Examiner(scenario)
        self._events: list[Event] = []

    def see(self, world: World, events: list[Event], last: bool) -> None:
        self._events += events
        super().see(world, events, last)

    def write(self, now_s: float, row: Row) -> None:
        events, self._events = self._events, []
        self.examiner.see(sample_of(row), events)
