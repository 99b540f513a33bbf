"""PTC's question to the crew, and under it the scenario's advice."""

from textwrap import wrap

from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment


class Prompt(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        width = max(canvas.width - 2, 2)
        asked = wrap(moment.view.page.prompt, width)
        for y, line in enumerate(asked):
            canvas.centre(y, line, theme.LIT_PLAIN)
        advice = wrap(
            moment.words.advice,
            width,
            max_lines=max(canvas.height - len(asked), 1),
            placeholder="…",
        )
        for y, line in enumerate(advice, len(asked)):
            canvas.put(1, y, line, theme.INFO)
