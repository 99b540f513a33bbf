"""How many units may shove, and how hard (CP 8.0)."""

from hil.examiner.check import SERIOUS, Breach, Cited, check
from hil.examiner.trip import Trip
from hil.files.consists.equipment import LocomotiveKind
from hil.rulebook.shoving import groups_of_units, most_shoving_klb

_HEAVY_REDUCTION_PSI = 15.0  # ours


def _shoving_cars(trip: Trip) -> bool:
    now = trip.now
    if not now.pulling or now.isolated or not trip.train.cars:
        return False
    return now.reverser == "reverse" or trip.cars_on_the_nose


def _in_a_curve_or_turnout(trip: Trip) -> bool:
    """Any part of the train."""
    now = trip.now
    low_mp, high_mp = sorted((now.head_mp, now.rear_mp))
    curves = (each for each in trip.scenario.territory.curve if each.degrees)
    return any(each.from_mp <= high_mp and each.to_mp >= low_mp for each in curves) or any(
        now.track in (each.track, each.normal, each.reverse)
        for each in trip.line.switches.listed(low_mp, high_mp)
    )


@check("Shove with no more than {limit} working locomotives, or 2 AC with a remote.", SERIOUS)
def too_many_units_shoving(trip: Trip, limit: float) -> Breach:
    if not _shoving_cars(trip):
        return None
    train = trip.train
    if (units := max(map(len, groups_of_units(train.consist)))) > limit:
        return f"Shoved with {units} locomotives on the line"
    units = sum(each.working for each in train.head_end)
    if units > 2 and train.consist.vehicles[-1].role == "remote" and not train.has_dc_units:
        return Cited("CP 8.4", f"Shoved with {units} locomotives on the line")
    return None


@check(
    "Above {limit} mph, shove no harder than the table allows for the units and the track, unless "
    "less would not keep the cars moving.",
    SERIOUS,
    10,
)
def shoved_with_too_much_effort(trip: Trip, limit: float) -> Breach:
    now, train = trip.now, trip.train
    if now.speed_mph < limit or not _shoving_cars(trip):
        return None
    if train.consist.vehicles[-1].role == "remote" and now.throttle >= 5:
        if now.reduction_psi >= _HEAVY_REDUCTION_PSI:
            return Cited("CP 8.4", f"Shoved in notch {now.throttle} against a heavy reduction")
    lead, *others = groups_of_units(train.consist)[0]
    assert isinstance(lead.spec, LocomotiveKind)
    klb = abs(now.effort_klb) * lead.spec.hp / train.all_horsepower
    most_klb = most_shoving_klb(lead, 1 + len(others), _in_a_curve_or_turnout(trip))
    gaining = now.speed_mph > trip.ago(5).speed_mph + 0.1
    if klb > most_klb and (gaining or now.independent):  # so less would have kept it moving
        return f"Shoved with {klb:.0f} klb on the lead unit, over its {most_klb:.0f}"
    return None
