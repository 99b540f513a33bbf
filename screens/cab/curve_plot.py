"""The braking curve: speed against distance, with the train on it."""

from collections import deque
from itertools import pairwise
from math import ceil

from rich.style import Style

from onboard.ptc.enforcement import slowed_at_ft
from onboard.ptc.speeds import governing
from onboard.units import FPS_PER_MPH, FT_PER_MILE
from onboard.view import Ahead
from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

_AXIS_X = 4
_BEHIND_SHARE = 0.15
_TRAIL_STEP_MILES = 0.01

Point = tuple[float, float]  # feet ahead, mph


class CurvePlot(Instrument):
    def __init__(self) -> None:
        super().__init__()
        self._trail: deque[tuple[float, float]] = deque(maxlen=150)

    def show(self, moment: Moment) -> None:
        if ahead := moment.view.ahead:
            if not self._trail or abs(ahead.lead_mp - self._trail[-1][0]) > _TRAIL_STEP_MILES:
                self._trail.append((ahead.lead_mp, moment.view.speed_mph))
        super().show(moment)

    def draw(self, canvas: Canvas, moment: Moment) -> None:
        view, ahead = moment.view, moment.view.ahead
        if ahead is None or canvas.height < 3:
            canvas.centre(canvas.height // 2, "NO BRAKING CURVE", theme.DIM)
            return
        top_mph = 10 * ceil(max(view.speed_mph, view.limit.mph if view.limit else 0, 15) / 10 + 0.6)
        plot = _Plot(canvas, _miles_shown(ahead) * FT_PER_MILE, top_mph)
        plot.draw(_limit_line(ahead, plot.ahead_ft), theme.DIM)
        _curves(plot, ahead, braking=view.application is not None)
        behind = [
            (ahead.outlook.sign * (mp - ahead.lead_mp) * FT_PER_MILE, mph)
            for mp, mph in self._trail
        ]
        plot.draw([*(each for each in behind if each[0] < 0), (0.0, view.speed_mph)], theme.INFO)
        plot.axes()
        plot.mark((0.0, view.speed_mph), "●", theme.BRIGHT)
        if stop := ahead.outlook.stop:
            plot.mark((_feet_to(ahead, stop.mp), 0.0), "S", theme.LIT_STOP)


class _Plot:
    def __init__(self, canvas: Canvas, ahead_ft: float, top_mph: int) -> None:
        self._canvas, self.ahead_ft, self._top_mph = canvas, ahead_ft, top_mph

    def _dots(self, point: Point) -> complex:
        across = _BEHIND_SHARE + (1 - _BEHIND_SHARE) * min(max(point[0] / self.ahead_ft, -1), 2)
        height = 4 * (self._canvas.height - 2) - 1
        x = 2 * _AXIS_X + across * (2 * (self._canvas.width - _AXIS_X) - 3)
        return complex(x, 4 + height * (1 - min(point[1] / self._top_mph, 1)))

    def draw(self, points: list[Point], style: Style, gap: int = 1) -> None:
        for start, end in pairwise(map(self._dots, points)):
            self._canvas.line(start, end, style, gap)

    def mark(self, point: Point, text: str, style: Style) -> None:
        dots = self._dots(point)
        if _AXIS_X <= (x := round(dots.real) // 2) < self._canvas.width:
            self._canvas.put(x, round(dots.imag) // 4, text, style)

    def axes(self) -> None:
        canvas = self._canvas
        for y in range(1, canvas.height - 1):
            canvas.put(0, y, "│".rjust(_AXIS_X), theme.FAINT)
        figures: dict[int, int] = {}
        for mph in range(0, self._top_mph + 1, 10 * ceil(self._top_mph / 10 / (canvas.height - 2))):
            figures.setdefault(round(self._dots((0, mph)).imag) // 4, mph)
        for y, mph in figures.items():
            canvas.put(0, y, f"{mph:3d}┤", theme.DIM)
        for quarter in range(4):
            feet = self.ahead_ft * quarter / 4
            x = round(self._dots((feet, 0)).real) // 2
            canvas.put(x, canvas.height - 1, f"╵{feet / FT_PER_MILE:.2g} mi", theme.DIM)
        x = canvas.put(0, 0, "mph ", theme.DIM)
        legend = (
            ("● train", theme.BRIGHT),
            ("⠒⠒ penalty", theme.STOP),
            ("⠂⠂ warning", theme.CAUTION),
            ("⠒⠒ limit", theme.DIM),
        )
        for text, style in legend:
            x = canvas.put(x + 2, 0, text, style)


def _miles_shown(ahead: Ahead) -> int:
    """Enough for the stop, and for the next target once it is near."""
    curve = ahead.curve()
    targets_ft = [_feet_to(ahead, target.mp) for target in ahead.outlook.targets[:1]]
    near_ft = max(
        [curve.stopping_ft, *(each for each in targets_ft if each < 3 * curve.warning_ft)]
    )
    return next((miles for miles in (1, 2, 3, 5) if miles * FT_PER_MILE >= 1.05 * near_ft), 8)


def _feet_to(ahead: Ahead, mp: float) -> float:
    return ahead.outlook.sign * (mp - ahead.lead_mp) * FT_PER_MILE


def _limit_line(ahead: Ahead, ahead_ft: float) -> list[Point]:
    zones, points = ahead.outlook.zones, []
    ends_mp = {mp for zone in zones for mp in (zone.low_mp, zone.high_mp)}
    edges = sorted(ends_mp, key=lambda mp: _feet_to(ahead, mp))
    for from_mp, to_mp in pairwise(edges):
        middle_mp = (from_mp + to_mp) / 2
        if (zone := governing(zones, middle_mp, middle_mp)) and _feet_to(ahead, from_mp) < ahead_ft:
            points += [(_feet_to(ahead, mp), zone.mph) for mp in (from_mp, to_mp)]
    return points


def _curves(plot: _Plot, ahead: Ahead, braking: bool) -> None:
    """The predicted stop, set back from the tightest target; with none, or braking, from here."""
    stopping_ft, warning_ft, path = ahead.curve()
    spare_ft, floor_mph = min(
        (
            (_feet_to(ahead, target.mp) - slowed_at_ft(path, target.mph * FPS_PER_MPH), target.mph)
            for target in ahead.outlook.targets
            if target.mph * FPS_PER_MPH < path[0, 1] and _feet_to(ahead, target.mp) < plot.ahead_ft
        ),
        default=(0.0, 0.0),
    )
    spare_ft, floor_mph = (0.0, 0.0) if braking else (spare_ft, floor_mph)
    curve = [
        (feet + spare_ft, fps / FPS_PER_MPH)
        for feet, fps in path.tolist()
        if fps / FPS_PER_MPH >= floor_mph - 1
    ]
    if spare_ft and len(curve) > 1:
        early_ft = (warning_ft - stopping_ft) / max(curve[0][1], 1)
        plot.draw(
            [(feet - early_ft * mph, mph) for feet, mph in curve[::2] + curve[-1:]],
            theme.CAUTION,
            gap=4,
        )
    plot.draw(curve, theme.STOP)
