"""Pixels, four to a character, with words over them."""

from functools import lru_cache
from itertools import pairwise

import numpy as np
from rich.cells import get_character_cell_size
from rich.color import Color
from rich.segment import Segment
from rich.style import Style
from textual.strip import Strip

from screens.cab.window.light import Inks
from screens.cab.window.sprites import Sprite, scaled

QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"  # bits: upper left, upper right, lower left, lower right
_CODES = np.array([ord(each) for each in QUADRANTS])
_BOLD = 1 << 32
_LARGEST = 1500  # pixels; a sprite larger than this is not worth keeping


def plain(text: str) -> str:
    """One column to a character, and no control codes."""
    return "".join(
        each if each.isprintable() and get_character_cell_size(each) == 1 else "?" for each in text
    )


class Picture:
    def __init__(self, columns: int, rows: int) -> None:
        self.columns, self.rows = columns, rows
        self.pixels: Inks = np.zeros((2 * rows, 2 * columns), np.int64)
        self.taken = np.zeros((rows, columns), bool)
        self._words: list[tuple[int, int, str, int, int]] = []

    def box(self, x: float, top: float, width: float, height: float, ink: int) -> None:
        """Centred on x, and never thinner than a pixel."""
        wide, left, first = max(round(width), 1), round(x - max(width, 1) / 2), round(top)
        last = max(round(top + height), first + 1)
        self.pixels[max(first, 0) : max(last, 0), max(left, 0) : max(left + wide, 0)] = ink

    def disc(self, x: float, y: float, radius: float, ink: int) -> None:
        """The radius is in rows of pixels, which are twice as tall as they are wide."""
        for row in range(max(int(y - radius), 0), min(int(y + radius) + 1, 2 * self.rows)):
            if (square := radius**2 - (row + 0.5 - y) ** 2) > 0:
                self.box(x, row, 2 * round(2 * square**0.5), 1, ink)

    def stamp(
        self, sprite: Sprite, x: float, foot: float, width: float, height: float, inks: Inks
    ) -> None:
        wide, tall = (min(max(round(each), 1), _LARGEST) for each in (width, height))
        left, top = round(x - wide / 2), round(foot) - tall
        under = self.pixels[max(top, 0) : max(top + tall, 0), max(left, 0) : max(left + wide, 0)]
        if under.size:
            surfaces, solid = scaled(sprite, wide, tall)
            row, column = max(-top, 0), max(-left, 0)
            part = np.s_[row : row + under.shape[0], column : column + under.shape[1]]
            np.copyto(under, inks[surfaces[part]], where=solid[part])

    def claim(
        self, column: int, row: int, width: int, height: int, outward: int
    ) -> tuple[int, int] | None:
        """The free place nearest to the one asked for, a column clear of any other."""
        if width > self.columns or height > self.rows:
            return None
        column = min(max(column, 0), self.columns - width)
        row = min(max(row, 0), self.rows - height)
        for across, down in _moves(self.columns, self.rows):
            x, y = column + across * outward, row + down
            if 0 <= x <= self.columns - width and 0 <= y <= self.rows - height:
                if not self.taken[y : y + height, max(x - 1, 0) : x + width + 1].any():
                    self.taken[y : y + height, x : x + width] = True
                    return x, y
        return None

    def write(self, column: int, row: int, text: str, ink: int, paper: int) -> None:
        """In a place that was claimed."""
        self._words.append((column, row, text, ink, paper))

    def cells(self) -> Inks:
        """By row: each character's code, ink and paper. Four pixels share their two extremes."""
        corners = [self.pixels[y::2, x::2] for y in (0, 1) for x in (0, 1)]
        ink, paper = np.maximum.reduce(corners), np.minimum.reduce(corners)
        middle = (ink + paper) >> 1
        codes = _CODES[sum((each > middle) << bit for bit, each in enumerate(corners))]
        for column, row, text, words_ink, words_paper in self._words:
            place = np.s_[row, column : column + len(text)]
            codes[place] = [ord(each) for each in text]
            ink[place], paper[place] = words_ink | _BOLD, words_paper
        # A blank takes the ink of the character before it, and so lengthens that one's run.
        last_inked = np.maximum.accumulate((codes != ord(" ")) * np.arange(self.columns), axis=1)
        return np.stack([codes, np.take_along_axis(ink, last_inked, axis=1), paper], axis=1)


@lru_cache(4)
def _moves(columns: int, rows: int) -> list[tuple[int, int]]:
    moves = [(x, y) for x in range(-columns, columns) for y in range(-rows, rows)]
    return sorted(
        moves, key=lambda move: max(move[0], -3 * move[0]) + max(-4 * move[1], 6 * move[1])
    )


@lru_cache(8192)
def _style(ink: int, paper: int) -> Style:
    colour, behind = (
        Color.from_rgb(*(each & 0xFFFFFF).to_bytes(3, "big")) for each in (ink, paper)
    )
    return Style(color=colour, bgcolor=behind, bold=ink >= _BOLD or None)


def strip(row: Inks) -> Strip:
    """One row of `Picture.cells`."""
    text = row[0].astype("<u4").tobytes().decode("utf-32-le")
    starts = [0, *(np.flatnonzero((row[1:, 1:] != row[1:, :-1]).any(axis=0)) + 1).tolist()]
    runs = zip(pairwise([*starts, len(text)]), *row[1:, starts].tolist(), strict=True)
    return Strip([Segment(text[a:b], _style(ink, paper)) for (a, b), ink, paper in runs], len(text))
