"""How fast a switching move may go on the count that it has (Frisco 1120)."""

from math import sqrt
from typing import NamedTuple

from hil.railroad.switching_calls import CAR_FT
from onboard.units import FPS_PER_MPH

# All are ours.
MOST_MPH = 8.0  # under the 10 of most tracks off the main
COUPLING_MPH, CREEPING_MPH = 1.3, 0.6
NEXT_COUNT_BY = 0.3  # the share of a count that is run before the next is expected
SPARE_SHARE = 0.03  # of a count, kept short of its half
LAST_FT = 20.0
MISJUDGED_FT = 10.0  # by which a joint may lie beyond the last count
PLANNED_SHARE, UTMOST_SHARE = 0.55, 0.8  # of the brakes' worth
FIRMEST_FPS2 = 1.0  # that is counted on, however light the train
LEAST_FPS2 = 0.04


class Brakes(NamedTuple):
    rate_fps2: float  # at their best, on the grade
    lag_s: float

    def speed_fps(self, room_ft: float, share: float) -> float:
        """From which it stops in the room: room = v·lag + v² / 2·rate."""
        rate_fps2 = share * min(max(self.rate_fps2, LEAST_FPS2), FIRMEST_FPS2)
        lost_fps = rate_fps2 * self.lag_s
        return sqrt(lost_fps**2 + 2 * rate_fps2 * max(room_ft, 0.0)) - lost_fps


def allowed_ft(count_ft: float, joint: bool) -> float:
    """If it hears no more. The last few feet cannot be halved for ever."""
    return max((0.5 - SPARE_SHARE) * count_ft, min(count_ft + MISJUDGED_FT * joint, LAST_FT))


def steady_fps(count_ft: float, joint: bool, brakes: Brakes) -> float:
    """At this it need not slow for the half before the next count is due."""
    fps = brakes.speed_fps((0.5 - NEXT_COUNT_BY) * max(count_ft, CAR_FT), UTMOST_SHARE)
    slowing_fps = brakes.speed_fps((count_ft - CAR_FT) / 4, PLANNED_SHARE)
    fps = min(fps, COUPLING_MPH * FPS_PER_MPH + slowing_fps / (1 + joint), MOST_MPH * FPS_PER_MPH)
    return max(fps, CREEPING_MPH * FPS_PER_MPH)
