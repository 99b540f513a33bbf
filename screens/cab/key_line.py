"""The bottom line: as many of the chief keys as fit whole."""

from collections.abc import Sequence

from textual.binding import Binding

from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment


class KeyLine(Instrument):
    def __init__(self, keys: Sequence[Binding]) -> None:
        super().__init__()
        self._keys = [each for each in keys if each.show]

    def draw(self, canvas: Canvas, moment: Moment) -> None:
        keys = list(self._keys)
        while len(keys) > 1 and sum(len(_name(e) + e.description) + 2 for e in keys) > canvas.width:
            del keys[-2]  # the last leads to all the others
        canvas.centre(0, "", theme.UNLIT)
        x = 0
        for key in keys:
            x = canvas.put(x + 1, 0, _name(key), theme.KEY, key.action)
            x = canvas.put(x, 0, f" {key.description}", theme.UNLIT, key.action)


def _name(key: Binding) -> str:
    return key.key_display or key.key
