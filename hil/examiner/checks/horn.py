"""The horn at road crossings (CSX PTC item 15; timing and pattern from 49 CFR 222.21)."""

from itertools import groupby

from hil.examiner.check import SERIOUS, Breach, check
from hil.examiner.sample import SAMPLE_EVERY_S
from hil.examiner.trip import Trip

_DUE_S, _EARLIEST_S, _LOOKS_BACK_S = 15.0, 25.0, 30.0  # before the crossing
_QUARTER_MILE_FROM_MPH = 60.0
_MISJUDGED_S = 3.0  # ours: nobody in a cab knows the seconds to a crossing exactly
_LONGEST_PAUSE_S = 6.0  # ours
_SLOWEST_MPH = 3.0
_CLOSE_S = 20.0  # the pattern may be varied for a crossing this soon after another
_LONG_FROM_S, _SHORT_SHARE = 1.5, 0.75  # ours: a short blast is at most this share of a long one
_PATTERN_TAKES_S = 12.0  # ours: a briefer signal may be overtaken by the crossing


def _crossing(trip: Trip) -> str | None:
    """The one just reached, unless the run began too near it for any signal."""
    now = trip.now
    if now.speed_mph > _SLOWEST_MPH and not trip.shoving:
        for each in trip.line.crossings.between(trip.before.head_mp, now.head_mp):
            if each.kind == "road" and not each.quiet and trip.since_s(trip.first) > _DUE_S / 3:
                return each.id
    return None


def _sounded_s(trip: Trip, within_s: float) -> list[float]:
    """How long ago each sample with the horn was, the latest first."""
    samples = round(min(within_s, trip.since_s(trip.first)) / SAMPLE_EVERY_S)
    times_s = (SAMPLE_EVERY_S * each for each in range(samples + 1))
    return [each for each in times_s if trip.ago(each).horn]


def _due_s(trip: Trip) -> float:
    """The notice that can be given: less at high speed, and on starting near the crossing."""
    quarter_mile_s = 3600 / 4 / trip.now.speed_mph
    return min(_DUE_S, quarter_mile_s, trip.since_s(trip.at_stand or trip.first))


@check("Sound the horn as you come to a road crossing.", SERIOUS)
def horn_not_sounded(trip: Trip, limit: float) -> Breach:
    if (crossing := _crossing(trip)) and not _sounded_s(trip, _LOOKS_BACK_S):
        return f"Came over {crossing} without the horn"
    return None


@check("Sound two long, a short and a long, and keep on until you are on the crossing.", SERIOUS)
def horn_cut_short(trip: Trip, limit: float) -> Breach:
    if (crossing := _crossing(trip)) and (sounded_s := _sounded_s(trip, _LOOKS_BACK_S)):
        total_s = SAMPLE_EVERY_S * len(sounded_s)
        blasts = sum(1 for _ in groupby(enumerate(sounded_s), _blast))
        if total_s < limit * _due_s(trip) / _DUE_S and blasts < 4:
            return f"Gave {crossing} only {total_s:g} s of horn"
        if sounded_s[0] > _LONGEST_PAUSE_S:
            return f"Stopped sounding {sounded_s[0]:.0f} s before {crossing}"
    return None


def _blast(numbered: tuple[int, float]) -> float:
    """The same for each sample of one blast."""
    return numbered[1] - SAMPLE_EVERY_S * numbered[0]


@check("Begin the horn 15 to 20 s before a crossing; above 60 mph, a quarter mile before it.")
def horn_mistimed(trip: Trip, limit: float) -> Breach:
    if not (crossing := _crossing(trip)) or not (sounded_s := _sounded_s(trip, _LOOKS_BACK_S)):
        return None
    if sounded_s[-1] < _due_s(trip) - _MISJUDGED_S:
        return f"Began the horn only {sounded_s[-1]:.0f} s before {crossing}"
    began_s = sounded_s[0]
    for each_s in sounded_s:
        began_s = each_s if each_s - began_s <= _LONGEST_PAUSE_S else began_s
    now, began = trip.now, trip.ago(began_s)
    earliest_s = _EARLIEST_S
    if began.speed_mph > _QUARTER_MILE_FROM_MPH:
        earliest_s = 3600 / 4 / began.speed_mph + _MISJUDGED_S
    # A train that has since slowed could not foresee how long it would take.
    seemed_s = 3600 * abs(now.head_mp - began.head_mp) / max(began.speed_mph, _SLOWEST_MPH)
    if min(began_s, seemed_s) > earliest_s + _MISJUDGED_S:
        looked_from_mp = trip.ago(_LOOKS_BACK_S).head_mp
        if len(trip.line.crossings.between(looked_from_mp, now.head_mp)) == 1:
            return f"Began the horn {began_s:.0f} s or more before {crossing}"
    return None


@check("Sound two long blasts, a short and a long for a road crossing.")
def horn_pattern_wrong(trip: Trip, limit: float) -> Breach:
    """A signal that is missing or late is left to the other checks."""
    if not (crossing := _crossing(trip)) or not (blasts := trip.horn.signal(_LONGEST_PAUSE_S)):
        return None
    now_s = trip.now.t_s
    took_s, quiet_s = now_s - blasts[0].began_s, now_s - blasts[-1].ended_s
    hurried = trip.since_s(trip.at_stand or trip.first) < _DUE_S
    if hurried or now_s - trip.horn.crossed_s < _CLOSE_S:
        return None
    if took_s < _due_s(trip) - _MISJUDGED_S or quiet_s > _LONGEST_PAUSE_S:
        return None
    lengths_s = [each.length_s for each in blasts]
    if any(
        _is_the_pattern(lengths_s[n : n + 4], quiet_s < 0 and n + 4 == len(blasts))
        for n in range(len(blasts) - 3)
    ):
        return None
    if took_s <= _PATTERN_TAKES_S and _begins_the_pattern(lengths_s):
        return None
    if len(blasts) == 1:
        return f"Gave {crossing} one steady blast of {lengths_s[0]:g} s"
    return f"Gave {crossing} blasts of {', '.join(f'{each:g}' for each in lengths_s[-8:])} s"


def _begins_the_pattern(lengths_s: list[float]) -> bool:
    if not 2 <= len(lengths_s) <= 3:
        return False
    long_s = min(lengths_s[:2])
    return long_s >= _LONG_FROM_S and all(each <= _SHORT_SHARE * long_s for each in lengths_s[2:])


def _is_the_pattern(lengths_s: list[float], still_sounding: bool) -> bool:
    *_, short_s, last_s = lengths_s
    long = still_sounding or last_s >= max(_LONG_FROM_S, short_s / _SHORT_SHARE)
    return long and _begins_the_pattern(lengths_s[:3])


@check("Sound the horn yourself.")
def ptc_sounded_the_horn(trip: Trip, limit: float) -> Breach:
    return trip.event("ptc_horn") if trip.since_s(trip.first) > _DUE_S / 3 else None


@check("If PTC begins to sound the horn, take it over at once.", SERIOUS, 8)
def horn_left_to_ptc(trip: Trip, limit: float) -> Breach:
    return "Left the horn to PTC" if trip.now.horn and trip.now.horn_lever == 0 else None
