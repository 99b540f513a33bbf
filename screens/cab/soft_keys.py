"""The eight soft keys."""

from textwrap import wrap

from onboard.ptc.dialog.page import SOFT_KEYS
from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

_FRAME = 3  # a key's number, a space, and the gap after it


class SoftKeys(Instrument):
    def rows_wanted(self, moment: Moment, width: int) -> int:
        labels = _labels(moment)
        fits = (n for n in (1, 2) if sum(_narrowest(e, n) + _FRAME for e in labels) <= width + 1)
        return next(fits, 3)

    def draw(self, canvas: Canvas, moment: Moment) -> None:
        labels = _labels(moment)
        widths = [_narrowest(label, canvas.height) + _FRAME for label in labels]
        for _ in range(canvas.width - sum(widths)):
            widths[widths.index(min(widths))] += 1
        x = 0
        for number, (label, width) in enumerate(zip(labels, widths, strict=True), 1):
            lines = wrap(label, width - _FRAME) if label else []
            lines = [""] * ((canvas.height - len(lines)) // 2) + lines + [""] * canvas.height
            for y in range(canvas.height):
                text = f"{'' if y else number:1} {lines[y]}".ljust(width - 1)
                canvas.put(
                    x, y, text, theme.KEY if label else theme.UNLIT, f"press('soft_{number}')"
                )
            x += width


def _labels(moment: Moment) -> list[str]:
    return [*moment.view.page.keys, *[""] * SOFT_KEYS][:SOFT_KEYS]


def _narrowest(label: str, rows: int) -> int:
    fits = range(max(map(len, label.split()), default=1), len(label) + 2)
    return next(width for width in fits if len(wrap(label, width)) <= rows)
