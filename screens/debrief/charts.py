"""Lays out a debrief's charts, in the page's own coordinates."""

from itertools import groupby, pairwise
from math import ceil, floor, isfinite, log10
from typing import NamedTuple

import numpy as np

from hil.recording.debrief import Debrief
from onboard.arrays import Floats
from screens.elapsed import elapsed

WIDTH, HEIGHT = 900, 110
_MOVED_FT = 1000.0  # a shorter run has no chart along the line
_PIN_ROWS, _PIN_WIDTH = 3, 20
# Each panel's lines: the column, what it is multiplied by, and its name.
_PANELS = {
    "Speed, mph": [("speed_mph", 1, "speed"), ("limit_mph", 1, "limit")],
    "Handles": [
        ("throttle", 1, "throttle"),
        ("dynamic", -1, "dynamic"),
        ("independent", 8, "independent"),
    ],
    "Brake pipe, psi": [
        ("bp_psi", 1, "head"),
        ("er_psi", 1, "equalizing"),
        ("bp_rear_psi", 1, "rear"),
    ],
    "Cylinders, psi": [("car_bc_rear_psi", 1, "rear car"), ("bc_psi", 1, "locomotive")],
    "Couplers, klb": [("max_draft_klb", 1, "draft"), ("max_buff_klb", -1, "buff")],
}

Tick = tuple[float, str]


class Panel(NamedTuple):
    title: str
    lines: list[tuple[str, str]]  # each name, and its SVG path
    ticks: list[Tick]


class Chart(NamedTuple):
    title: str
    panels: list[Panel]
    ticks: list[Tick]
    pins: list[tuple[float, int]]  # each finding's place, and the row that its number is in


def charts_of(debrief: Debrief) -> list[Chart]:
    series, shares = debrief.series, np.linspace(0, 1, 9)
    times = [(share * WIDTH, elapsed(share * series["t_s"][-1])) for share in shares]
    charts = [_chart("By time, in minutes", debrief, series["t_s"], times)]
    if (run_ft := series["head_ft"])[-1] > _MOVED_FT:
        mileposts = np.interp(shares * run_ft[-1], run_ft, series["head_mp"])
        places = [(share * WIDTH, f"{mp:.2f}") for share, mp in zip(shares, mileposts, strict=True)]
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
    return Chart(title, panels, ticks, pins)


def _panel(title: str, xs: Floats, lines: dict[str, Floats]) -> Panel:
    values = np.concatenate([each[np.isfinite(each)] for each in lines.values()])
    low, high = min(values.min(), 0.0), max(values.max(), 8.0)
    unit = 10.0 ** floor(log10((high - low) / 4))
    step = next(unit * each for each in (1, 2, 5, 10) if unit * each >= (high - low) / 4)
    low, high = floor(low / step) * step, ceil(high / step) * step
    marks, scale = np.arange(low, high + step / 2, step), HEIGHT / (high - low)
    return Panel(
        title,
        [(name, _path(xs, (high - each) * scale)) for name, each in lines.items()],
        [(round((high - mark) * scale, 1), f"{abs(mark):g}") for mark in marks],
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
