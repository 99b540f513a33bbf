"""Handling through a temporary speed restriction."""

from hil.examiner.check import Breach, check
from hil.examiner.trip import Trip

_LEVEL_PERCENT = 0.3  # ours


@check("Release the train brakes before a slow order of {limit} mph or more, not after.")
def air_on_into_a_slow_order(trip: Trip, limit: float) -> Breach:
    """It is the release that shows that the brakes were not on for a stop."""
    entry, applied = trip.handling.at_slow_order, trip.at_application
    if entry and applied and trip.just_released and trip.handling_freight:
        possible = (entry.slow_order_mph or 0) >= limit and trip.grade_percent > -_LEVEL_PERCENT
        if applied.t_s < entry.t_s and possible:
            return f"Entered the slow order with a {entry.reduction_psi:.0f} psi reduction"
    return None


@check("Within a slow order, gain speed in notch {limit} or less.", lasting_s=20)
def power_in_a_slow_order(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.slow_order_mph and now.throttle > limit and trip.handling_freight:
        if now.speed_mph > trip.ago(10).speed_mph + 0.5 and trip.grade_percent < _LEVEL_PERCENT:
            return f"Gained speed in notch {now.throttle} in a slow order"
    return None


@check(
    "Within a slow order, keep the locomotives' cylinders below {limit} psi.",
    lasting_s=5,
    settles=True,
)
def independent_in_a_slow_order(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.slow_order_mph and now.independent and now.bc_psi >= limit and now.speed_mph > 5:
        if trip.handling_freight:
            return f"Braked the locomotives at {now.bc_psi:.0f} psi in a slow order"
    return None
