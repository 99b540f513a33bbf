"""The latest frame of each kind on the onboard's bus, decoded."""

from textwrap import wrap

from msgspec.structs import asdict

from screens import theme
from screens.cab import turns
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

_SIGNALS_X = 23


class BusPage(Instrument):
    def rows_wanted(self, moment: Moment, width: int) -> int:
        return 1 + len(_lines(moment, width))

    def draw(self, canvas: Canvas, moment: Moment) -> None:
        lines = _lines(moment, canvas.width)
        shown, mark = turns.turn_of(len(lines), max(canvas.height - 1, 1), moment.view.now_s)
        canvas.heading(0, f"CAN BUS {mark}".strip())
        for y, (name, lost, signals) in enumerate(lines[shown], 1):
            canvas.put(1, y, name, theme.STOP if lost else theme.INFO)
            canvas.put(_SIGNALS_X, y, signals)


def _lines(moment: Moment, width: int) -> list[tuple[str, bool, str]]:
    """Flags that are off, and numbers that are zero, are left out to make room."""
    lines = []
    for frame, lost in moment.view.bus.listed():
        words = [_word(name, value) for name, value in asdict(frame).items() if value]
        first, *rest = wrap(" ".join(["SILENT"] * lost + words), max(width - 24, 1)) or [""]
        lines.append((f"{frame.ID:03X} {type(frame).__name__}", lost, first))
        lines += [("", lost, each) for each in rest]
    return lines


def _word(name: str, value: object) -> str:
    if value is True:
        return name
    return f"{name}={value:.4g}" if isinstance(value, float) else f"{name}={value}"
