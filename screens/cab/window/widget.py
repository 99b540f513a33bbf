"""The widget that the scene is shown in. Only what changes in a row is sent to the terminal."""

import numpy as np
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from hal.scene import Scene
from screens import theme
from screens.cab.window.frame import frame
from screens.cab.window.light import Inks
from screens.cab.window.picture import strip

FLASH_S, LIT_S = 1.0, 0.6


class Window(Widget):
    ALLOW_SELECT = False

    _scene: Scene | None = None
    _lit = True
    _drawn: tuple[Scene | None, bool, Size] | None = None
    _cells: Inks = np.zeros((0, 3, 0), np.int64)

    def show_scene(self, scene: Scene | None, now_s: float) -> None:
        flashes = scene and any(lamp.flashing for each in scene.things for lamp in each.lamps)
        self._scene, self._lit = scene, not flashes or now_s % FLASH_S < LIT_S
        self._draw()

    def on_resize(self) -> None:
        self._draw()

    def _draw(self) -> None:
        width, height = size = self.size
        if not width or not height or self._drawn == (self._scene, self._lit, size):
            return
        self._drawn = self._scene, self._lit, size
        before, self._cells = self._cells, frame(self._scene, width, height, self._lit)
        if before.shape != self._cells.shape:
            self.refresh()
        elif (changed := (before != self._cells).any(axis=1)).any():
            firsts, ends = changed.argmax(axis=1), width - changed[:, ::-1].argmax(axis=1)
            spans = np.column_stack([np.arange(height), firsts, ends])[changed.any(axis=1)]
            self.refresh(*(Region(x, y, end - x, 1) for y, x, end in spans.tolist()))

    def render_line(self, y: int) -> Strip:
        return (
            strip(self._cells[y])
            if y < len(self._cells)
            else Strip.blank(self.size.width, theme.PLAIN)
        )
