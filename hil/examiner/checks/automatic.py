"""Applying the automatic brake, and setting it up."""

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.handling import GAUGE_PSI, SPLIT_S
from hil.examiner.order import order
from hil.examiner.trip import Trip

_FINAL_MPH = 4.0  # ours


def _at_leisure(trip: Trip) -> bool:
    return trip.handling_freight and not trip.ago(10).forced


@check(
    "Make a first reduction of 6 to {limit} psi, and wait 20 s before the next.",
    marks_down="early_reduction",
)
def first_reduction_too_heavy(trip: Trip, limit: float) -> Breach:
    psi, seconds = trip.now.reduction_psi, trip.applied_for_s
    # Judged as it is made, since an order that called for it may soon have lapsed.
    went_past = psi > limit + GAUGE_PSI >= trip.before.reduction_psi
    if went_past and 0 < seconds < SPLIT_S and _at_leisure(trip):
        if trip.at_application and trip.at_application.moving and not trip.applied_uncharged:
            return f"Went past {limit:g} psi {seconds:.0f} s into an application"
    return None


@check(
    "Make a first reduction of at least {limit} psi, or some brakes may release.",
    lasting_s=10,
    settles=True,
)
def first_reduction_too_light(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if not now.released and now.reduction_psi < limit - GAUGE_PSI and trip.handling_freight:
        return f"Made a reduction of only {now.reduction_psi:.0f} psi"
    return None


@check("Add to a reduction 2 or 3 psi at a time.", marks_down="heavy_reduction")
def further_reduction_too_heavy(trip: Trip, limit: float) -> Breach:
    if trip.applied_for_s > SPLIT_S and _at_leisure(trip):
        if trip.ago(4).er_psi - trip.now.er_psi > limit + GAUGE_PSI:
            return f"Added more than {limit:g} psi at once"
    return None


@check(
    "Until the train has recharged, go {limit} psi beyond the last reduction.",
    SERIOUS,
    5,
    settles=True,
)
def reapplied_too_lightly(trip: Trip, limit: float) -> Breach:
    if 0 < trip.applied_for_s < 30 and trip.at_release and trip.applied_uncharged:
        psi, last_psi = trip.now.reduction_psi, trip.at_release.reduction_psi
        steady = trip.ago(2).er_psi - trip.now.er_psi < GAUGE_PSI
        # After a stop, the last reduction was made to release the brakes and not to hold them.
        if steady and trip.at_release.moving and trip.handling_freight:
            if psi < min(last_psi + limit, trip.full_service_psi) - GAUGE_PSI:
                return f"Reapplied with {psi:.0f} psi, after {last_psi:.0f}, before a recharge"
    return None


@check("Go no further than suppression: more gives no braking, and wastes air.", lasting_s=2)
def beyond_full_service(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.moving and not now.released and not now.forced and trip.train.cars:
        if now.automatic == "handle_off":
            return "Put the handle beyond suppression"
        if now.reduction_psi > trip.full_service_psi + 3:
            return "Reduced the brake pipe below equalization"
    return None


@check("Adjust the regulating valve only at a stand.", SERIOUS)
def regulating_valve_moved(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.regulating_psi != trip.before.regulating_psi and now.moving:
        return f"Set the regulating valve to {now.regulating_psi:g} psi while moving"
    return None


@check("Keep the brake valve cut in while moving.", SERIOUS)
def brake_valve_cut_out_in_motion(trip: Trip, limit: float) -> Breach:
    if trip.now.cut_out_valve == "out" and trip.now.moving:
        return "Moved with the brake valve cut out"
    return None


@check("Carry 90 psi on a freight train, and 110 on a passenger train.", marks_down="pipe_pressure")
def wrong_pipe_pressure(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.regulating_psi != trip.train.consist.standard_psi and trip.train.cars and trip.at_motion:
        return f"Ran with the regulating valve at {now.regulating_psi:g} psi"
    return None


@check("Use the passenger position only on a passenger train.", SERIOUS, marks_down="valve_setting")
def passenger_position_on_freight(trip: Trip, limit: float) -> Breach:
    if trip.now.cut_out_valve == "passenger" and trip.now.moving:
        if not trip.train.consist.passenger:
            return "Ran in freight service with the cut-out valve in PASS"
    return None


@check(
    "Stop if the main reservoir falls within {limit} psi of the regulating valve.",
    SERIOUS,
    60,
    settles=True,
)
def main_reservoir_low(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.mr_psi < now.regulating_psi + limit and now.moving and now.released:
        return f"Ran on with the main reservoir at {now.mr_psi:.0f} psi"
    return None


@order("A train is being stopped from {limit} mph or less.", "heavy_reduction")
def slow_stop(trip: Trip, limit: float) -> object:
    """In power the slack is stretched, and only the final reduction may be continuous."""
    now = trip.now
    return now.moving and now.speed_mph <= (_FINAL_MPH if now.throttle else limit)
