"""The conductor's call in force. It has a row of its own, which nothing else may take."""

from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

_STYLES = {"move": theme.LIT_CLEAR, "hold": theme.LIT_STOP, "other": theme.LIT_PLAIN}


class CallBar(Instrument):
    def rows_wanted(self, moment: Moment, width: int) -> int:
        return int(moment.words.call is not None)

    def draw(self, canvas: Canvas, moment: Moment) -> None:
        if (call := moment.words.call) is None:
            return
        canvas.centre(0, "", theme.UNLIT)
        x = canvas.put(0, 0, " CONDUCTOR ", theme.KEY)
        x = canvas.put(x, 0, f" {call.words.upper()} ", _STYLES[call.asks])
        if x + len(call.aside) + 2 <= canvas.width:
            canvas.put(x, 0, f"  {call.aside}".ljust(canvas.width - x), theme.KEY)
