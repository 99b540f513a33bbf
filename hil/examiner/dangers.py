"""Whether anything could call for the shortest possible stop. Doubt counts for the engineer."""

from collections.abc import Iterator

from hil.examiner.trip import Trip
from hil.files.scenario.file import Step
from hil.rulebook.restrictions import heavy_train_mph
from onboard.units import FT_PER_MILE

_TOLD_WITHIN_S = 90.0
HEAVY_TONS_PER_BRAKE = 100.0  # CP job aid 4.1
# Ours, and generous: a service stop after this delay, at this rate.
_DELAY_S, _SLOWING_MPH_PER_S, _SPARE_FT = 20.0, 0.3, 300.0
_NEWS = (
    "earnest_call",
    "desk",
    "directive",
    "ptc_enforcement",
    "collision",
    "knuckle",
    "trouble",
    "switch_run_through",
)


def in_danger(trip: Trip) -> bool:
    now, lately = trip.now, trip.ago(15)
    told = any(trip.since_s(trip.last.get(kind)) < _TOLD_WITHIN_S for kind in _NEWS)
    warned = any(trip.ago(seconds).ptc_banner for seconds in range(15))
    rear_lost = lately.eot_psi is not None and min(lately.eot_psi, now.eot_psi or 0) <= 45
    air = rear_lost or trip.pipe.at_sign or rear_not_following(trip) or now.ground_job
    return bool(told or warned or air or _out_of_hand(trip) or _in_sight(trip) or _obstructed(trip))


def rear_not_following(trip: Trip) -> bool:
    """A reduction has had time to reach the rear, and has not."""
    then, now = trip.at_application, trip.now
    if then is None or now.released or trip.since_s(then) < 20:
        return False
    return then.er_psi - trip.ago(15).er_psi > 4 and now.bp_rear_psi > then.bp_rear_psi - 1


def _out_of_hand(trip: Trip) -> bool:
    now, was, most_mph = trip.now, trip.ago(10), trip.limit_mph
    if trip.falling_percent and trip.train.tons_per_brake > HEAVY_TONS_PER_BRAKE:
        most_mph = min(most_mph, heavy_train_mph(trip.falling_percent))
    not_slowing = trip.ago(30).reduction_psi > 15 and now.speed_mph >= was.speed_mph - 0.5
    rolling_back = trip.shoving == (now.reverser == "forward") and now.reverser != "neutral"
    lost = now.dynamic_axles < trip.train.all_dynamic_axles or now.speed_mph >= most_mph + 3
    return not_slowing or rolling_back or (trip.grade_percent < 0 and lost)


def _in_sight(trip: Trip) -> bool:
    """Something to stop for has been seen, and may be too near for a service stop."""
    now, governing = trip.now, trip.governing
    reach_ft = _reach_ft(now.speed_mph)
    if (shown := governing.next_shows) and shown.restricted:
        signal_mp = next(
            (e.mp for e in trip.line.territory.signal if e.id == governing.next_signal), now.head_mp
        )
        if min(abs(signal_mp - mp) for mp in (now.head_mp, now.rear_mp)) * FT_PER_MILE < reach_ft:
            return True
    if trip.slowing_for_a_surprise:
        return True
    return any(-_SPARE_FT < ft - now.head_ft < reach_ft for ft in governing.obstructions_ft)


def _reach_ft(mph: float) -> float:
    return mph * (_DELAY_S + mph / _SLOWING_MPH_PER_S / 2) / 3600 * FT_PER_MILE + _SPARE_FT


def _obstructed(trip: Trip) -> bool:
    now, miles = trip.now, _reach_ft(trip.now.speed_mph) / FT_PER_MILE
    from_mp = now.rear_mp if trip.shoving else now.head_mp
    low_mp, high_mp = sorted((from_mp - trip.sign * 0.2, from_mp + trip.sign * miles))
    places = [trip.line.end_of(now.track, from_mp, trip.sign)]
    for step in trip.scenario.file.step:
        if (step.at_s or 0) <= now.t_s:
            places += _obstructions(trip, step, from_mp, miles)
    return any(low_mp <= mp <= high_mp for mp in places)


def _obstructions(trip: Trip, step: Step, from_mp: float, miles: float) -> Iterator[float]:
    territory = trip.scenario.territory
    if step.signal and step.signal.aspect != "clear":
        yield from (each.mp for each in territory.signal if each.id == step.signal.id)
    if step.switch:
        yield from (each.mp for each in territory.switch if each.id == step.switch.id)
    for limits in filter(None, (step.authority, step.bulletin)):
        yield from (limits.from_mp, limits.to_mp)
    if other := step.train:  # it holds the signals behind it at stop, and may have moved anywhere
        near = abs(other.milepost - from_mp) < miles + other.length_ft / FT_PER_MILE + 3
        yield from [from_mp] * bool(near or other.speed_mph)
