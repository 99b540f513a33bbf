"""The occasions on which a rule orders an abrupt act."""

from hil.examiner.order import order
from hil.examiner.trip import Trip

_RUN_OUT_S = 60.0  # by when the train brakes can have taken over from the independent


@order("PTC warns.", "power_off", "heavy_reduction")
def ptc_warning(trip: Trip, limit: float) -> object:
    """It asks for good handling too, so only what CSX 5504 and 5505 leave to conditions yields."""
    return trip.now.ptc_banner


@order("The dynamic brake has failed in use in the last {limit} s.", "heavy_reduction")
def dynamic_lost(trip: Trip, limit: float) -> object:
    return trip.since_s(trip.at_dynamic_loss) <= limit


@order("The dynamic brake has just failed.", "independent")
def dynamic_just_lost(trip: Trip, limit: float) -> object:
    return trip.since_s(trip.at_dynamic_loss) <= _RUN_OUT_S
