"""Grade and curvature along a line, as steps that a kernel can walk."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from onboard.arrays import Floats
from onboard.units import FT_PER_MILE

Stretch = tuple[float, float, float]  # from_mp, to_mp, value


@dataclass(frozen=True)
class Profile:
    """Step `i` lies between `edges_mp[i - 1]` and `edges_mp[i]`; beyond them it is level."""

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

    def mean_grade(self, from_mp: float, to_mp: float) -> float:
        """In percent, uphill from the first milepost toward the second."""
        from_ft, to_ft = np.interp((from_mp, to_mp), self.edges_mp, self._totals[0])
        return float(100 * (to_ft - from_ft) / max(abs(to_mp - from_mp) * FT_PER_MILE, 1.0))

    def totals_at(self, mp: Floats) -> tuple[Floats, Floats]:
        """The rise in feet, and the degree-feet of curve, from the first edge to each milepost."""
        rise_ft, degree_ft = self._totals
        return np.interp(mp, self.edges_mp, rise_ft), np.interp(mp, self.edges_mp, degree_ft)

    @cached_property
    def _totals(self) -> tuple[Floats, Floats]:
        step_ft = np.diff(self.edges_mp, prepend=self.edges_mp[0]) * FT_PER_MILE
        rise_ft = np.cumsum(step_ft * self.grade_percent[:-1] / 100)
        return rise_ft, np.cumsum(step_ft * self.curve_degrees[:-1])

    def tilted(self, percent: float) -> "Profile":
        return Profile(self.edges_mp, self.grade_percent + percent, self.curve_degrees)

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
