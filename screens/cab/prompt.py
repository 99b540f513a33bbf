"""PTC's question to the crew, and under it the scenario's advice."""

from textwrap import wrap

from screens import theme
from screens.cab import turns
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment


class Prompt(Instrument):
    def rows_wanted(self, moment: Moment, width: int) -> int:
        return len(_asked(moment, width)) + len(turns.lines_of(_told(moment), width - 2))

    def draw(self, canvas: Canvas, moment: Moment) -> None:
        asked, told = _asked(moment, canvas.width), _told(moment)
        if len(asked) + bool(told) > canvas.height:
            told, asked = [(moment.view.page.prompt, theme.LIT_PLAIN), *told], []
        for y, line in enumerate(asked):
            canvas.centre(y, line, theme.LIT_PLAIN)
        turns.write(canvas, told, moment.view.now_s, len(asked))


def _asked(moment: Moment, width: int) -> list[str]:
    return wrap(moment.view.page.prompt, max(width - 2, 1))


def _told(moment: Moment) -> list[turns.Passage]:
    parts = (moment.words.lost, theme.CAUTION), (moment.words.advice, theme.INFO)
    return [each for each in parts if each[0]]
