"""The miles around the chosen train: signals that face it, bulletins, other trains and cuts."""

from math import ceil, floor

from rich.style import Style
from rich.text import Text

from hil.training.messages import CutShown, Status
from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.drawing import Drawing

_BEHIND_MILES, _AHEAD_MILES = 0.3, 5.0
_NEAR_MILES, _SWITCHING_MPH, _ROLLING_MPH = 1.0, 15.0, 0.5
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
        close = _is_among_cuts(moment)
        left_mp = line.rear_mp - moment.ahead * _BEHIND_MILES
        right_mp = moment.milepost + moment.ahead * (_BEHIND_MILES if close else _AHEAD_MILES)
        for cut in _cuts_near(moment) if close else ():
            ends_mp = left_mp, right_mp, cut.from_mp, cut.to_mp
            left_mp, right_mp = (min(ends_mp), max(ends_mp) + 0.01)[:: moment.ahead]

        def column(mp: float) -> int:
            return floor((mp - left_mp) / (right_mp - left_mp) * canvas.width)

        def stretch(one_mp: float, other_mp: float, mark: str, style: Style, y: int = 1) -> int:
            first, last = sorted((column(one_mp), column(other_mp)))
            first, last = max(first, 0), min(last, canvas.width - 1)
            canvas.put(first, y, mark * (last - first + 1), style)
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
        cuts = []
        for cut in sorted(line.cuts, key=lambda each: _miles_from(moment, each)):
            style = theme.STOP if cut.mph >= _ROLLING_MPH else theme.EFFORT
            aside = cut.track != line.track
            if (x := stretch(cut.from_mp, cut.to_mp, "▄", style, 1 + aside)) >= 0:
                cuts.append((cut, x, max(column(cut.from_mp), column(cut.to_mp)), aside, style))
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
        for cut, first, last, aside, style in cuts:  # over it; or beside it, on another track
            for name in [_named(cut)] * close + [cut.id]:
                places = [(last + 2, 2), (first - len(name) - 1, 2)] * aside + [(first, 0)]
                if any(canvas.label(x, y, name, style) for x, y in places):
                    break
        low_mp, high_mp = sorted((left_mp, right_mp))
        parts = 5 if close else 1  # of a mile
        from_mp, to_mp = max(low_mp, line.from_mp), min(high_mp, line.to_mp)
        for post in range(ceil(from_mp * parts), floor(to_mp * parts) + 1):
            canvas.label(column(post / parts), 2, f"{post / parts:g}", theme.DIM)


def line_title(status: Status | None) -> Text:
    """A cut that rolls is named wherever it is."""
    parts = ["THE SWITCHING" if status and _is_among_cuts(status) else "THE LINE AHEAD"]
    for cut in status.line.cuts if status and status.line else ():
        if cut.mph >= _ROLLING_MPH:
            parts.append(f"{cut.id} ROLLS at {cut.mph:.0f} mph, MP {cut.from_mp:.1f}")
    return Text(" · ".join(parts))


def _named(cut: CutShown) -> str:
    return f"{cut.id}: {cut.cars} car{'s' * (cut.cars != 1)}, {cut.hand_brakes} tied, {cut.track}"


def _miles_from(status: Status, cut: CutShown) -> float:
    low_mp, high_mp = sorted((status.milepost, status.line.rear_mp if status.line else 0.0))
    return max(cut.from_mp - high_mp, low_mp - cut.to_mp, 0.0)


def _cuts_near(status: Status) -> list[CutShown]:
    cuts = status.line.cuts if status.line else []
    return [each for each in cuts if _miles_from(status, each) < _NEAR_MILES]


def _is_among_cuts(status: Status) -> bool:
    return bool(status.ground_call) or (
        status.speed_mph < _SWITCHING_MPH and bool(_cuts_near(status))
    )
