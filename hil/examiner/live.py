"""Examines a run as it goes, from the same rows that a recording keeps."""

from typing import Any

from hil.examiner.examiner import Examiner
from hil.examiner.sample import SAMPLE_EVERY_S, SAMPLED, Sample
from hil.files.scenario.loading import Scenario
from hil.run.observer import RowObserver
from hil.run.row import TraceRow


class LiveExaminer(RowObserver):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(SAMPLE_EVERY_S)
        self.examiner = Examiner(scenario)

    def write(self, row: TraceRow) -> None:
        values: list[Any] = row.values_of(SAMPLED)
        self.examiner.see(Sample(*values), row.events)
