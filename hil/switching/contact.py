"""The facing ends of two trains, of which `lower` is at the lower milepost."""

from hil.train.motion import HALF_SLACK_M
from hil.train.train import Train
from onboard.units import M_PER_MILE


def end_of(train: Train, sign: int) -> int:
    """The vehicle at its upper end, or with -1 at its lower."""
    return 0 if sign == train.facing else len(train.air) - 1


def gap_m(lower: Train, upper: Train) -> float:
    low_mp = lower.head_mp if lower.facing > 0 else lower.rear_mp
    return ((upper.rear_mp if upper.facing > 0 else upper.head_mp) - low_mp) * M_PER_MILE


def closing_mph(lower: Train, upper: Train) -> float:
    return rising_mph(lower, 1) - rising_mph(upper, -1)


def rising_mph(train: Train, sign: int) -> float:
    """Of its upper end, or with -1 its lower, toward higher mileposts."""
    gauges = train.gauges
    return train.facing * (gauges.rear_mph if end_of(train, sign) else gauges.speed_mph)


def take_up_gap(lower: Train, upper: Train, moved: Train) -> None:
    """Contact is seen up to a cycle late. Undo that, or the draft gear would start out crushed."""
    moved.origin_mp += gap_m(lower, upper) / M_PER_MILE * (1 if moved is lower else -1)


def lean(lower: Train, upper: Train) -> bool:
    """Open knuckles push but cannot pull. Returns whether they are pushing."""
    into_m = -gap_m(lower, upper) - HALF_SLACK_M
    if into_m <= 1e-4:
        return False
    low, up = lower.bodies[end_of(lower, 1)], upper.bodies[end_of(upper, -1)]
    closing_mps = max(0.0, lower.facing * low.speed_mps - upper.facing * up.speed_mps)
    for train, body, sign in (lower, low, -1), (upper, up, 1):
        share = sign * train.facing * body.per_kg / (low.per_kg + up.per_kg)
        body.travel_m += share * into_m
        body.speed_mps += share * closing_mps
    return True
