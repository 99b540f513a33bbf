"""The size and spacing of service reductions, and the bail that goes with them, as CP has them."""

from math import inf

from hil.examiner.check import SERIOUS, Breach, Cited, check
from hil.examiner.handling import GAUGE_PSI
from hil.examiner.order import order
from hil.examiner.trip import Trip

_BLIND_PSI = 5.0  # CP 3.2 D
_HEAVIEST_FIRST_PSI = 10.0  # ours
_LEAST_PSI, _QUIET_S = 10.0, 20.0  # CP 5.0 C


def _steady(trip: Trip, from_s: float, to_s: float = 0) -> bool:
    return abs(trip.ago(from_s).er_psi - trip.ago(to_s).er_psi) < GAUGE_PSI


@check(
    "Until the train has recharged, go {limit} psi below the rear pressure.",
    SERIOUS,
    5,
    settles=True,
)
def reapplied_short_of_the_rear(trip: Trip, limit: float) -> Breach:
    then, last, now = trip.at_application, trip.at_release, trip.now
    if not (then and last and 0 < trip.applied_for_s < 30 and trip.handling_freight):
        return None
    if then.eot_psi is None:
        most_psi = now.regulating_psi - last.reduction_psi - _BLIND_PSI
        done = f"Reapplied with {now.reduction_psi:.0f} psi, after {last.reduction_psi:.0f}"
    else:  # the kindest of the rule's methods, and of the gauge's steps
        gradient_psi = max(0.0, now.regulating_psi - trip.charged_psi)
        most_psi = max(then.bp_rear_psi, then.eot_psi) + gradient_psi - limit
        done = f"Reduced to {now.er_psi:.0f} psi with the rear at {then.bp_rear_psi:.0f}"
    most_psi = max(most_psi, now.regulating_psi - trip.full_service_psi)
    light = now.er_psi > most_psi + GAUGE_PSI
    return done if light and trip.applied_uncharged and _steady(trip, 2) else None


@order("The brakes are applied before the train has recharged.", "heavy_reduction")
def false_gradient(trip: Trip, limit: float) -> object:
    return 0 < trip.applied_for_s < 20 and trip.applied_uncharged


@check("Split a reduction: a light one, and {limit} s before more.", marks_down="heavy_reduction")
def reduction_not_split(trip: Trip, limit: float) -> Breach:
    now, seconds = trip.now, trip.applied_for_s
    if not (0 < seconds < limit - 5 and now.speed_mph > 10 and trip.handling_freight):
        return None
    paused = seconds > 9 and _steady(trip, 7, 3) and trip.ago(3).er_psi - now.er_psi > 1.5
    # Judged as it is made, since an order that called for it may soon have lapsed.
    if paused or now.reduction_psi > _HEAVIEST_FIRST_PSI + GAUGE_PSI >= trip.before.reduction_psi:
        if not trip.ago(10).forced:
            return f"Went to {now.reduction_psi:.0f} psi {seconds:.0f} s into an application"
    return None


@check(
    "Having stopped with the air, bring the reduction to {limit} psi.",
    lasting_s=90,
    settles=True,
    marks_down="standing_released",
)
def stop_not_deepened(trip: Trip, limit: float) -> Breach:
    if trip.route.stopped_by_air and trip.train.freight and not trip.now.released:
        if max(trip.most_standing_psi, trip.now.reduction_psi) < limit - GAUGE_PSI:
            return f"Stood with a reduction of {trip.now.reduction_psi:.0f} psi"
    return None


@check(
    "Release at a stand from 10 psi, or {limit} after a stop, and 20 s after the exhaust.",
    marks_down="standing_release",
)
def standing_release_too_light(trip: Trip, limit: float) -> Breach:
    before = trip.before
    if not (trip.just_released and trip.train.freight) or before.moving or before.er_psi < 1:
        return None
    done = f"Released at a stand from {before.reduction_psi:.0f} psi"
    if trip.route.stopped_by_air and before.reduction_psi < limit - GAUGE_PSI:
        return Cited("CP 5.0 D", done)
    if before.reduction_psi < _LEAST_PSI - GAUGE_PSI:
        return done
    quiet_s = trip.since_s(trip.at_exhaust)
    return f"Released {quiet_s:.0f} s after the exhaust" if quiet_s < _QUIET_S else None


@check("Carry the train's standard pressure, and never more.")
def pipe_overcharged(trip: Trip, limit: float) -> Breach:
    psi, standard_psi = trip.now.regulating_psi, trip.train.consist.standard_psi
    if psi > standard_psi and trip.train.cars and trip.now.bp_psi > standard_psi + limit:
        return f"Charged the train towards {psi:g} psi, over its {standard_psi:g}"
    return None


@check("Make no reduction with the regulating valve, even at a stand.", marks_down="valve_setting")
def reduced_with_the_regulating_valve(trip: Trip, limit: float) -> Breach:
    now, train = trip.now, trip.train
    if now.regulating_psi < min(trip.before.regulating_psi, train.consist.standard_psi):
        if train.cars and now.cut_out_valve != "out" and not now.moving:
            return f"Drew the pipe down to {now.regulating_psi:g} psi with the regulating valve"
    return None


@check("Hold the bail down {limit} s for each locomotive.")
def bail_too_short(trip: Trip, limit: float) -> Breach:
    """Half of the time passes, since the engineer counts it and a key's press is of one length."""
    held_s, units = trip.pipe.bailed_s, len(trip.train.head_end)
    if 0 < held_s < min(limit * units / 2, 9) and trip.since_s(trip.pipe.at_bail) > 10:
        if 0 < trip.applied_for_s < inf and trip.handling_freight:
            return f"Bailed off {units} locomotives for {held_s:g} s"
    return None


@check("Bail off by hand with the dynamic brake too: its interlock may fail.", lasting_s=20)
def interlock_trusted(trip: Trip, limit: float) -> Breach:
    now = trip.now
    if now.dynamic and 0 < trip.applied_for_s < inf and not trip.pipe.bailed_s:
        if now.speed_mph > limit and trip.handling_freight:
            return "Used the air and the dynamic brake together without bailing off"
    return None


@check(
    "With {limit} locomotives or more, use the automatic brake, not the independent.",
    lasting_s=5,
    marks_down="independent",
)
def independent_on_a_long_consist(trip: Trip, limit: float) -> Breach:
    now, units = trip.now, len(trip.train.head_end)
    if units >= limit and now.independent and now.speed_mph > 3 and not now.forced:
        return f"Braked {units} locomotives with the independent at {now.speed_mph:.0f} mph"
    return None


@check(
    "With passengers, make a first reduction of at least {limit} psi.", lasting_s=15, settles=True
)
def passenger_reduction_too_light(trip: Trip, limit: float) -> Breach:
    """It is for the approach to a stop: a light last application is right (CP 16.5)."""
    now, seconds = trip.now, trip.applied_for_s
    if 0 < seconds < 20 and not trip.train.freight and trip.train.cars and now.speed_mph > 15:
        deepest_psi = max(trip.ago(each).reduction_psi for each in range(int(seconds) + 1))
        if deepest_psi < limit - GAUGE_PSI and not now.forced:
            return f"Began with a reduction of {deepest_psi:.0f} psi"
    return None


@check("Graduate off no further once the pipe is within {limit} psi of its standard.")
def graduated_too_far(trip: Trip, limit: float) -> Breach:
    now, was = trip.now, trip.ago(3)
    if now.cut_out_valve == "passenger" and now.moving and not (now.released or was.released):
        if was.reduction_psi < limit - GAUGE_PSI and now.er_psi > was.er_psi + 1:
            if _steady(trip, 5, 3):
                return f"Graduated off from a reduction of {was.reduction_psi:.0f} psi"
    return None
