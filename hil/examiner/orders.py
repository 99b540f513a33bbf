"""The occasions on which a rule orders an abrupt act."""

from hil.examiner.order import order
from hil.examiner.trip import Trip

_RUN_OUT_S = 60.0  # by when the train brakes can have taken over from the independent


@order("PTC warns.", "power_off", "heavy_reduction", "dynamic_on")
def ptc_warning(trip: Trip, limit: float) -> object:
    return trip.now.ptc_banner


@order("The dynamic brake fails in use.", "heavy_reduction", "dynamic_off")
def dynamic_lost(trip: Trip, limit: float) -> object:
    return trip.at_dynamic_loss


@order("The dynamic brake has just failed.", "independent")
def dynamic_just_lost(trip: Trip, limit: float) -> object:
    return trip.since_s(trip.at_dynamic_loss) <= _RUN_OUT_S
