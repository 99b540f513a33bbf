"""Round numbers for a chart's axes. A tick is a share of the axis, with its label."""

from math import ceil, floor, log10

import numpy as np

from onboard.arrays import Floats
from screens.elapsed import elapsed

Tick = tuple[float, str]

_MOST_TICKS = 10
_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800)


def round_step(least: float) -> float:
    unit = 10.0 ** floor(log10(least))
    return next(unit * each for each in (1, 2, 5, 10) if unit * each >= least)


def time_ticks(last_s: float) -> list[Tick]:
    least_s = last_s / _MOST_TICKS
    step_s = next((each for each in _STEPS_S if each >= least_s), 3600 * ceil(least_s / 3600))
    return [(at_s / max(last_s, 1e-9), elapsed(at_s)) for at_s in range(0, int(last_s) + 1, step_s)]


def milepost_ticks(shares: Floats, head_mp: Floats) -> list[Tick]:
    """One wherever the head end passes a round milepost, so a train that turns has it twice."""
    step = round_step(max(float(np.abs(np.diff(head_mp)).sum()), 0.01) / _MOST_TICKS)
    posts, ticks = np.floor(head_mp / step + 1e-6), list[Tick]()
    if abs(head_mp[0] / step - posts[0]) < 1e-6:
        ticks.append((0.0, f"{round(head_mp[0], 3):g}"))
    for at in np.flatnonzero(np.diff(posts)):
        mp = max(posts[at], posts[at + 1]) * step
        part = (mp - head_mp[at]) / (head_mp[at + 1] - head_mp[at])
        share = float(shares[at] + part * (shares[at + 1] - shares[at]))
        if not ticks or share - ticks[-1][0] > 0.5 / _MOST_TICKS:
            ticks.append((share, f"{round(mp, 3):g}"))
    return ticks
