"""A grid of characters to draw on. Text put here is never read as markup."""

from itertools import groupby
from operator import itemgetter

from rich.cells import get_character_cell_size
from rich.segment import Segment
from rich.style import Style
from textual.strip import Strip

from screens import theme

_BRAILLE = 0x2800
_DOT_BITS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))
_EIGHTHS = " ▏▎▍▌▋▊▉"

Cell = tuple[str, Style]


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.rows: list[list[Cell]] = [[(" ", theme.PLAIN)] * width for _ in range(height)]
        self.hotspots: dict[tuple[int, int], str] = {}

    def put(self, x: int, y: int, text: str, style: Style = theme.PLAIN, click: str = "") -> int:
        """Returns the column after the text. `click` is the action that a click there runs."""
        if not text.isascii():
            text = "".join(each if get_character_cell_size(each) == 1 else "?" for each in text)
        if 0 <= y < self.height:
            first, last = max(x, 0), min(x + len(text), self.width)
            if first < last:
                self.rows[y][first:last] = [(each, style) for each in text[first - x : last - x]]
            if click:
                self.hotspots.update(((column, y), click) for column in range(first, last))
        return x + len(text)

    def centre(self, y: int, text: str, style: Style = theme.PLAIN) -> None:
        self.put(0, y, text.center(self.width), style)

    def heading(self, y: int, text: str) -> None:
        x = self.put(self.put(1, y, "─ ", theme.FAINT), y, text, theme.DIM) + 1
        self.put(x, y, "─" * (self.width - x - 1), theme.FAINT)

    def label(self, x: int, y: int, text: str, style: Style = theme.PLAIN) -> bool:
        """Put text only where it has room, with a space on each side."""
        x = min(max(x, 0), self.width - len(text))
        around = self.rows[y][max(x - 1, 0) : x + len(text) + 1] if 0 <= y < self.height else None
        free = x >= 0 and around is not None and all(char == " " for char, _ in around)
        if free:
            self.put(x, y, text, style)
        return free

    def bar(self, x: int, y: int, width: int, share: float, style: Style) -> None:
        whole, eighths = divmod(round(min(max(share, 0.0), 1.0) * width * 8), 8)
        self.put(x, y, "·" * width, theme.FAINT)
        self.put(x, y, "█" * whole + _EIGHTHS[eighths].strip(), style)

    def dot(self, x: float, y: float, style: Style) -> None:
        """Dots are square: two across each character and four down."""
        (column, across), (row, down) = divmod(round(x), 2), divmod(round(y), 4)
        if 0 <= column < self.width and 0 <= row < self.height:
            code = ord(self.rows[row][column][0])
            code = code if _BRAILLE <= code <= _BRAILLE + 0xFF else _BRAILLE
            self.rows[row][column] = chr(code | _DOT_BITS[across][down]), style

    def line(self, start: complex, end: complex, style: Style, gap: int = 1) -> None:
        steps = min(max(1, round(abs(end - start) / gap)), 1000)
        for step in range(steps + 1):
            point = start + (end - start) * step / steps
            self.dot(point.real, point.imag, style)

    def strip(self, y: int) -> Strip:
        runs = groupby(self.rows[y], key=itemgetter(1))
        return Strip(
            [Segment("".join(map(itemgetter(0), cells)), style) for style, cells in runs],
            self.width,
        )
