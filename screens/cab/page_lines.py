"""What a PTC page lists: the consist, the bulletins, or a report."""

from textwrap import wrap

from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

_TURN_S = 6.0


class PageLines(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        lines = [
            part for line in moment.view.page.lines for part in wrap(line, max(canvas.width - 4, 1))
        ]
        column_width = max(map(len, lines), default=0) + 4
        room = canvas.height * max(1, canvas.width // column_width)
        if len(lines) > room:  # too many for one sight, so they take turns
            room = max(room - 1, 1)
            pages = -(-len(lines) // room)
            page = int(moment.view.now_s / _TURN_S) % pages
            lines = [*lines[page * room : (page + 1) * room], f"({page + 1} OF {pages})"]
        for number, line in enumerate(lines):
            column, y = divmod(number, canvas.height)
            canvas.put(
                2 + column * column_width, y, line, theme.CAUTION if "▶" in line else theme.PLAIN
            )
