"""The ground crew's last words, or the examiner's."""

from textwrap import wrap

from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment


class Radio(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        words = moment.words
        text = words.finding or f"RADIO: {words.radio}"
        lines = wrap(text, max(canvas.width - 2, 2), max_lines=canvas.height, placeholder="…")
        for y, line in enumerate(lines):
            canvas.put(1, y, line, theme.CAUTION if words.finding else theme.CLEAR)
