"""Handling cars in switching (CSX 5557), and the road rules that give way to it."""

import re

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.order import order
from hil.examiner.sample import Sample
from hil.examiner.switching_memory import room_ft
from hil.examiner.trip import BLOW_LASTS_S, Trip
from hil.railroad.collisions import COUPLED

# All ours.
_NEAR_A_JOINT_FT = 500.0
_SWITCHING_MPH = 10.0
_BRAKE_KLB_PER_TON = 0.3  # the most that a locomotive's own brakes give: 15% of its weight
_FULL = 0.9  # of the independent's travel
_TRIED_S = 15.0  # for the cylinders to fill, and the slack to come in
_UNCHARGED_PSI, _APPLIED_PSI, _HEAVY_PSI = 40.0, 5.0, 20.0


def _closing_on_a_joint(trip: Trip) -> bool:
    now, was = trip.now, trip.before
    feet, was_ft = trip.switching.to_a_joint_ft(now), trip.switching.to_a_joint_ft(was)
    return feet is not None and was_ft is not None and feet < min(was_ft, _NEAR_A_JOINT_FT)


def _switching_move(trip: Trip, most_mph: float = _SWITCHING_MPH) -> bool:
    """A long run, as in doubling a hill, is road work whoever directs it."""
    now, stand = trip.now, trip.at_stand
    if now.speed_mph > most_mph:
        return False
    count = trip.directions.direction
    if (count and count.cars is not None and count.cars <= 10) or _closing_on_a_joint(trip):
        return True
    near = not now.moving or stand is None or now.head_ft - stand.head_ft <= room_ft(now)
    return near and (trip.switching.handling_cars or trip.directions.counted)


@check("Couple at no more than {limit} mph.", SERIOUS)
def coupled_too_hard(trip: Trip, limit: float) -> Breach:
    """A cut that rolls into the train is not the engineer's coupling."""
    coupling, before = trip.event(COUPLED), trip.before
    if not coupling or not (said := re.search(r"at ([\d.]+) mph", coupling.text)):
        return None
    mph = float(said[1])
    hard = mph > limit or (mph == limit and trip.event("coupling_damage"))  # the words round it
    return coupling if hard and max(before.speed_mph, before.rear_speed_mph) > mph / 2 else None


@check(
    "Starting or stopping a switching move, adjust the slack gradually: no blow of {limit} klb.",
    marks_down="slack",
)
def slack_snatched(trip: Trip, limit: float) -> Breach:
    """A blow is what a coupler takes beyond the steady pull or hold of the locomotives."""
    now = trip.now
    klb = max(now.max_draft_klb, now.max_buff_klb)
    hanging = not (now.speed_mph or now.rear_speed_mph or now.pulling)  # by their weight on a grade
    if klb <= limit or now.forced or hanging or not _switching_move(trip):
        return None
    if trip.just_coupled or trip.since_s(trip.last.get("coupling_damage")) <= BLOW_LASTS_S:
        return None  # that is judged by its speed
    if (call := trip.directions.latest) and call.name == "release" and not now.pulling:
        return None  # no move: the cars settle against the hand brakes that are being tested
    if klb > max(_steady_klb(trip, trip.ago(seconds)) for seconds in range(4)) + limit:
        return f"The slack ran {'out' if klb == now.max_draft_klb else 'in'} at {klb:.0f} klb"
    return None


def _steady_klb(trip: Trip, then: Sample) -> float:
    tons = sum(each.tons for each in trip.train.head_end)
    brake_klb = (
        then.bc_psi / trip.scenario.rules.onboard.independent_psi * tons * _BRAKE_KLB_PER_TON
    )
    effort_klb = abs(then.effort_klb)
    return max(effort_klb, brake_klb) if then.pulling else effort_klb + brake_klb


@check(
    "If the locomotive brakes will not control the cars, first cut the air in on enough of them.",
    SERIOUS,
    3,
)
def switched_without_enough_air(trip: Trip, limit: float) -> Breach:
    """It shows when the full independent takes less than `limit` mph off in 10 s."""
    now = trip.now
    if now.independent < _FULL or now.speed_mph < 1 or not trip.switching.at_makeup:
        return None
    lately = [trip.ago(seconds) for seconds in range(round(_TRIED_S) + 1)]
    if any(each.independent < _FULL or each.pulling or not each.moving for each in lately):
        return None
    called_on = all(each.reduction_psi >= _HEAVY_PSI for each in lately)
    no_air = now.car_bc_rear_psi < _APPLIED_PSI and (
        called_on or (now.released and now.aux_rear_psi < _UNCHARGED_PSI)
    )
    if no_air and trip.train.cars and trip.ago(10).speed_mph - now.speed_mph < limit:
        cars = len(trip.train.cars)
        return f"Could not slow {cars} cars from {now.speed_mph:.0f} mph, with no air at the rear"
    return None


@order(
    "Cars are being switched, or a joint is near, at {limit} mph or less.",
    *("power_off", "heavy_reduction", "standing_release", "early_start", "short_stop"),
    "rear_without_air",
)
def switching_move(trip: Trip, limit: float) -> object:
    return _switching_move(trip, limit)


@order(
    "No more than {limit} cars are being switched, and their brakes release together.",
    *("running_release", "slow_release", "recharge_on_the_independent"),
)
def switching_a_short_cut(trip: Trip, limit: float) -> object:
    return len(trip.train.cars) <= limit and _switching_move(trip)


@order(
    "The train is being made up, and has not left the place.", "standing_released", "not_made_up"
)
def making_up(trip: Trip, limit: float) -> object:
    """Its brakes must be released to charge, and it is held to a train's rules when it leaves."""
    switching = trip.switching
    if switching.began and switching.at_makeup and switching.at_makeup.t_s >= switching.began.t_s:
        return True
    return switching.handling_cars or trip.directions.counted


@order("The conductor has called for a release, for the slack, or to stretch.", "independent_off")
def conductor_wants_it_free(trip: Trip, limit: float) -> object:
    return trip.directions.latest and trip.directions.latest.name in ("release", "slack", "stretch")


@order("A coupling has just been made at a proper speed.", "jolt")
def joint_made(trip: Trip, limit: float) -> object:
    return trip.just_coupled


@order("The conductor is on the point of a shove.", "uncalled_signal")
def shove_protected(trip: Trip, limit: float) -> object:
    """Its signals are the conductor's to read. The engineer must still stop as directed."""
    if trip.directions.counted or trip.switching.handling_cars:
        return trip.now.moving and trip.train.cars and trip.shoving != trip.cars_on_the_nose
    return False
