"""Examines a recording, and keeps what a debrief shows of it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hal.files.bad_input import BadInput
from hil.examiner.examiner import Examiner
from hil.examiner.sample import sample_of
from hil.examiner.verdict import Verdict, verdict_of
from hil.recording.recording import Recording
from hil.run.expectations import Expectations
from onboard.arrays import Floats
from onboard.events import Event

_PLOTTED = (
    "t_s", "head_ft", "head_mp", "speed_mph", "throttle", "dynamic", "independent", "er_psi",
    "bp_psi", "bp_rear_psi", "bc_psi", "car_bc_rear_psi", "max_draft_klb", "max_buff_klb",
    "fuel_gal",
)  # fmt: skip


@dataclass(frozen=True)
class Debrief:
    recording: Recording
    verdict: Verdict
    events: list[Event]
    series: dict[str, Floats]  # the plotted columns, and `limit_mph`, infinite where there is none

    @property
    def title(self) -> str:
        return self.recording.scenario.file.title or self.recording.path.name

    @property
    def certificates(self) -> list[str]:
        return [each.text for each in self.events if each.kind == "certificate"]


def debrief_of(path: Path) -> Debrief:
    recording = Recording(path)
    file, examiner = recording.scenario.file, Examiner(recording.scenario)
    expectations, events, table = Expectations(file.expect), list[Event](), []
    for row, news in recording.rows():
        sample = sample_of(row)
        examiner.see(sample, news)
        expectations.see(sample.t_s, row)
        events += news
        table.append((*(row[name] for name in _PLOTTED), examiner.trip and examiner.trip.limit_mph))
    if not table:
        raise BadInput("ends before its run begins", "Record it again.", path)
    expectations.see(sample.t_s, row, last=True)
    claims = expectations.claims if recording.claims is None else recording.claims
    series = dict(zip((*_PLOTTED, "limit_mph"), np.array(table, float).T, strict=True))
    return Debrief(recording, verdict_of(file, examiner.findings, claims), events, series)
