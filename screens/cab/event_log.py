"""The onboard's latest events."""

from textwrap import wrap

from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment
from screens.elapsed import elapsed

_TEXT_X = 9


class EventLog(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        """As many of the latest as fit whole."""
        canvas.heading(0, "EVENTS")
        y = canvas.height
        for event in reversed(moment.view.events):
            lines = wrap(event.text, max(canvas.width - _TEXT_X, 1))
            if (y := y - len(lines)) < 1:
                return
            style = theme.STOP if event.kind in ("penalty", "emergency") else theme.PLAIN
            for number, line in enumerate(lines):
                canvas.put(1, y + number, "" if number else f"{elapsed(event.t_s):>7}", theme.DIM)
                canvas.put(_TEXT_X, y + number, line, style)
