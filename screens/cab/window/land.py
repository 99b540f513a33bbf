"""The sky, the ground with the track on it, and a tunnel's bore."""

from functools import lru_cache
from random import Random

import numpy as np
from numpy.typing import NDArray

from hal.scene import Scene
from screens.cab.window.lens import Floats, Lens, nearness
from screens.cab.window.light import VEILS, Inks, Light, Surface, blend, ink
from screens.cab.window.picture import Picture

HALF_GAUGE_FT = 2.35
_TIE_FT, _BALLAST_FT, _VERGE_FT = 4.0, 6.0, 8.5  # from the centre line
_TIES_APART_FT = 30.0  # true ties would strobe at ten frames a second
_DEEPEST = 0.7  # of the stripes' spacing, for a row that can show them
_FIELD_FT, _ROAD_FT = 220.0, 32.0
_BORE_HALF_FT, _BORE_WALL_FT, _BORE_ARCH_FT, _RIBS_APART_FT = 8.0, 9.0, 7.0, 45.0
# Overhead, at the horizon, the far hills and the near ones.
_DAY, _NIGHT = (0x2F6FC4, 0xC4E0F2, 0x8FB0C4, 0x759C94), (0x030612, 0x1A2850, 0x0E162C, 0x080D18)


@lru_cache(8)
def _sky(width: int, height: int, horizon: int, night: bool) -> Inks:
    overhead, low, *hills = _NIGHT if night else _DAY
    shades = [
        blend(overhead, low, min(y // 2 * 2 / max(horizon, 1), 1) ** 1.4) for y in range(height)
    ]
    sky = np.repeat(np.array(shades)[:, None], width, axis=1)
    y, x = np.ogrid[:height, :width]
    if night:
        random = Random(1)
        for _ in range(width * horizon // 300):
            sky[random.randrange(horizon), random.randrange(width)] = ink(0x55618A)
    elif horizon >= 8:
        for across, down, size in ((0.14, 0.36, 0.07), (0.38, 0.2, 0.04), (0.8, 0.3, 0.085)):
            along, base = (x / width - across) / size, round(down * horizon)
            tall = horizon * size * 2.4 * (1 - along**2) * (1 + 0.25 * np.sin(7 * along))
            sky[(y <= base) & (y > base - tall)] = blend(shades[base], 0xFFFFFF, 0.8)
    for colour, share, waves in zip(hills, (0.2, 0.09), (9.0, 17.0), strict=True):
        turn = x / width * waves
        ridge = 0.55 + 0.35 * np.sin(turn + 1) + 0.15 * np.sin(2.7 * turn)
        sky[y + 0.5 >= horizon * (1 - share * ridge)] = ink(colour)
    return sky


def paint_sky(picture: Picture, scene: Scene, lens: Lens, light: Light) -> None:
    sky = light.lost_in if scene.fog else _sky(lens.width, lens.height, lens.horizon, scene.night)
    picture.pixels[:] = sky


def paint_ground(picture: Picture, scene: Scene, lens: Lens, light: Light, bore_ft: float) -> None:
    """The first `bore_ft` of it is in a tunnel."""
    top, edges_ft = lens.ground()
    far_ft, near_ft = edges_ft[:-1], edges_ft[1:]
    ahead_ft = 2 / (1 / (far_ft + 100) + 1 / (near_ft + 100)) - 100
    x = np.arange(lens.width) + 0.5
    scale = lens.x_per_ft * nearness(ahead_ft)
    aside_ft = (x - lens.x(ahead_ft)[:, None]) / scale[:, None]
    swept_ft = np.abs(np.diff(lens.x(edges_ft))) / scale / 2  # by a curve, within one row
    off_track_ft = np.full(aside_ft.shape, np.inf)
    ours, others = np.zeros((2, *aside_ft.shape), bool)
    for track in (each for each in scene.rails if each.points):
        along_ft, right_ft, _ = np.array(track.points, float).T
        ends_ft = np.clip(edges_ft, along_ft[0], along_ft[-1])
        offset_ft = np.interp(ends_ft, along_ft, right_ft) - lens.route_right_ft(ends_ft)
        laid = ends_ft[:-1] > ends_ft[1:]
        middle_ft = np.where(laid, (offset_ft[:-1] + offset_ft[1:]) / 2, np.inf)
        np.minimum(off_track_ft, np.abs(aside_ft - middle_ft[:, None]), out=off_track_ft)
        rails = ours if track.ours else others
        for side_ft in (-HALF_GAUGE_FT, HALF_GAUGE_FT):
            at = lens.x(ends_ft, offset_ft + side_ft)
            half = np.maximum(np.abs(np.diff(at)) / 2, np.maximum(0.17 * scale, 0.5)) * laid
            # Where the track lies flat in the picture, the pair would run together.
            half = np.minimum(half, (1.6 if track.ours else 1.0) * scale + 0.5)
            rails |= np.abs(x - (at[:-1, None] + at[1:, None]) / 2) < half[:, None]

    off_track_ft -= np.maximum(swept_ft - 2, 0)[:, None]
    fields = _striped(lens.run_ft + ahead_ft, far_ft - near_ft, _FIELD_FT)
    ties = _striped(lens.run_ft + ahead_ft, far_ft - near_ft, _TIES_APART_FT)
    surfaces = np.where(off_track_ft < _VERGE_FT, Surface.VERGE, fields[:, None] * Surface.MEADOW)
    in_bore = ahead_ft < bore_ft
    surfaces[(off_track_ft < _BALLAST_FT) | in_bore[:, None]] = Surface.BALLAST
    surfaces[(off_track_ft < _TIE_FT) & ties[:, None]] = Surface.TIE
    blurred = far_ft - near_ft >= _TIES_APART_FT * _DEEPEST
    surfaces[(off_track_ft < _TIE_FT) & blurred[:, None]] = Surface.FAR_TIES
    for thing in scene.things:
        if thing.kind in ("road_crossing", "railroad_crossing"):
            road = thing.kind == "road_crossing"
            rows = np.abs(thing.at.ahead_ft - (far_ft + near_ft) / 2) <= (
                (far_ft - near_ft + _ROAD_FT * road) / 2
            )
            surfaces[rows] = Surface.ROAD if road else Surface.STEEL
    surfaces[others], surfaces[ours] = Surface.OTHER_RAIL, Surface.RAIL

    for rows, lit_by in ((~in_bore, light), (in_bore, Light(scene, bore=True))):
        if rows.any():
            veils = lit_by.veil(ahead_ft[rows, None], aside_ft[rows])
            if lit_by.dark:  # polished steel shows beyond the beam
                veils = np.where(ours[rows], np.minimum(veils, VEILS - 2), veils)
            picture.pixels[top:][rows] = lit_by.inks[veils, surfaces[rows]]


def _striped(run_ft: Floats, depth_ft: Floats, apart_ft: float) -> NDArray[np.bool_]:
    """A row too deep to tell one stripe from the next has none."""
    return (run_ft % apart_ft < apart_ft / 2) & (depth_ft < apart_ft * _DEEPEST)


def paint_bore(picture: Picture, lens: Lens, light: Light, bore_ft: float) -> None:
    """Rings of lining, from the far end or the end of the light back to us."""
    last_ft = min(bore_ft, light.reach_ft)
    first = int(lens.run_ft // _RIBS_APART_FT) - 2
    ribs = np.arange(first, first + 4 + last_ft // _RIBS_APART_FT, dtype=int)[::-1]
    ahead_ft = ribs * _RIBS_APART_FT - lens.run_ft
    ribs, ahead_ft = ribs[ahead_ft < last_ft], ahead_ft[ahead_ft < last_ft]
    inks = light.inks[np.minimum(light.veil(ahead_ft) + 5 + ribs % 2, VEILS), Surface.LINING]
    far_ft = bore_ft if np.isfinite(bore_ft) else last_ft
    if not np.isfinite(bore_ft):
        picture.pixels[: max(round(float(lens.y(far_ft))), 0)] = light.lost_in
    ahead_ft, inks = np.append(far_ft, ahead_ft), np.append(inks[:1], inks)
    x, y = np.arange(lens.width) + 0.5, np.arange(lens.height) + 0.5
    rings = zip(lens.x(ahead_ft), lens.y(ahead_ft), nearness(ahead_ft), inks, strict=False)
    for centre, foot, near, colour in rings:
        rows = max(round(foot), 0)
        arch = np.clip(
            ((foot - y[:rows]) / (lens.y_per_ft * near) - _BORE_WALL_FT) / _BORE_ARCH_FT, 0, 1
        )
        half = _BORE_HALF_FT * lens.x_per_ft * near * np.sqrt(1 - arch**2)
        picture.pixels[:rows][np.abs(x - centre) >= half[:, None]] = colour
