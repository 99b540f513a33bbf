"""One frame of the window: a scene, as the characters that show it."""

from math import inf

import numpy as np

from hal.scene import Scene
from screens.cab.window.land import paint_bore, paint_ground, paint_sky
from screens.cab.window.lens import Lens
from screens.cab.window.light import Inks, Light, ink
from screens.cab.window.lineside import Lineside
from screens.cab.window.picture import Picture
from screens.cab.window.signs import Signs
from screens.cab.window.sill import sill

NO_SCENE = "No view of the line"
_WORDS, _SILL = ink(0xC5CED8), ink(0x1C232C)


def frame(scene: Scene | None, columns: int, rows: int, lit: bool = True) -> Inks:
    """As `Picture.cells`. `lit` is whether a flashing lamp is on just now."""
    if scene is None:
        lines = [NO_SCENE.center(columns) if row == rows // 2 else "" for row in range(rows)]
        return np.stack([_line(each, columns) for each in lines])
    below = _line(sill(scene, columns), columns)[None]
    return np.concatenate([_view(scene, columns, rows - 1, lit), below]) if rows > 1 else below


def _line(text: str, columns: int) -> Inks:
    codes = [ord(each) for each in text.ljust(columns)[:columns]]
    return np.array([codes, [_WORDS] * columns, [_SILL] * columns])


def _view(scene: Scene, columns: int, rows: int, lit: bool) -> Inks:
    picture, lens, light = Picture(columns, rows), Lens(scene, 2 * columns, 2 * rows), Light(scene)
    bore_ft = _portal_ft(scene, "out") if scene.in_tunnel else -inf
    paint_sky(picture, scene, lens, light)
    paint_ground(picture, scene, lens, light, bore_ft)
    outside = [each for each in scene.things if each.at.ahead_ft > bore_ft]
    Lineside(picture, scene, lens, light).paint(outside, max(bore_ft, -40), _portal_ft(scene, "in"))
    if scene.in_tunnel:
        light = Light(scene, bore=True)
        paint_bore(picture, lens, light, bore_ft)
        inside = [each for each in scene.things if each.at.ahead_ft <= bore_ft]
        Lineside(picture, scene, lens, light).paint(inside)
    Signs(picture, scene, lens, light, lit).paint()
    return picture.cells()


def _portal_ft(scene: Scene, way: str) -> float:
    portals = (each for each in scene.things if each.kind == "portal" and each.shows == way)
    return min((each.at.ahead_ft for each in portals), default=inf)
