"""Examines a recording, and keeps what a debrief shows of it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from hal.files.bad_input import BadInput
from hil.examiner.examiner import Examiner
from hil.examiner.sample import Sample, sample_of
from hil.examiner.verdict import Verdict, verdict_of
from hil.files.consists.consist import Consist
from hil.files.consists.switched import MAKEUP, consist_told
from hil.railroad.collisions import WRECKS
from hil.recording.directions import Direction, direction_after
from hil.recording.recorder import UNFINISHED
from hil.recording.recording import Recording
from hil.run.expectations import Expectations
from onboard.arrays import Floats
from onboard.events import Event
from onboard.units import FT_PER_MILE

_PLOTTED = (
    "t_s", "head_ft", "head_mp", "speed_mph", "throttle", "dynamic", "independent", "er_psi",
    "bp_psi", "bp_rear_psi", "bc_psi", "car_bc_rear_psi", "max_draft_klb", "max_buff_klb",
    "fuel_gal", "rear_mp",
)  # fmt: skip
LEAP_FT = 15.0  # an end that moves this much more than the train has run is another vehicle's
_WORKED_OUT = "limit_mph", "grade_percent", "automatic"
# The automatic brake's places, from release on. A 24RL's handle takes the nearest.
AUTOMATIC_PLACES = (
    ("release", "running"), ("minimum", "first_service"), ("service_zone", "lap"),
    ("full_service", "service"), ("suppression",), ("handle_off",), ("emergency",),
)  # fmt: skip
_PLACE_OF = {name: place for place, names in enumerate(AUTOMATIC_PLACES) for name in names}


@dataclass(frozen=True)
class Debrief:
    recording: Recording
    verdict: Verdict
    events: list[Event]
    series: dict[str, Floats]  # `limit_mph` is infinite where there is none
    last: Sample
    finished: bool = True  # if not, it was left or cut off, and has neither passed nor failed
    tracks: tuple[str, ...] = ()  # the head end's, beside each of the series
    directions: tuple[Direction | None, ...] = ()  # likewise, the conductor's call in force

    @property
    def title(self) -> str:
        return self.recording.scenario.file.title or self.recording.path.name

    @property
    def result(self) -> str:
        return ("passed" if self.verdict.passed else "failed") if self.finished else "unfinished"

    def consist_at(self, t_s: float) -> Consist:
        return next(consist for from_s, consist in reversed(self._consists) if from_s <= t_s)

    @cached_property
    def _consists(self) -> list[tuple[float, Consist]]:
        scenario = self.recording.scenario
        news = (each for each in self.events if each.kind == MAKEUP)
        told = ((each.t_s, consist_told(each.text, scenario.consists)) for each in news)
        return [(-np.inf, scenario.consist), *((t_s, each) for t_s, each in told if each)]

    @property
    def wreck(self) -> Event | None:
        return next((each for each in self.events if each.kind in WRECKS), None)

    @property
    def from_the_desk(self) -> list[Event]:
        return [each for each in self.events if each.kind == "desk"]

    @property
    def certificates(self) -> list[str]:
        return [each.text for each in self.events if each.kind == "certificate"]


def _counted_mp(series: dict[str, Floats]) -> Floats:
    """The head end's milepost, less its leaps when ends are changed or cars go on the nose."""
    moved_miles = np.diff(series["head_mp"], prepend=series["head_mp"][0])
    run_miles = np.diff(series["head_ft"], prepend=series["head_ft"][0]) / FT_PER_MILE
    leapt = np.abs(moved_miles) > run_miles + LEAP_FT / FT_PER_MILE
    return np.asarray(series["head_mp"][0] + np.cumsum(np.where(leapt, 0.0, moved_miles)))


def debrief_of(path: Path) -> Debrief:
    recording = Recording(path)
    file, examiner = recording.scenario.file, Examiner(recording.scenario)
    expectations, events, table = Expectations(file.expect), list[Event](), []
    tracks, directions, direction, job = [], [], None, None
    for row, news in recording.rows():
        sample = sample_of(row)
        examiner.see(sample, news)
        expectations.see(sample.t_s, row)
        events += news
        tracks.append(sample.track)
        direction = direction if row["ground_job"] == job else None
        if job := row["ground_job"]:
            direction = direction_after(direction, news)
        directions.append(direction)
        trip = examiner.trip  # there is none until the control stand has been heard
        line = (trip.limit_mph, trip.grade_percent) if trip else (np.inf, 0.0)
        worked_out = *line, _PLACE_OF.get(sample.automatic, 0)
        table.append((*(row[name] for name in _PLOTTED), *worked_out))
    if not table:
        raise BadInput("ends before its run begins", "Record it again.", path)
    expectations.see(sample.t_s, row, last=True)
    claims = expectations.claims if recording.claims is None else recording.claims
    series = dict(zip((*_PLOTTED, *_WORKED_OUT), np.array(table, float).T, strict=True))
    series["counter_mp"] = _counted_mp(series)
    events += recording.last_events
    concluded = recording.claims is not None or recording.container.condition == "whole"
    finished = concluded and all(each.kind != UNFINISHED for each in events)
    verdict = verdict_of(file, examiner.findings, claims)
    return Debrief(recording, verdict, events, series, sample, finished, (*tracks,), (*directions,))
