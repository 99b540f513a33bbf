"""The miles around the chosen train: signals that face it, bulletins and other trains."""

from math import ceil, floor

from rich.style import Style

from hil.training.messages import Status
from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.drawing import Drawing

_BEHIND_MILES, _AHEAD_MILES = 0.3, 5.0
_LAMPS = {
    "stop": theme.STOP,
    "stop_and_proceed": theme.STOP,
    "diverging_clear": theme.CLEAR,
    "clear": theme.CLEAR,
}


class LinePlot(Drawing[Status | None]):
    """The train faces right, whichever way the mileposts run."""

    def draw(self, canvas: Canvas, moment: Status | None) -> None:
        if moment is None or (line := moment.line) is None:
            return
        left_mp = line.rear_mp - moment.ahead * _BEHIND_MILES
        right_mp = moment.milepost + moment.ahead * _AHEAD_MILES

        def column(mp: float) -> int:
            return floor((mp - left_mp) / (right_mp - left_mp) * canvas.width)

        def stretch(one_mp: float, other_mp: float, mark: str, style: Style) -> int:
            first, last = sorted((column(one_mp), column(other_mp)))
            first, last = max(first, 0), min(last, canvas.width - 1)
            canvas.put(first, 1, mark * (last - first + 1), style)
            return first if first <= last else -1

        stretch(line.from_mp, line.to_mp, "─", theme.DIM)
        names = [
            (stretch(*ends_mp, mark, style), name, style)
            for things, mark, style in (
                (line.bulletins, "▒", theme.CAUTION),
                (line.trains, "█", theme.STOP),
            )
            for name, ends_mp in things.items()
        ]
        stretch(line.rear_mp, moment.milepost, "█", theme.INFO)
        canvas.put(column(moment.milepost), 1, "▶", theme.INFO)
        for name, mp in line.signals_mp.items():
            aspect = moment.signals.get(name, "")
            style = _LAMPS.get(aspect, theme.CAUTION)
            canvas.put(column(mp), 1, "●", style)
            names.append((column(mp), f"{name} {aspect.replace('_', ' ')}", style))
        for x, name, style in names:
            if 0 <= x < canvas.width:
                canvas.label(x, 0, name, style)
        low_mp, high_mp = sorted((left_mp, right_mp))
        for mp in range(ceil(max(low_mp, line.from_mp)), floor(min(high_mp, line.to_mp)) + 1):
            canvas.label(column(mp), 2, str(mp), theme.DIM)
