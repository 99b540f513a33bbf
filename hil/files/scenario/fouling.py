"""Near a switch its two tracks are so close that cars on one are in the way of the other."""

from collections.abc import Sequence

from onboard.track.database import TrackDatabase
from onboard.track.features import SIGNS
from onboard.track.route import Leg
from onboard.units import FT_PER_MILE

CLEARANCE_POINT_FT = 150.0  # ours: from the points, about that of a No. 8 turnout


def fouled_by(database: TrackDatabase, legs: Sequence[Leg]) -> tuple[Leg, ...]:
    """The stretches of other tracks that cars on these legs, the lowest first, are foul of."""
    miles, fouled = CLEARANCE_POINT_FT / FT_PER_MILE, []
    for switch in database.switches.between(legs[0].from_mp - miles, legs[-1].to_mp + miles):
        sign = SIGNS[switch.facing]
        if database.end_of(switch.reverse, switch.mp, -sign) != switch.mp:
            continue  # a crossover, whose tracks stay apart
        low_mp, high_mp = sorted((switch.mp, switch.mp + sign * miles))
        beside = {switch.normal_track: switch.reverse, switch.reverse: switch.normal_track}
        for track, from_mp, to_mp in legs:
            if track in beside and from_mp < high_mp and to_mp > low_mp:
                fouled.append(Leg(beside[track], max(from_mp, low_mp), min(to_mp, high_mp)))
    return tuple(fouled)
