"""The air gauges: dials where there is room, and bars where there is not."""

import cmath
import math
from typing import NamedTuple

from rich.style import Style

from onboard.view import CabView
from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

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
        _Gauge("EQ RES", "EQUALIZING", air.er_psi if air else None, 120, "psi", theme.BRIGHT),
        _Gauge("PIPE", "BRAKE PIPE", air.bp_psi if air else None, 120, "psi", theme.BRIGHT),
        _Gauge("REAR", "REAR", rear.pressure_psi if rear else None, 120, "psi", theme.INFO),
        _Gauge("CYL", "CYLINDER", air.bc_psi if air else None, 120, "psi", theme.STOP),
        _Gauge("MAIN", "MAIN RES", air.mr_psi if air else None, 160, "psi", theme.EFFORT),
        _Gauge("FLOW", "FLOW", air.flow_cfm if air else None, 160, "CFM", theme.CLEAR),
    ]


class Gauges(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        for number, gauge in enumerate(_gauges(moment.view)):
            if canvas.height >= 8:
                _dial(canvas, number * canvas.width // 6, canvas.width // 6, gauge)
            else:
                column, y = divmod(number, 3)
                _bar(canvas, column * canvas.width // 2, y, canvas.width // 2, gauge)


def _bar(canvas: Canvas, x: int, y: int, width: int, gauge: _Gauge) -> None:
    canvas.put(x + 1, y, gauge.short_name, theme.DIM)
    canvas.put(x + 8, y, gauge.reading, theme.BRIGHT)
    style = theme.PLAIN if gauge.style is theme.BRIGHT else gauge.style
    length = round((gauge.value or 0) / gauge.top * (width - 17))
    canvas.put(x + 16, y, "╌" * (width - 17), theme.FAINT)
    canvas.put(x + 16, y, "▆" * min(length, width - 17), style)


def _dial(canvas: Canvas, left: int, width: int, gauge: _Gauge) -> None:
    radius = min(width - 3, (4 * canvas.height - 5) / 1.65)
    hub = complex(2 * left + width - 0.5, radius + 1)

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
        at = toward(mark / gauge.top, radius - 7)
        canvas.put(
            round(at.real / 2 - len(str(mark)) / 2 + 0.25),
            round(at.imag) // 4,
            str(mark),
            theme.DIM,
        )
    for y, text, style in (2, gauge.reading.strip(), theme.BRIGHT), (1, gauge.name, theme.DIM):
        canvas.put(left + (width - len(text)) // 2, canvas.height - y, text, style)
