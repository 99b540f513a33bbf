"""A widget that draws what it is shown on a canvas, and decides nothing."""

from typing import Generic, TypeVar

from textual import events
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from screens import theme
from screens.cab.canvas import Canvas

Shown = TypeVar("Shown")


class Drawing(Widget, Generic[Shown]):
    ALLOW_SELECT = False

    _moment: Shown | None = None
    _canvas = Canvas(0, 0)

    def draw(self, canvas: Canvas, moment: Shown) -> None:
        raise NotImplementedError

    def show(self, moment: Shown) -> None:
        self._moment, (width, height) = moment, self.size
        if not width or not height:
            return
        before, self._canvas = self._canvas, Canvas(width, height)
        self.draw(self._canvas, moment)
        rows = enumerate(self._canvas.rows)
        if changed := [y for y, row in rows if y >= before.height or row != before.rows[y]]:
            self.refresh(*(Region(0, y, width, 1) for y in changed))

    def on_resize(self) -> None:
        if self._moment:
            self.show(self._moment)

    def render_line(self, y: int) -> Strip:
        return (
            self._canvas.strip(y)
            if y < self._canvas.height
            else Strip.blank(self.size.width, theme.PLAIN)
        )

    async def on_click(self, event: events.Click) -> None:
        if (offset := event.get_content_offset(self)) and (
            action := self._canvas.hotspots.get(offset)
        ):
            await self.run_action(f"app.{action}")
