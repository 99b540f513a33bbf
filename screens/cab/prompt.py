"""PTC's question to the crew, and under it the scenario's advice."""

from textwrap import wrap

from rich.style import Style

from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

_LEAST_LINES, _MOST_LINES = 2, 6
_TURN_S = 8.0


class Prompt(Instrument):
    """It grows to hold a lesson's prompt, and the map gives way."""

    def show(self, moment: Moment) -> None:
        if self.size.width:
            asked, told = _lines(moment, self.size.width)
            wanted = len(asked) + (len(told) if moment.words.in_full else 1)
            height = min(max(wanted, _LEAST_LINES), _MOST_LINES)
            if height != self.size.height:
                self.styles.height = height
        super().show(moment)

    def draw(self, canvas: Canvas, moment: Moment) -> None:
        asked, told = _lines(moment, canvas.width)
        for y, line in enumerate(asked):
            canvas.centre(y, line, theme.LIT_PLAIN)
        room = max(canvas.height - len(asked), 1)
        if len(told) > room and not moment.words.in_full:
            cut = wrap(
                moment.words.advice, max(canvas.width - 2, 2), max_lines=room, placeholder="…"
            )
            told = [(line, theme.INFO) for line in cut]
        elif len(told) > room:  # too many for one sight, so they take turns
            room = max(room - 1, 1)
            pages = -(-len(told) // room)
            page = int(moment.view.now_s / _TURN_S) % pages
            told = [*told[page * room :][:room], (f"({page + 1} of {pages})", theme.INFO)]
        for y, (line, style) in enumerate(told, len(asked)):
            canvas.put(1, y, line, style)


def _lines(moment: Moment, width: int) -> tuple[list[str], list[tuple[str, Style]]]:
    width = max(width - 2, 2)
    parts = (moment.words.lost, theme.CAUTION), (moment.words.advice, theme.INFO)
    told = [(line, style) for text, style in parts for line in wrap(text, width)]
    return wrap(moment.view.page.prompt, width), told
