"""Whether a part of the train, given in feet behind the head end, is in a curve or a turnout."""

from hil.examiner.trip import Trip
from onboard.units import FT_PER_MILE

SHARP_DEGREES = 8.0  # ours


def in_a_sharp_curve(trip: Trip, from_ft: float, to_ft: float) -> bool:
    profile = trip.line.profile
    ends_mp = sorted(trip.now.head_mp - trip.facing * ft / FT_PER_MILE for ft in (from_ft, to_ft))
    first, last = profile.edges_mp.searchsorted(ends_mp, "right")
    return bool(profile.curve_degrees[first : last + 1].max() >= SHARP_DEGREES)


def in_a_turnout(trip: Trip, from_ft: float, to_ft: float) -> bool:
    """Only the last turnout that the head end took is known."""
    turnout = trip.at_turnout
    if turnout is None:
        return False
    return from_ft <= abs(trip.now.head_mp - turnout.head_mp) * FT_PER_MILE < to_ft
