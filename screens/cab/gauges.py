"""The air gauges: dials, bars or one line of figures, as there is room."""

import cmath
import math
from typing import NamedTuple

from rich.style import Style
from textual.geometry import Region

from onboard.view import CabView
from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

_DIAL_ROWS, _ONE_LINE_WIDTH = 8, 80
_SWEEP = math.radians(250)


class _Gauge(NamedTuple):
    short_name: str
    name: str
    value: float | None
    top: int
    unit: str
    style: Style

    @property
    def reading(self) -> str:
        return f"{'---' if self.value is None else round(self.value):>3} {self.unit}"


def _gauges(view: CabView) -> list[_Gauge]:
    air, rear = view.air, view.rear
    return [
        _Gauge("ER", "EQUALIZING", air.er_psi if air else None, 120, "psi", theme.BRIGHT),
        _Gauge("PIPE", "BRAKE PIPE", air.bp_psi if air else None, 120, "psi", theme.BRIGHT),
        _Gauge("REAR", "REAR", rear.pressure_psi if rear else None, 120, "psi", theme.INFO),
        _Gauge("CYL", "CYLINDER", air.bc_psi if air else None, 120, "psi", theme.STOP),
        _Gauge("MAIN", "MAIN RES", air.mr_psi if air else None, 160, "psi", theme.EFFORT),
        _Gauge("FLOW", "FLOW", air.flow_cfm if air else None, 160, "CFM", theme.CLEAR),
    ]


class Gauges(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        gauges, x = _gauges(moment.view), 1
        across = 6 if canvas.height < 2 * _DIAL_ROWS else 3
        for number, gauge in enumerate(gauges):
            if canvas.height >= _DIAL_ROWS:
                row, column = divmod(number, across)
                width, rows = canvas.width // across, canvas.height * across // len(gauges)
                _dial(canvas, Region(column * width, row * rows, width, rows), gauge)
            elif canvas.height >= 3:
                column, y = divmod(number, 3)
                _bar(canvas, column * canvas.width // 2, y, canvas.width // 2, gauge)
            else:
                x = canvas.put(x, 0, f"{gauge.short_name} ", theme.DIM)
                x = canvas.put(x, 0, gauge.reading.strip(), theme.BRIGHT)
                x += 2 + max(canvas.width - _ONE_LINE_WIDTH, 0) // 6


def _bar(canvas: Canvas, x: int, y: int, width: int, gauge: _Gauge) -> None:
    canvas.put(x + 1, y, gauge.short_name, theme.DIM)
    canvas.put(x + 6, y, gauge.reading, theme.BRIGHT)
    style = theme.PLAIN if gauge.style is theme.BRIGHT else gauge.style
    length = round((gauge.value or 0) / gauge.top * (width - 15))
    canvas.put(x + 14, y, "╌" * (width - 15), theme.FAINT)
    canvas.put(x + 14, y, "▆" * min(length, width - 15), style)


def _dial(canvas: Canvas, place: Region, gauge: _Gauge) -> None:
    left, top, width, rows = place
    radius = min(width - 3, (4 * (rows - 2) - 2) / 1.6)
    hub = complex(2 * left + width - 0.5, 4 * (top + rows - 2) - 1 - 0.6 * radius)

    def toward(share: float, reach: float) -> complex:
        return hub + cmath.rect(reach, -math.pi / 2 + (share - 0.5) * _SWEEP)

    steps = round(radius * _SWEEP)
    for step in range(steps + 1):
        rim = toward(step / steps, radius)
        canvas.dot(rim.real, rim.imag, theme.DIM)
    if gauge.value is not None:
        canvas.line(hub, toward(min(gauge.value / gauge.top, 1.02), radius - 1), gauge.style)
    for mark in range(0, gauge.top + 1, gauge.top // 4):
        canvas.line(
            toward(mark / gauge.top, radius), toward(mark / gauge.top, radius - 2), theme.DIM
        )
    for mark in 0, gauge.top // 2, gauge.top:
        at = toward(mark / gauge.top, radius - 6)
        x = round(at.real / 2 - len(str(mark)) / 2 + 0.25)
        canvas.label(x, round(at.imag) // 4, str(mark), theme.DIM)
    for y, text, style in (2, gauge.reading.strip(), theme.BRIGHT), (1, gauge.name, theme.DIM):
        canvas.put(left + (width - len(text)) // 2, top + rows - y, text, style)
