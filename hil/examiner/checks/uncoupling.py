"""Parting the train, and how what is left is secured."""

from hil.examiner.check import GRAVE, SERIOUS, Breach, Cited, check
from hil.examiner.ground.joints import WITHIN_PSI
from hil.examiner.trip import Trip
from onboard.brakes.automatic import full_service_psi

HELPER_LINK = "helper_link"  # in a consist's `equipment` column


@check("Stop the train to detach a helper, unless it has a helper link.", GRAVE)
def helper_detached_in_motion(trip: Trip, limit: float) -> Breach:
    cut, mph = trip.ground.cuts.parted, trip.now.speed_mph
    if cut and cut.helper and mph > limit and trip.event("uncoupled"):
        if not any(each.equipment == HELPER_LINK for each in cut.vehicles):
            return f"Detached the helper at {mph:.0f} mph"
    return None


@check("Make a full service reduction before you cut away from cars.", SERIOUS)
def cut_away_without_full_service(trip: Trip, limit: float) -> Breach:
    cut, then = trip.ground.cuts.parted, trip.ground.cut_off_at
    if cut and then and not cut.helper and any(each.role is None for each in cut.vehicles):
        if then.reduction_psi < full_service_psi(then.regulating_psi) - WITHIN_PSI:
            return f"Cut away from cars with a reduction of {then.reduction_psi:.0f} psi"
    return None


@check("Leave the angle cock open on cars that you cut away from.", GRAVE)
def air_bottled(trip: Trip, limit: float) -> Breach:
    for cut in trip.ground.cuts.left:
        if cut.told and cut.told.bottled and cut.told.cars and not cut.helper:
            return f"Left cut {cut.told.name} with its air bottled"
    return None


@check("Secure what you leave with enough hand brakes to hold it: air leaks away.", GRAVE)
def cut_left_unsecured(trip: Trip, limit: float) -> Breach:
    cuts = trip.ground.cuts
    for cut in *cuts.left, *cuts.let_go:
        if not (told := cut.told) or cut.helper:
            continue
        rule, percent = "CSX 5556 C" if told.cars else "CSX 5354", abs(cut.rising_percent)
        if not told.hand_brakes:
            return Cited(rule, f"Left cut {told.name} with no hand brake applied")
        if cut.would_roll:
            done = f"Left cut {told.name} on {percent:.1f}% with too few hand brakes"
            return Cited(rule, f"{done}: {told.hand_brakes}")
        if cut in cuts.let_go:
            return Cited(rule, f"Left cut {told.name} so that it ran away, and was wrecked")
    return None
