"""The onboard's latest events."""

from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment
from screens.elapsed import elapsed


class EventLog(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        for y, event in enumerate(moment.view.events[-canvas.height :]):
            x = canvas.put(1, y, f"{elapsed(event.t_s):>6} ", theme.DIM)
            room = canvas.width - x
            text = event.text if len(event.text) <= room else event.text[: room - 1] + "…"
            canvas.put(
                x, y, text, theme.STOP if event.kind in ("penalty", "emergency") else theme.PLAIN
            )
