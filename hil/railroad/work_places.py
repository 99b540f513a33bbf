"""Where a train must stop for each item of a work order, from the chart and the order alone."""

from hil.files.scenario.file import ScenarioFile
from hil.files.scenario.work import Work
from onboard.track.database import TrackDatabase
from onboard.track.features import SIGNS, Switch
from onboard.units import FT_PER_MILE

SHORT_OF_SWITCH_FT = 400.0  # the head end stops here, and the conductor gets down
_BEYOND_FT = 200.0
_HILL_PERCENT = 0.5


def trailing_switches(chart: TrackDatabase, sign: int, to: str | None = None) -> list[Switch]:
    """Those by which such a train can back off a main track, or into `to`, in the order met."""
    kinds = {each.id: each.kind for each in chart.territory.tracks}
    switches = [
        each
        for each in chart.territory.switch
        if SIGNS[each.facing] == -sign
        and (each.reverse == to if to else kinds[each.reverse] != "main")
    ]
    return sorted(switches, key=lambda each: sign * each.mp)


def set_out_stop_mp(
    chart: TrackDatabase, from_mp: float, sign: int, track: str | None = None
) -> float | None:
    """Short of the next switch that trails, or None if there is none ahead."""
    for switch in trailing_switches(chart, sign, track):
        if sign * (switch.mp - from_mp) > 0:
            return switch.mp - sign * SHORT_OF_SWITCH_FT / FT_PER_MILE
    return None


def placed(file: ScenarioFile, chart: TrackDatabase, length_ft: float) -> tuple[Work, ...]:
    """The order, with each `stop_at_mp`. It is None for work that is begun wherever the train is,
    and for bad-order cars with no track named, which `set_out_stop_mp` places once they are found.
    """
    mp, order = file.start.milepost, []
    for work in file.work:
        stop_mp = work.stop_at_mp
        if stop_mp is None:
            stop_mp = _stop_mp(work, file, chart, mp, length_ft)
        order.append(work.model_copy(update={"stop_at_mp": stop_mp}))
        mp = mp if stop_mp is None else stop_mp
    return tuple(order)


def _stop_mp(
    work: Work, file: ScenarioFile, chart: TrackDatabase, mp: float, length_ft: float
) -> float | None:
    sign = SIGNS[file.start.direction]
    if work.shove_to_mp is not None:
        rear_mp = work.shove_to_mp
        if work.track and (short_mp := set_out_stop_mp(chart, rear_mp, sign, work.track)):
            rear_mp = short_mp + sign * SHORT_OF_SWITCH_FT / FT_PER_MILE
        head_mp = rear_mp + sign * (length_ft + _BEYOND_FT) / FT_PER_MILE
        return head_mp if sign * (head_mp - mp) > 0 else None
    if work.double_to_mp is not None:
        return _foot_mp(chart, mp, work.double_to_mp, sign)
    if work.pick_up:
        cut = next((each for each in file.cut if each.id == work.pick_up), None)
        if cut is None:
            return None
        track = cut.track or chart.tracks_at(cut.milepost)[0].id
        return set_out_stop_mp(chart, cut.milepost, sign, track)
    if work.set_out == "bad_order" and not work.track:
        return None
    return set_out_stop_mp(chart, mp, sign, work.track)


def _foot_mp(chart: TrackDatabase, from_mp: float, top_mp: float, sign: int) -> float | None:
    """Of the last climb before the top, if the train is not on it already."""
    foot_mp = None
    for grade in sorted(chart.territory.grade, key=lambda each: -sign * each.from_mp):
        low_mp, high_mp = (grade.from_mp, grade.to_mp)[::sign]
        climbs = sign * grade.percent >= _HILL_PERCENT and sign * (top_mp - low_mp) > 0
        if climbs and (foot_mp is None or abs(high_mp - foot_mp) < 0.1):
            foot_mp = low_mp
    return foot_mp if foot_mp is not None and sign * (foot_mp - from_mp) > 0 else None
