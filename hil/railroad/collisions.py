"""When a collision may be near, and what is said of one."""

from collections.abc import Iterable, Sequence

from hil.railroad.signalling import overlap
from hil.railroad.traffic import Occupant, OtherTrain
from onboard.track.database import TrackDatabase
from onboard.track.route import Leg

COUPLED = "coupled"  # the kind of event
WRECKS = "collision", "derailment"  # the kinds that end a run
STRUCK = "Struck "  # begins the words for a collision that the train ran into
RUNAWAY = "Runaway: "  # and for a wreck that a rolling cut made
_WITHIN_S, _GAIN_MPH = 1.5, 3.0  # more than the second between looks, and than is gained in it


def at_close_quarters(
    database: TrackDatabase, legs: Sequence[Leg], mph: float, others: Iterable[OtherTrain]
) -> bool:
    """Whether another train could touch this one in the next second."""
    for other in others:
        miles = (abs(mph) + other.moving_mph + _GAIN_MPH) * _WITHIN_S / 3600
        theirs = other.footprint.legs
        low_mp = max(legs[0].from_mp, theirs[0].from_mp) - miles
        high_mp = min(legs[-1].to_mp, theirs[-1].to_mp) + miles
        if high_mp - low_mp > miles:
            reach = (Leg(leg.track, leg.from_mp - miles, leg.to_mp + miles) for leg in legs)
            if overlap(reach, theirs) or database.switches.between(low_mp, high_mp):
                return True
    return False


def collision_words(
    name: str, other: OtherTrain, head_mp: float, rear_mp: float, mph: float
) -> str:
    """`mph` is ours, and is negative in a shove."""
    ours_mph = mph if head_mp > rear_mp else -mph
    closing_mph = abs(ours_mph - (other.moving_mph if other.rising else -other.moving_mph))
    closing = f", closing at {closing_mph:.1f} mph" if other.moving_mph else ""
    return f"{STRUCK}another train, {name}, at {abs(mph):.1f} mph{closing}"


def ran_into(words: str) -> bool:
    """Whether the train made this collision, and was not run into where it stood."""
    return words.startswith(STRUCK) and ", at 0.0 mph, closing" not in words


def cut_struck_words(name: str, other: OtherTrain, cut_name: str, cut: Occupant) -> str:
    if cut.moving_mph:
        return f"{RUNAWAY}cut {cut_name} struck another train, {name}"
    return f"Another train, {name}, struck cut {cut_name} at {other.moving_mph:.1f} mph"
