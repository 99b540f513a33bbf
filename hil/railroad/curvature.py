"""How sharply the track under a train bends, in its curves and its turnouts."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from math import degrees, sqrt
from typing import NamedTuple

import numpy as np

from onboard.arrays import Floats
from onboard.track.features import SIGNS
from onboard.track.profile import Profile
from onboard.track.route import Passage
from onboard.units import FT_PER_MILE

# Ours. A turnout is flat, and its speed is that of 2 in of unbalance: E = 0.0007·D·V².
_DEGREE_MPH2 = 2 / 0.0007
_SHARPEST_TURNOUT_DEGREES = 12.0  # about a No. 8
_DEGREE_NUMBER2 = 750.0  # a No. N curves at about this over N², through an angle of 1/N


class Turnout(NamedTuple):
    from_mp: float
    to_mp: float
    degrees: float


def turnouts_of(passages: Iterable[Passage]) -> list[Turnout]:
    """Those that are reversed, and whose speed gives their curve."""
    found = []
    for switch, position in passages:
        if position == "reverse" and switch.mph:
            curve = min(_DEGREE_MPH2 / switch.mph**2, _SHARPEST_TURNOUT_DEGREES)
            length_ft = 100 * degrees(sqrt(curve / _DEGREE_NUMBER2)) / curve
            frog_mp = switch.mp + SIGNS[switch.facing] * length_ft / FT_PER_MILE
            found.append(Turnout(min(switch.mp, frog_mp), max(switch.mp, frog_mp), curve))
    return found


class Curvature:
    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._edges_mp: list[float] = profile.edges_mp.tolist()
        self._degrees: list[float] = profile.curve_degrees.tolist()

    def sharpest(self, low_mp: float, high_mp: float, turnouts: list[Turnout]) -> float:
        first, last = bisect_left(self._edges_mp, low_mp), bisect_right(self._edges_mp, high_mp)
        return max(self._degrees[first : last + 1] + [each.degrees for each in turnouts])

    def mean(self, one_mp: Floats, other_mp: Floats, turnouts: list[Turnout]) -> Floats:
        """Over each stretch. A turnout on a curve counts as the sharper of the two."""
        turned = self._profile.totals_at(other_mp)[1] - self._profile.totals_at(one_mp)[1]
        miles = other_mp - one_mp
        mean: Floats = turned / (miles * FT_PER_MILE)
        for from_mp, to_mp, curve in turnouts:
            within = np.clip(other_mp, from_mp, to_mp) - np.clip(one_mp, from_mp, to_mp)
            mean = np.maximum(mean, curve * within / miles)
        return mean
