"""The latest frame of each kind on the onboard's bus, decoded."""

from textwrap import wrap

from msgspec.structs import asdict

from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment


class BusPage(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        """Flags that are off, and numbers that are zero, are left out to make room."""
        y = 0
        for frame, lost in moment.view.bus.listed():
            canvas.put(
                1, y, f"{frame.ID:03X} {type(frame).__name__}", theme.STOP if lost else theme.INFO
            )
            signals = asdict(frame).items()
            words = [_word(name, value) for name, value in signals if value]
            lines = wrap(" ".join(["SILENT"] * lost + words), max(canvas.width - 24, 1))
            for line in lines or [""]:
                canvas.put(23, y, line)
                y += 1


def _word(name: str, value: object) -> str:
    if value is True:
        return name
    return f"{name}={value:.4g}" if isinstance(value, float) else f"{name}={value}"
