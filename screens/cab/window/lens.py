"""Where a place on the line falls in the picture.

The lens is a long one, set back behind the cab, so that the picture's lower edge is the leading
end. Our route's bends and rises are eased toward the edges, so that all in sight stays in view.
A pixel is a quarter of a character: x runs two to a column, and y two to a row.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hal.scene import Point, Scene

Floats = NDArray[np.float64]
SET_BACK_FT, EYE_FT, FEET_PER_MILE = 170.0, 8.0, 5280
_HORIZON = 0.44  # of the height, from the top
_WIDTH_FT = 44.0  # across the lower edge
_DEPTHS_FT = SET_BACK_FT / np.linspace(1.0, 0.004, 160) - SET_BACK_FT


def nearness(ahead_ft: ArrayLike) -> Floats:
    """How large a thing looks: 1 at the leading end."""
    return np.asarray(SET_BACK_FT / (SET_BACK_FT + np.maximum(ahead_ft, -0.8 * SET_BACK_FT)))


def _eased(pixels: Floats, most: float) -> Floats:
    return pixels / (1 + np.abs(pixels) / most)


class Lens:
    def __init__(self, scene: Scene, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.horizon = round(height * _HORIZON)
        self.y_per_ft = (height - self.horizon) / EYE_FT
        self.x_per_ft = min(width / _WIDTH_FT, 5 * self.y_per_ft)
        self.run_ft = scene.head_mp * scene.sign * FEET_PER_MILE  # grows as we go ahead
        ours = next((each.points for each in scene.rails if each.ours and each.points), None)
        self._ahead_ft, self._right_ft, self._up_ft = np.array(ours or [Point(0, 0, 0)], float).T

    def route_right_ft(self, ahead_ft: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(ahead_ft, float), self._ahead_ft, self._right_ft))

    def x(self, ahead_ft: ArrayLike, aside_ft: ArrayLike = 0.0) -> Floats:
        """`aside_ft` is to the right of our route."""
        scale = self.x_per_ft * nearness(ahead_ft)
        bend = _eased(self.route_right_ft(ahead_ft) * scale, 0.42 * self.width)
        return np.asarray(self.width / 2 + bend + np.asarray(aside_ft) * scale)

    def y(self, ahead_ft: ArrayLike) -> Floats:
        """Of the ground."""
        scale = self.y_per_ft * nearness(ahead_ft)
        up_ft = np.interp(np.asarray(ahead_ft, float), self._ahead_ft, self._up_ft)
        return self.horizon + EYE_FT * scale - _eased(up_ft * scale, 0.25 * self.height)

    def aside_ft(self, point: Point) -> float:
        return point.right_ft - float(self.route_right_ft(point.ahead_ft))

    def ground(self) -> tuple[int, Floats]:
        """The top row of the ground, and how far ahead each edge of a row is from there down."""
        ys = np.minimum.accumulate(self.y(_DEPTHS_FT))  # a crest hides what is behind it
        seen = np.diff(ys, prepend=np.inf) < 0
        top = min(max(int(ys[-1] + 0.3), 0), self.height - 1)
        near = np.interp(
            np.arange(top, self.height + 1), ys[seen][::-1], nearness(_DEPTHS_FT)[seen][::-1]
        )
        return top, SET_BACK_FT / near - SET_BACK_FT
