"""Gives the scene that the cab's window showed at any moment of a recording."""

from bisect import bisect_right
from operator import itemgetter

import msgspec
import numpy as np

from hal.scene import Scene
from hil.files.scenario.actions import MOST_VISIBILITY_FT
from hil.railroad.perspective import scene_of
from hil.railroad.sight import farthest_ft
from hil.railroad.situation import Situation
from hil.recording.debrief import LEAP_FT, Debrief
from onboard.track.database import TrackDatabase
from onboard.units import FT_PER_MILE

_LONGEST_WAY_MILES = 10.0


class Scenes:
    def __init__(self, debrief: Debrief) -> None:
        self._recording, self._series = debrief.recording, debrief.series
        self._database = TrackDatabase(debrief.recording.scenario.territory)

    def at(self, t_s: float) -> Scene | None:
        """None if the recording holds none."""
        situations = self._recording.situations
        if not situations:
            return None
        at = max(0, bisect_right(situations, t_s + 1e-6, key=itemgetter(0)) - 1)
        since_s, data = situations[at]
        with self._recording.reading():
            situation = _checked(msgspec.json.decode(data, type=Situation))
            mp = self._end_mp("rear_mp" if situation.shoving else "head_mp", t_s, since_s)
            return scene_of(self._database, situation, mp, t_s)

    def _end_mp(self, end: str, t_s: float, since_s: float) -> float:
        """Between two rows; but an end that a coupling moves leaps as the situation changes."""
        row = max(int(np.searchsorted(self._series["t_s"], t_s, "right")) - 1, 0)
        times_s, ends_mp, run_ft = (self._series[e][row : row + 2] for e in ("t_s", end, "head_ft"))
        if np.ptp(ends_mp) * FT_PER_MILE > np.ptp(run_ft) + LEAP_FT:
            return float(ends_mp[-1 if since_s > times_s[0] else 0])
        return float(np.interp(t_s, times_s, ends_mp))


def _checked(situation: Situation) -> Situation:
    way = situation.way
    miles = max(abs(way.to_mp - mp) for leg in way.legs for mp in leg[1:])
    if miles > _LONGEST_WAY_MILES or not 0 < farthest_ft(situation.light) <= MOST_VISIBILITY_FT:
        raise ValueError("further than can be seen")
    return situation
