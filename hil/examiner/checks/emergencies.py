"""Emergencies, penalties and the safety devices."""

from hil.examiner.check import SERIOUS, Breach, Cited, check
from hil.examiner.dangers import in_danger
from hil.examiner.handling import GAUGE_PSI, SPLIT_S
from hil.examiner.order import order
from hil.examiner.trip import Trip

_BEGUN_TO_STOP_S = 120.0  # ours: a stretched stop of a heavy train keeps some power on for a while

_IMPROPER_SETTING_MPH = 10.0  # BNSF 104.13
_WALKING_MPH = 4.0
_MINIMUM_PSI = 6.0  # CSX 5505 C


@order(
    "The train is in emergency.",
    *("power_off", "heavy_reduction", "dynamic_off", "independent", "slack"),
)
def in_emergency(trip: Trip, limit: float) -> object:
    return trip.emergency.before and trip.now.moving


@order("The overspeed control warns.", "power_off", "heavy_reduction")
def overspeed_warning(trip: Trip, limit: float) -> object:
    return trip.since_s(trip.last.get("overspeed")) <= limit


@order("A penalty has to be reset.", "power_off", "heavy_reduction")
def in_penalty(trip: Trip, limit: float) -> object:
    return trip.now.penalty


@order(
    "The brakes apply for no known cause: keep the slack stretched, and add air as it slows.",
    "power_braking",
    "early_reduction",
)
def unknown_application(trip: Trip, limit: float) -> object:
    return trip.pipe.at_sign


@check(
    "When the brakes apply for no known cause, make a minimum reduction, then add 2 or 3 psi.",
    marks_down="heavy_reduction",
)
def unknown_application_overbraked(trip: Trip, limit: float) -> Breach:
    """Later steps are held to CSX 5505 C, as in any application."""
    now, earlier = trip.now, trip.ago(4)
    if trip.pipe.at_sign and 0 < trip.applied_for_s <= SPLIT_S and trip.handling_freight:
        if now.reduction_psi > max(earlier.reduction_psi, _MINIMUM_PSI) + limit + GAUGE_PSI:
            return f"Added more than {limit:g} psi at once"
    return None


@check("Keep the emergency brake for a stop that must be as short as possible.", SERIOUS)
def emergency_for_a_service_stop(trip: Trip, limit: float) -> Breach:
    """CSX leaves the need to the engineer, so this marks only a stop whose occasion is known."""
    now, due, lesson = trip.now, trip.detectors.stop_due, trip.scenario.file.lesson
    if now.speed_mph <= limit or not trip.event("emergency", "Emergency brake from the handle"):
        return None
    if due and trip.since_s(trip.last.get("radio")) >= trip.since_s(due):
        if not (trip.before.ptc_banner or trip.pipe.at_sign or now.speed_mph > trip.limit_mph):
            return Cited("CSX 4304", "Went to emergency for a detector")
    if lesson and not any("5653" in rule for rule in lesson.teaches) and not in_danger(trip):
        return f"Went to emergency at {now.speed_mph:.0f} mph with nothing to call for it"
    return None


@check("In any emergency, also throw the end-of-train switch: within {limit} s.", SERIOUS)
def rear_switch_not_thrown(trip: Trip, limit: float) -> Breach:
    emergency = trip.emergency
    began = emergency.before
    if began and began.speed_mph > _WALKING_MPH and not emergency.rear_switch_thrown:
        armed = began.eot_status not in (None, "disarmed", "arm_now")
        if armed and trip.train.cars and not emergency.by_ptc and trip.since_s(began) > limit:
            return "Left the end-of-train emergency switch alone"
    return None


@check("In an emergency from the train, bail off until the stop.", lasting_s=12, settles=True)
def emergency_not_bailed_off(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if trip.emergency.undesired and now.moving and trip.train.freight and not now.bail:
        if now.bc_psi > limit and not now.independent:
            return f"Let the locomotive's cylinders stand at {now.bc_psi:.0f} psi"
    return None


@check("In an emergency from the train, keep the dynamic brake where it was.", lasting_s=3)
def dynamic_dropped_in_emergency(trip: Trip, limit: float) -> Breach:
    began, now = trip.emergency.before, trip.now
    if began and trip.emergency.undesired and began.dynamic and not now.dynamic:
        if now.speed_mph > limit and now.dynamic_axles:
            return f"Shut the dynamic brake off at {now.speed_mph:.0f} mph"
    return None


@check("If {limit} psi will not hold the speed limit downhill, go to emergency.", SERIOUS, 20)
def descent_out_of_control(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.speed_mph > trip.limit_mph + 1 and not now.emergency and trip.train.cars:
        earlier = trip.ago(15)  # time enough for that much air to take hold
        if min(now.reduction_psi, earlier.reduction_psi) >= limit - 0.3 and trip.grade_percent < 0:
            if now.speed_mph >= trip.ago(5).speed_mph:
                return f"Stayed out of emergency at {now.speed_mph:.0f} mph, and not slowing"
    return None


@check("If the dynamic brake fails in use, apply the independent: within {limit} s.")
def dynamic_loss_unanswered(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if limit <= trip.since_s(trip.at_dynamic_loss) < limit + 1 and trip.handling_freight:
        before = trip.ago(limit + 1.5)
        if before.dynamic and now.dynamic_axles < before.dynamic_axles / 2:
            if not any(trip.ago(each_s).independent for each_s in range(round(limit) + 1)):
                return "Let the slack run out with the independent released"
    return None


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


@check(
    "If the rear falls to {limit} psi on a moving train, go to emergency.",
    SERIOUS,
    10,
    settles=True,
    marks_down="rear_without_air",
)
def rear_pressure_lost(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.eot_psi is not None and now.eot_psi <= limit and now.automatic != "emergency":
        if now.moving and trip.train.cars and not now.emergency:  # if it is, CSX 5653 C governs
            return f"Did not go to emergency with the rear at {now.eot_psi:.0f} psi"
    return None


@check(
    "When the air flow rises for no known cause, stop and look for the leak.",
    SERIOUS,
    90,
    settles=True,
)
def air_flow_ignored(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.flow_cfm > trip.usual_flow_cfm + limit and now.released and now.moving:
        return f"Ran on with the flow up from {trip.usual_flow_cfm:.0f} to {now.flow_cfm:.0f} CFM"
    if (sign := trip.pipe.at_plain_sign) and trip.since_s(sign) > _BEGUN_TO_STOP_S and now.moving:
        if now.throttle and not now.forced:
            return "Dragged on in power, with brakes applying from an unknown cause"
    return None


@check("After a penalty, stay in suppression until it has reset.")
def penalty_reset_hurried(trip: Trip, limit: float) -> Breach:
    if trip.just_released and trip.now.penalty and trip.before.penalty:
        return "Went to release before the penalty had reset"
    return None


@check("Cut out a safety device only if it has failed, and with permission.", SERIOUS)
def overspeed_control_cut_out(trip: Trip, limit: float) -> Breach:
    if "overspeed" in trip.now.cut_out and trip.at_motion:
        set_mph = trip.scenario.file.start.overspeed_mph
        allowed_mph = min(trip.limit_mph, trip.train.most_mph)
        improper = set_mph is not None and set_mph <= allowed_mph - _IMPROPER_SETTING_MPH
        if not improper and not trip.permissions.given("overspeed") and trip.now.moving:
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
