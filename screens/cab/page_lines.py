"""What a PTC page lists: the consist, the bulletins, or a report."""

from textwrap import wrap

from screens import theme
from screens.cab import turns
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment


class PageLines(Instrument):
    def rows_wanted(self, moment: Moment, width: int) -> int:
        lines, column_width = _lines(moment, width)
        return -(-len(lines) // max(1, width // column_width))

    def draw(self, canvas: Canvas, moment: Moment) -> None:
        lines, column_width = _lines(moment, canvas.width)
        room = canvas.height * max(1, canvas.width // column_width)
        if len(lines) > room:
            shown, mark = turns.turn_of(len(lines), max(room - 1, 1), moment.view.now_s)
            lines = [*lines[shown], mark][:room]
        for number, line in enumerate(lines):
            column, y = divmod(number, canvas.height)
            canvas.put(
                2 + column * column_width, y, line, theme.CAUTION if "▶" in line else theme.PLAIN
            )


def _lines(moment: Moment, width: int) -> tuple[list[str], int]:
    """With the width of a column of them."""
    lines = [part for line in moment.view.page.lines for part in wrap(line, max(width - 4, 1))]
    return lines, max(map(len, lines), default=0) + 4
