"""Making a joint: protecting whoever goes between, stretching it, and cutting the air in."""

from hil.examiner.check import GRAVE, SERIOUS, Breach, Cited, check
from hil.examiner.ground.joints import WITHIN_PSI
from hil.examiner.ground.three_step import lacking
from hil.examiner.order import order
from hil.examiner.trip import Trip
from hil.files.consists.consist import Consist
from hil.files.consists.switched import THE_TRAIN
from onboard.units import FT_PER_MILE

# What the physics gives for a full independent at rest, of the locomotives' weight.
INDEPENDENT_HOLDS = 0.112
_NEAR_MILES = 1.0  # ours


@check("While anyone is between the equipment: independent full, idle, reverser centred.", GRAVE)
def no_three_step(trip: Trip, limit: float) -> Breach:
    ground = trip.ground
    if unprotected := ground.three_step.unprotected:
        act, faults = unprotected
        rule = "CSX 5354" if act.text.startswith("Closed") else "CSX 5353"
        return Cited(rule, f"{act.text} with {faults}")
    if ground.three_step.between and (faults := lacking(trip.now)):
        rule = "CSX 5353" if ground.joints.held_for_the_air else "CSX 5354"
        return Cited(rule, f"Had {faults} before the conductor was in the clear")
    return None


@check("Stretch a coupling, to be sure that it has locked, before its air is cut in.")
def joint_not_stretched(trip: Trip, limit: float) -> Breach:
    """The conductor sees to it himself, and at the joint, where it shows best."""
    joint = trip.ground.joints.cut_in
    if joint and not joint.stretched and not trip.switching.by_job:
        return "Had the air cut in at a joint that was not stretched"
    return None


def _reduction_psi(trip: Trip) -> float:
    """The step that opens the cock may also release."""
    return max(trip.before.reduction_psi, trip.now.reduction_psi)


@check("On coupling cars to a train, make a full service reduction before the cock opens.", SERIOUS)
def cut_in_without_full_service(trip: Trip, limit: float) -> Breach:
    joint, vehicles = trip.ground.joints.cut_in, trip.ground.vehicles
    if joint and vehicles.cars_among(joint.made.ours) and vehicles.cars_among(joint.made.others):
        if (psi := _reduction_psi(trip)) < trip.full_service_psi - WITHIN_PSI:
            return f"Had the air cut in with a reduction of {psi:.0f} psi"
    return None


@check(
    "On joining two portions, reduce {limit} psi before the cock opens, unless the engine holds.",
    SERIOUS,
)
def portions_joined_unheld(trip: Trip, limit: float) -> Breach:
    if trip.ground.joints.cut_in and (psi := _reduction_psi(trip)) < limit - WITHIN_PSI:
        consist, percent = trip.train.consist, abs(trip.grade_percent)
        braked_tons = sum(e.tons for e in consist.vehicles if e.working and not e.cut_out)
        if consist.tons * percent / 100 > INDEPENDENT_HOLDS * braked_tons:
            where = f"with {consist.tons:,.0f} tons on {percent:.1f}%"
            return f"Had the air cut in with a reduction of {psi:.0f} psi, {where}"
    return None


@order("Two portions are being joined, on a reduction of {limit} psi.", "over_reduction")
def joining_two_portions(trip: Trip, limit: float) -> object:
    return trip.ground.joints.held_for_the_air and trip.now.reduction_psi <= limit + 3


def _is_a_train(cut: Consist) -> bool:
    return bool(cut.cars and (cut.vehicles[0].role or cut.vehicles[-1].role))


@check("Charge another train from its rear, or add cars there, at {limit} psi below its standard.")
def other_train_overcharged(trip: Trip, limit: float) -> Breach:
    """Only on leaving it is it known to be another's train, and not cars that are picked up."""
    ground = trip.ground
    if not (cut := ground.cuts.parted) or not cut.vehicles[-1].role:
        return None
    name = cut.origins[-1][0]
    if name == THE_TRAIN or not _is_a_train(other := trip.scenario.cuts[name]):
        return None
    added = any(each != name for each, _ in cut.origins)
    whole = set(ground.vehicles.of(name)) <= set(cut.origins)
    if whole and (psi := ground.charged_psi.get(name, 0.0)) > other.standard_psi - limit:
        done = f"Charged {name} from its rear with the regulating valve at {psi:g} psi"
        return Cited("CSX 5005 C" if added else "CSX 5005 B", done)
    return None


@order("The pipe is set {limit} psi low, to charge another train near by.", "pipe_pressure")
def charging_another_train(trip: Trip, limit: float) -> object:
    now, scenario = trip.now, trip.scenario
    for cut in scenario.file.cut if now.regulating_psi < trip.train.consist.standard_psi else ():
        other = scenario.cuts[cut.id]
        beyond_miles = now.head_mp - cut.milepost
        near = -_NEAR_MILES < beyond_miles < other.length_ft / FT_PER_MILE + _NEAR_MILES
        if near and now.regulating_psi == other.standard_psi - limit and _is_a_train(other):
            return True
    return False
