"""The widget that the scene is shown in."""

from hal.scene import Scene
from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.drawing import Drawing


class Window(Drawing[tuple[Scene | None, float]]):
    def show_scene(self, scene: Scene | None, now_s: float) -> None:
        self.show((scene, now_s))

    def draw(self, canvas: Canvas, moment: tuple[Scene | None, float]) -> None:
        scene, _ = moment
        words = f"Sight {scene.sight_ft:.0f} ft" if scene else "No view of the line"
        canvas.centre(canvas.height // 2, words, theme.DIM)
