"""Grade and curvature along a line, as steps that a kernel can walk."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from onboard.kernels import Floats

Stretch = tuple[float, float, float]  # from_mp, to_mp, value


@dataclass(frozen=True)
class Profile:
    """Step `i` lies between `edges_mp[i - 1]` and `edges_mp[i]`; the two ends run on forever."""

    edges_mp: Floats
    grade_percent: Floats  # uphill toward increasing mileposts
    curve_degrees: Floats

    @classmethod
    def of(cls, grades: Sequence[Stretch] = (), curves: Sequence[Stretch] = ()) -> "Profile":
        edges_mp = np.unique([0.0, *(mp for each in (*grades, *curves) for mp in each[:2])])
        return cls(edges_mp, _steps(edges_mp, grades), _steps(edges_mp, curves))

    @classmethod
    def constant(cls, grade_percent: float) -> "Profile":
        return cls.of([(-1e5, 1e5, grade_percent)])

    def grade_at(self, mp: float) -> float:
        return float(self.grade_percent[np.searchsorted(self.edges_mp, mp, "right")])

    def facing(self, sign: int) -> "Profile":
        """The same line measured along `sign` × milepost."""
        if sign > 0:
            return self
        grades, curves = -self.grade_percent[::-1], self.curve_degrees[::-1].copy()
        return Profile(-self.edges_mp[::-1], grades, curves)


def _steps(edges_mp: Floats, stretches: Sequence[Stretch]) -> Floats:
    values = np.zeros(len(edges_mp) + 1)
    if stretches:
        ends = np.searchsorted(edges_mp, np.array(stretches)[:, :2]) + 1
        for (first, last), (_, _, value) in zip(ends.tolist(), stretches, strict=True):
            values[first:last] = value
    return values
