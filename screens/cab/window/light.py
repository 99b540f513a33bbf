"""The colour of each surface, by the light that it is in and the air in front of it."""

from enum import IntEnum, auto
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hal.scene import Scene

Inks = NDArray[np.int64]
VEILS = 14  # steps from plain to lost: few, so that a row of the terminal is a few long runs
BEAM_FT = {"bright": 1000.0, "dim": 300.0, "off": 100.0}


def ink(rgb: int) -> int:
    """A colour with its brightness above it, so that inks sort from dark to light."""
    red, green, blue = rgb.to_bytes(3, "big")
    return (3 * red + 6 * green + blue) // 10 << 24 | rgb


def blend(first: int, second: int, share: float) -> int:
    pairs = zip(*((each & 0xFFFFFF).to_bytes(3, "big") for each in (first, second)), strict=True)
    return ink(int.from_bytes(bytes(round(a + (b - a) * share) for a, b in pairs), "big"))


class Surface(IntEnum):
    GRASS = 0
    MEADOW = auto()
    VERGE = auto()
    BALLAST = auto()
    TIE = auto()
    RAIL = auto()
    OTHER_RAIL = auto()
    ROAD = auto()
    LEAF = auto()
    SUNLIT_LEAF = auto()
    PINE = auto()
    WOOD = auto()
    STEEL = auto()
    STONE = auto()
    LINING = auto()
    BLACK = auto()
    WHITE = auto()
    RED = auto()
    OXIDE = auto()
    RUST = auto()
    ORANGE = auto()
    GLASS = auto()
    FAR_TIES = auto()


_IN_PLAIN_LIGHT = (
    0x5C8F3C, 0x679943, 0x8A9650, 0x857D72, 0x54463A, 0xE4E9EE, 0xAAA8A4, 0x45484E, 0x2C5E2E,
    0x447D38, 0x1F4A31, 0x4A3626, 0xB4BAC0, 0x9C9486, 0x6E675E, 0x101214, 0xF4F4EE, 0xD42A22,
    0x8A3B26, 0x62291B, 0xE87817, 0x22384A, 0x726659,
)  # fmt: skip
_HAZE, _FOG, _NIGHT, _NIGHT_FOG, _BORE = 0xA9C6C4, 0xC3C8CC, 0x05080B, 0x1B1F25, 0x040404
_LAMPLIGHT = 0x6B5A30


@lru_cache(16)
def _table(lost_in: int, lamplit: bool) -> Inks:
    plain = [blend(each, _LAMPLIGHT, 0.22 * lamplit) for each in _IN_PLAIN_LIGHT]
    return np.array(
        [[blend(each, lost_in, veil / VEILS) for each in plain] for veil in range(VEILS + 1)]
    )


class Light:
    """In the open, or else in a tunnel's bore."""

    def __init__(self, scene: Scene, bore: bool = False) -> None:
        self.dark = scene.night or bore
        outdoors = ((_HAZE, _FOG), (_NIGHT, _NIGHT_FOG))[scene.night][scene.fog]
        self.lost_in = ink(_BORE if bore else outdoors)
        self.inks = _table(self.lost_in, self.dark)
        self._clear_day = not (self.dark or scene.fog)
        self.reach_ft = max(scene.visibility_ft, 1.0)
        if self.dark:
            self.reach_ft = min(self.reach_ft, BEAM_FT[scene.headlight])
        self._least = 0.6 if self.dark and scene.headlight == "off" else 0.0
        self._least += 0.2 * (scene.fog and not self.dark) + 0.25 * (
            self.dark and scene.headlight == "dim"
        )

    def veil(self, ahead_ft: ArrayLike, aside_ft: ArrayLike = 0.0) -> Inks:
        """0 where a surface is plain to see, and VEILS where it is lost."""
        ahead_ft = np.maximum(ahead_ft, 0.0)
        share = 0.6 * ahead_ft / (ahead_ft + 4000) if self._clear_day else ahead_ft / self.reach_ft
        if self.dark:
            off_beam = np.abs(aside_ft) / (11 + 0.085 * ahead_ft)
            share = 1 - np.maximum(1 - share**1.5, 0) * np.maximum(1 - 0.8 * off_beam**2, 0.1)
        share = self._least + (1 - self._least) * np.minimum(share, 1.0)
        veils: Inks = np.rint(share * VEILS).astype(np.int64)
        return veils

    def on_thing(self, ahead_ft: float) -> Inks:
        """What is in the scene is in sight, so it is never quite lost."""
        inks: Inks = self.inks[min(int(self.veil(ahead_ft)), VEILS - 4)]
        return inks
