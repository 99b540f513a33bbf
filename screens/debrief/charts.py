"""Lays out a debrief's charts, in the page's own coordinates."""

from itertools import groupby, pairwise
from math import ceil, floor, isfinite
from typing import NamedTuple

import numpy as np

from hil.recording.debrief import Debrief
from onboard.arrays import Floats
from screens.debrief.axes import Tick, milepost_ticks, round_step, time_ticks
from screens.debrief.signals import SignalMet, signals_met

WIDTH, HEIGHT = 900, 110
_MOVED_FT = 1000.0  # a shorter run has no chart along the line
_PIN_ROWS, _PIN_WIDTH = 3, 20
# Each panel's lines: the column, what it is multiplied by, and its name.
_PANELS = {
    "Speed, mph": [("speed_mph", 1, "speed"), ("limit_mph", 1, "limit")],
    "Grade, % uphill": [("grade_percent", 1, "under the train")],
    "Handles": [
        ("throttle", 1, "throttle"),
        ("dynamic", -1, "dynamic"),
        ("independent", 8, "independent"),
    ],
    "Automatic brake": [("automatic", -1, "handle")],
    "Brake pipe, psi": [
        ("bp_psi", 1, "head"),
        ("er_psi", 1, "equalizing"),
        ("bp_rear_psi", 1, "rear"),
    ],
    "Cylinders, psi": [("car_bc_rear_psi", 1, "rear car"), ("bc_psi", 1, "locomotive")],
    "Couplers, klb": [("max_draft_klb", 1, "draft"), ("max_buff_klb", -1, "buff")],
}
_LEAST_TOP = {"Grade, % uphill": 0.5}  # so that a steady line is not blown up; otherwise 8
_SIGNED = ("Grade, % uphill",)  # in the others, below zero is only the other way
_AUTOMATIC = "REL", "MIN", "SVC", "FULL", "SUP", "OFF", "EMG"
_SIGNAL_WIDTH = 70


class Panel(NamedTuple):
    title: str
    lines: list[tuple[str, str]]  # each name, and its SVG path
    ticks: list[Tick]


class Chart(NamedTuple):
    title: str
    panels: list[Panel]
    ticks: list[Tick]
    pins: list[tuple[float, int]]  # each finding's place, and the row that its number is in
    signals: list[tuple[float, SignalMet, bool]]  # each place, and whether its words have room


def charts_of(debrief: Debrief) -> list[Chart]:
    series = debrief.series
    charts = [_chart("By time, in minutes", debrief, series["t_s"], time_ticks(series["t_s"][-1]))]
    if (run_ft := series["head_ft"])[-1] > _MOVED_FT:
        places = milepost_ticks(run_ft / run_ft[-1], series["head_mp"])
        charts.insert(0, _chart("Along the line, by milepost", debrief, run_ft, places))
    return charts


def _chart(title: str, debrief: Debrief, along: Floats, ticks: list[Tick]) -> Chart:
    series, xs = debrief.series, along / max(along[-1], 1e-9) * WIDTH
    panels = [
        _panel(name, xs, {label: series[column] * by for column, by, label in lines})
        for name, lines in _PANELS.items()
    ]
    pins: list[tuple[float, int]] = []
    for finding in debrief.verdict.findings:
        x = round(float(np.interp(finding.t_s, series["t_s"], xs)), 1)
        near = {row for other, row in pins[-_PIN_ROWS:] if abs(x - other) < _PIN_WIDTH}
        pins.append((x, min(set(range(_PIN_ROWS)) - near, default=len(pins) % _PIN_ROWS)))
    signals, free_x = [], -WIDTH * 1.0
    for signal in signals_met(debrief):
        x = round(float(np.interp(signal.t_s, series["t_s"], xs)), 1)
        signals.append((x, signal, has_room := x >= free_x))
        free_x = x + _SIGNAL_WIDTH if has_room else free_x
    places = [(round(share * WIDTH, 1), label) for share, label in ticks]
    return Chart(title, panels, places, pins, signals)


def _panel(title: str, xs: Floats, lines: dict[str, Floats]) -> Panel:
    values = np.concatenate([each[np.isfinite(each)] for each in lines.values()])
    low, high = min(values.min(), 0.0), max(values.max(), _LEAST_TOP.get(title, 8.0))
    step = round_step((high - low) / 4)
    low, high = floor(low / step) * step, ceil(high / step) * step
    marks = np.arange(round(low / step), round(high / step) + 1) * step
    labels = [f"{mark if title in _SIGNED else abs(mark):g}" for mark in marks]
    if "handle" in lines:
        low, high, labels = 1.0 - len(_AUTOMATIC), 0.0, list(_AUTOMATIC)
        marks = -np.arange(len(_AUTOMATIC), dtype=float)
    scale = HEIGHT / (high - low)
    return Panel(
        title,
        [(name, _path(xs, (high - each) * scale)) for name, each in lines.items()],
        list(zip(((high - marks) * scale).round(1).tolist(), labels, strict=True)),
    )


def _path(xs: Floats, ys: Floats) -> str:
    """Each column of pixels keeps its first, least, greatest and last, so that no peak is lost."""
    starts = np.flatnonzero(np.diff(xs.round(), prepend=-1e9))
    steps, pen, heights = [], "M", ys.round(1).tolist()
    spans = pairwise([*starts.tolist(), len(heights)])
    for x, (start, end) in zip(xs[starts].round().tolist(), spans, strict=True):
        if column := list(filter(isfinite, heights[start:end])):
            for y, _ in groupby((column[0], min(column), max(column), column[-1])):
                steps.append(f"{pen}{x:g} {y:g}")
                pen = "L"
        else:
            pen = "M"
    return "".join(steps)
