"""Text that has too little room takes turns, and says so. None is cut off."""

from collections.abc import Sequence
from textwrap import wrap

from rich.style import Style

from screens import theme
from screens.cab.canvas import Canvas

TURN_S = 6.0
_MARK_WIDTH = len(" (10/10)")

Passage = tuple[str, Style]


def lines_of(passages: Sequence[Passage], width: int) -> list[Passage]:
    return [(line, style) for text, style in passages for line in wrap(text, max(width, 1))]


def turn_of(count: int, room: int, now_s: float) -> tuple[slice, str]:
    """Which of so many to show now, and the mark that says so."""
    pages = max(-(-count // room), 1)
    page = int(now_s / TURN_S) % pages
    return slice(page * room, (page + 1) * room), f"({page + 1}/{pages})" * (pages > 1)


def write(canvas: Canvas, passages: Sequence[Passage], now_s: float, top: int = 0) -> None:
    """From `top` down, with a margin of one column."""
    if (rows := canvas.height - top) < 1:
        return
    lines = lines_of(passages, canvas.width - 2)
    if len(lines) > rows:
        lines = lines_of(passages, canvas.width - 2 - _MARK_WIDTH)
    shown, mark = turn_of(len(lines), rows, now_s)
    for y, (line, style) in enumerate(lines[shown], top):
        canvas.put(1, y, line, style)
    canvas.put(canvas.width - 1 - len(mark), canvas.height - 1, mark, theme.DIM)
