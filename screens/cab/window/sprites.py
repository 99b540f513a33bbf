"""The shapes of things beside the line, a letter to each surface."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from screens.cab.window.light import Inks, Surface

_SURFACES = {
    "l": Surface.LEAF, "L": Surface.SUNLIT_LEAF, "p": Surface.PINE, "w": Surface.WOOD,
    "s": Surface.STEEL, "S": Surface.STONE, "#": Surface.BLACK, "W": Surface.WHITE,
    "R": Surface.RED, "x": Surface.OXIDE, "r": Surface.RUST, "O": Surface.ORANGE,
    "g": Surface.GLASS, ".": -1,
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Sprite:
    width_ft: float
    height_ft: float
    rows: str


@lru_cache(32)
def _surfaces(sprite: Sprite) -> Inks:
    return np.array([[_SURFACES[each] for each in row] for row in sprite.rows.split()])


@lru_cache(1024)
def scaled(sprite: Sprite, width: int, height: int) -> tuple[Inks, NDArray[np.bool_]]:
    """Each pixel's surface, and whether it has one."""
    whole = _surfaces(sprite)
    rows = (2 * np.arange(height) + 1) * whole.shape[0] // (2 * height)
    columns = (2 * np.arange(width) + 1) * whole.shape[1] // (2 * width)
    surfaces = whole[rows][:, columns]
    return surfaces, surfaces >= 0


OAK = Sprite(15, 17, """
    .......LLLL.........
    .....LLLLLLLll......
    ...LLLLLLLLllll.....
    ..LLLLLLLLlllllll...
    .LLLLLLLllllllllll..
    .LLLLLLlllllllllll..
    LLLLLllllllllllllll.
    LLLLllllllllllllllll
    .Lllllllllllllllllll
    ..lllllllllllllllll.
    ....llllllllllll....
    .........ww.........
    .........ww.........
""")  # fmt: skip
PINE = Sprite(9, 21, """
    ......p......
    .....lpp.....
    .....lpp.....
    ....llppp....
    ...llppppp...
    ....llppp....
    ...llppppp...
    ..lllpppppp..
    .lllpppppppp.
    ..lllpppppp..
    .lllpppppppp.
    llllppppppppp
    ......w......
""")  # fmt: skip
BUSH = Sprite(7, 3.5, """
    ...LLLl....
    .LLLLlllll.
    LLLllllllll
""")  # fmt: skip
HILL = Sprite(150, 42, """
    .................LLLLll.................
    ..............LLLLLLllllll..............
    ...........LLLLLLLlllllllllll...........
    .........LLLLLLLllllllllllllllll........
    .......LLLLLLLllllllllllllllllllll......
    .....LLLLLLLllllllllllllllllllllllll....
    ...LLLLLLlllllllllllllllllllllllllllll..
    .LLLLLlllllllllllllllllllllllllllllllll.
""")  # fmt: skip
PORTAL = Sprite(22, 20, """
    SSSSSSSSSSSSSSSSSSSSSS
    .SSSSSSSSSSSSSSSSSSSS.
    .SSSSSSS######SSSSSSS.
    .SSSSS##########SSSSS.
    .SSSS############SSSS.
    .SSS##############SSS.
    .SSS##############SSS.
    .SSS##############SSS.
    .SSS##############SSS.
    SSSS##############SSSS
    SSSS##############SSSS
    SSSS##############SSSS
""")  # fmt: skip
CAR_END = Sprite(10, 14, """
    ..rrrrrrrrrrrrrrrr..
    xxxxxxxxxxxxxxxxxxxx
    xrxxxxxxxxxxxxxxxxrx
    xrxrrrrrrrrrrrrrrxrx
    xrxxxxxxxxxxxxxxxxrx
    xrxrrrrrrrrrrrrrrxrx
    xrxxxxxxxxxxxxxxxxrx
    xrxrrrrrrrrrrrrrrxrx
    xrxxxxxxxxxxxxxxxxrx
    xxxxxxxxxxxxxxxxxxxx
    ####################
    ...##############...
    ....##........##....
""")  # fmt: skip
LOCOMOTIVE = Sprite(10, 14, """
    ....############....
    ..OOOOOOOOOOOOOOOO..
    .OOggggggOOggggggOO.
    .OOggggggOOggggggOO.
    .OOOOOOOOOOOOOOOOOO.
    .OOOOOOOOOOOOOOOOOO.
    .OOOOOOOOOOOOOOOOOO.
    sO################Os
    sOOOOOOOOOOOOOOOOOOs
    s##WW##########WW##s
    ####################
    .##OO##OO##OO##OO##.
    ..################..
""")  # fmt: skip
CROSSBUCK_FROM = 0.75  # pixels to a foot of height; any smaller, it is a letter on a post
CROSSBUCK = Sprite(4.5, 11, """
    WW.....WW
    .WWW.WWW.
    ...WWW...
    .WWW.WWW.
    WW..s..WW
    .##.s.##.
    ....s....
    ....s....
    ....s....
    ....s....
    ....s....
""")  # fmt: skip
BUMPER = Sprite(8, 4.5, """
    RRWWRRWWRRWWRR
    RRWWRRWWRRWWRR
    ..##......##..
    .###......###.
""")  # fmt: skip
DEPOT = Sprite(16, 11, """
    .....rrrrrrrr.....
    ..rrrrrrrrrrrrrr..
    rrrrrrrrrrrrrrrrrr
    ..WWWWWWWWWWWWWW..
    ..WggWWWxxWWWggW..
    ..WWWWWWxxWWWWWW..
    SSSSSSSSSSSSSSSSSS
""")  # fmt: skip
