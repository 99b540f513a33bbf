"""What stands on the ground, painted from far to near: trees, poles, trains and portals."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from random import Random

import numpy as np

from hal.scene import Scene, Thing
from screens.cab.window import sprites
from screens.cab.window.lens import Floats, Lens, nearness
from screens.cab.window.light import VEILS, Inks, Light, Surface
from screens.cab.window.picture import Picture
from screens.cab.window.sprites import CROSSBUCK_FROM, Sprite

Stroke = tuple[float, Callable[[], None]]  # how far ahead, and how to paint it
_PLOT_FT, _POLE_EVERY, _SCENERY_FT = 66.0, 3, 2400.0
_POLE_ASIDE_FT, _POLE_FT = 17.0, 17.0
_CAR_FT, _SLICES_OF_A_CAR, _FINE_SLICES = 60.0, 4, 48
_BEHIND_FT = -110.0  # where a train on the next track leaves the side of the picture


@lru_cache(256)
def _growth(plot: int) -> tuple[Sprite, float, float]:
    """What grows on a plot of the line, how far aside, and how well. It is invented."""
    random = Random(plot)
    sprite = random.choice((sprites.OAK, sprites.OAK, sprites.PINE, sprites.PINE, sprites.BUSH))
    nearest_ft = 15 if sprite is sprites.BUSH else 30
    aside_ft = random.choice((-1, 1)) * (nearest_ft + 130 * random.random() ** 2)
    return sprite, aside_ft, random.uniform(0.8, 1.3)


class Lineside:
    def __init__(self, picture: Picture, scene: Scene, lens: Lens, light: Light) -> None:
        self._picture, self._scene, self._lens, self._light = picture, scene, lens, light

    def paint(self, things: list[Thing], from_ft: float = 0.0, to_ft: float = 0.0) -> None:
        """Trees and poles stand only between these distances, where the line is in the open."""
        strokes = [*self._scenery(from_ft, to_ft)]
        for thing in things:
            strokes += self._strokes(thing)
        for _, stroke in sorted(strokes, key=lambda each: -each[0]):
            stroke()

    def _scenery(self, from_ft: float, to_ft: float) -> Iterator[Stroke]:
        lens, light, scene = self._lens, self._light, self._scene
        to_ft = min(to_ft, _SCENERY_FT, scene.visibility_ft if scene.fog else _SCENERY_FT)
        if from_ft >= to_ft:
            return
        plots = np.arange(
            (lens.run_ft + from_ft) // _PLOT_FT + 1, (lens.run_ft + to_ft) // _PLOT_FT + 1
        )
        ahead_ft = plots * _PLOT_FT - lens.run_ft
        left_ft, right_ft = self._right_of_way(ahead_ft)
        growths = [_growth(int(each) * scene.sign) for each in plots]
        aside_ft = np.array([each[1] * scene.sign for each in growths])
        aside_ft += np.where(aside_ft < 0, left_ft, right_ft)
        poles_ft = left_ft - _POLE_ASIDE_FT
        columns = (
            plots, ahead_ft, nearness(ahead_ft), lens.y(ahead_ft),
            lens.x(ahead_ft, aside_ft), light.veil(ahead_ft, aside_ft),
            lens.x(ahead_ft, poles_ft), light.veil(ahead_ft, poles_ft),
        )  # fmt: skip
        places = zip(growths, *(each.tolist() for each in columns), strict=True)
        for (sprite, _, size), plot, ahead, near, foot, x, veil, pole_x, pole_veil in places:
            if veil < VEILS or not scene.fog:
                yield ahead, partial(self._stamp, sprite, x, foot, near * size, light.inks[veil])
            if plot % _POLE_EVERY == 0 and ahead < _SCENERY_FT / 2:
                wood = light.inks[pole_veil, Surface.WOOD]
                yield ahead, partial(self._pole, pole_x, foot, near, wood)

    def _right_of_way(self, ahead_ft: Floats) -> tuple[Floats, Floats]:
        """How far the outermost tracks lie to the left and right of ours."""
        offsets_ft = [np.zeros(len(ahead_ft))]
        for track in (each for each in self._scene.rails if each.points and not each.ours):
            along_ft, right_ft, _ = np.array(track.points, float).T
            offset_ft = right_ft - self._lens.route_right_ft(along_ft)
            offsets_ft.append(np.interp(ahead_ft, along_ft, offset_ft, 0, 0))
        return np.min(offsets_ft, axis=0), np.max(offsets_ft, axis=0)

    def _pole(self, x: float, foot: float, near: float, wood: int) -> None:
        across, up = self._lens.x_per_ft * near, self._lens.y_per_ft * near
        self._picture.box(x, foot - _POLE_FT * up, 0.45 * across, _POLE_FT * up, wood)
        if up > 0.5:
            self._picture.box(x, foot - (_POLE_FT - 1.5) * up, 3.6 * across, 0.3 * up, wood)

    def _stamp(self, sprite: Sprite, x: float, foot: float, near: float, inks: Inks) -> None:
        width = sprite.width_ft * self._lens.x_per_ft * near
        height = sprite.height_ft * self._lens.y_per_ft * near
        self._picture.stamp(sprite, x, foot, width, height, inks)

    def _strokes(self, thing: Thing) -> Iterator[Stroke]:
        lens, ahead_ft = self._lens, max(thing.at.ahead_ft, 0.0)
        if thing.kind == "train":
            yield from self._cars(thing)
            only_its_lamp = ahead_ft > self._scene.visibility_ft
            if only_its_lamp or _is_beside_us(thing):
                return
        if thing.kind == "road_crossing" and lens.y_per_ft * nearness(ahead_ft) <= CROSSBUCK_FROM:
            return
        for sprite, aside_ft in _sprites_of(thing):
            x, foot = (
                float(lens.x(ahead_ft, lens.aside_ft(thing.at) + aside_ft)),
                float(lens.y(ahead_ft)),
            )
            inks, near = self._light.on_thing(ahead_ft), float(nearness(ahead_ft))
            yield ahead_ft, partial(self._stamp, sprite, x, foot, near, inks)

    def _cars(self, train: Thing) -> Iterator[Stroke]:
        """Its side, as slices one behind another, with a dark one between cars."""
        lens, light, step_ft = self._lens, self._light, _CAR_FT / _SLICES_OF_A_CAR
        end_ft, far_ft = train.at.ahead_ft, min(train.at.ahead_ft + train.length_ft, light.reach_ft)
        if _is_beside_us(train):  # its end is out of sight, so its cars are fixed to the mileposts
            end_ft = -(lens.run_ft % (3 * _CAR_FT)) - 3 * _CAR_FT
        first = max(int((_BEHIND_FT - end_ft) // step_ft), 0) + 1
        slices = np.arange(first, (far_ft - end_ft) // step_ft)
        slices = slices[(slices < first + _FINE_SLICES) | (slices % (2 * _SLICES_OF_A_CAR) == 1)]
        ahead_ft = end_ft + slices * step_ft
        columns = (
            slices, ahead_ft, lens.x(ahead_ft, lens.aside_ft(train.at)), lens.y(ahead_ft),
            nearness(ahead_ft), light.veil(ahead_ft),
        )  # fmt: skip
        for each, ahead, x, foot, near, veil in zip(*(c.tolist() for c in columns), strict=True):
            car, part = divmod(int(each), _SLICES_OF_A_CAR)
            paint = (Surface.RUST, Surface.STONE, Surface.OXIDE)[car % 3] if part else Surface.BLACK
            across, up = lens.x_per_ft * near, lens.y_per_ft * near
            box = partial(self._picture.box, x)
            yield (
                ahead,
                partial(box, foot - 3 * up, 7 * across, 3 * up, light.inks[veil, Surface.BLACK]),
            )
            yield (
                ahead,
                partial(box, foot - 13 * up, 10 * across, 10.5 * up, light.inks[veil, paint]),
            )


def _is_beside_us(train: Thing) -> bool:
    return train.at.ahead_ft <= 0 and not train.ours


def _sprites_of(thing: Thing) -> tuple[tuple[Sprite, float], ...]:
    """Each with how far it stands to the right of the thing's track."""
    match thing.kind:
        case "train":
            return (
                (
                    sprites.LOCOMOTIVE
                    if thing.shows == "head" and thing.lamps
                    else sprites.CAR_END,
                    0,
                ),
            )
        case "portal" if thing.shows == "in":
            return (sprites.HILL, 0), (sprites.PORTAL, 0)
        case "road_crossing":
            return (sprites.CROSSBUCK, -10), (sprites.CROSSBUCK, 10)
        case "end_of_track":
            return ((sprites.BUMPER, 0),)
        case "station":
            return ((sprites.DEPOT, 30),)
    return ()
