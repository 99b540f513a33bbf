"""Emergencies, penalties and the safety devices."""

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.trip import Trip


@check("Leave the handle in emergency until the train stops.", SERIOUS)
def emergency_handle_moved(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.before.automatic == "emergency" != now.automatic and now.moving:
        return f"Took the handle out of emergency at {now.speed_mph:.0f} mph"
    return None


@check("In any emergency, put the handle there and leave it until the stop.", SERIOUS, 5)
def emergency_not_followed(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.emergency and now.automatic != "emergency" and now.moving:
        return f"Had the handle in {now.automatic.replace('_', ' ')} during an emergency"
    return None


@check("Close the throttle as soon as you go to emergency.", lasting_s=10)
def emergency_in_power(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.automatic == "emergency" and now.throttle:
        return f"Left the throttle in notch {now.throttle}"
    return None


@check("If the rear falls to {limit} psi on a moving train, go to emergency.", SERIOUS, 10)
def rear_pressure_lost(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.eot_psi is not None and now.eot_psi <= limit and now.automatic != "emergency":
        if now.moving and trip.train.cars:
            return f"Did not go to emergency with the rear at {now.eot_psi:.0f} psi"
    return None


@check("When the air flow rises for no known cause, stop and look for the leak.", SERIOUS, 90)
def air_flow_ignored(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.flow_cfm > trip.usual_flow_cfm + limit and now.released and now.moving:
        return f"Ran on with the flow up from {trip.usual_flow_cfm:.0f} to {now.flow_cfm:.0f} CFM"
    return None


@check("After a penalty, stay in suppression until it has reset.")
def penalty_reset_hurried(trip: Trip, limit: float) -> Breach:
    if trip.just_released and trip.now.penalty and trip.before.penalty:
        return "Went to release before the penalty had reset"
    return None


@check("Cut out a safety device only if it has failed, and with permission.", SERIOUS)
def overspeed_control_cut_out(trip: Trip, limit: float) -> Breach:
    if "overspeed" in trip.now.cut_out and trip.at_motion:
        return "Ran with the overspeed control cut out"
    return None


@check("Answer the alerter in time.", SERIOUS)
def alerter_unanswered(trip: Trip, limit: float) -> Breach:
    penalty = trip.event("penalty", "Penalty brake: alerter")
    return None if penalty and penalty.text.endswith("silent") else penalty


@check("Slow down as soon as the overspeed warning sounds.", SERIOUS)
def overspeed_unheeded(trip: Trip, limit: float) -> Breach:
    return trip.event("penalty", "Penalty brake: overspeed")


@check("Acknowledge the cab signal in time.", SERIOUS)
def cab_signal_unanswered(trip: Trip, limit: float) -> Breach:
    return trip.event("penalty", "Penalty brake: cab signal")
