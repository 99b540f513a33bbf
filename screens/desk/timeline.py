"""The latest findings, or events."""

from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.drawing import Drawing
from screens.elapsed import elapsed


class Timeline(Drawing[list[tuple[float, str]]]):
    def draw(self, canvas: Canvas, moment: list[tuple[float, str]]) -> None:
        for y, (t_s, text) in enumerate(moment[-canvas.height :]):
            canvas.put(canvas.put(0, y, f"{elapsed(t_s):>6} ", theme.DIM), y, text)
