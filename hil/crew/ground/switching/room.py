"""The room for cars on a track that trails."""

from collections.abc import Iterator
from typing import NamedTuple

from hil.crew.ground.switching.crossings import off_the_road
from hil.crew.ground.switching.layout import CLEAR_FT, Entry, Layout, Place
from hil.crew.ground.switching.plan import Refused
from hil.switching.cut import Cut
from onboard.track.features import SIGNS, Switch
from onboard.units import FT_PER_MILE

# These are ours.
SPARE_FT = 50.0  # at each end of cars that are left
REACH_FT = 3 * FT_PER_MILE  # he will direct a move this far to the work
BEHIND_FT = FT_PER_MILE / 2
_DERAIL_WITHIN_FT = 1000.0


class Room(NamedTuple):
    place: Place  # for the leading end of what is left there
    spare_ft: float
    entry: Entry
    ours: Cut | None  # cars that we left there, which must be shoved further in


def spurs(layout: Layout, track: str | None) -> Iterator[tuple[Switch, str]]:
    """Each switch that trails into this track, or with none into any but a main track."""
    territory = layout.railroad.database.territory
    mains = {each.id for each in territory.tracks if each.kind == "main"}
    for switch in territory.switch:
        if SIGNS[switch.facing] != layout.train.facing:
            for each in filter(None, (switch.reverse, switch.normal)):
                if each == track or not (track or each in mains):
                    yield switch, each


def distance_ft(layout: Layout, mp: float) -> float:
    """From the nearer end of the train."""
    return max(0.0, layout.ahead_ft(layout.head.mp, mp), layout.ahead_ft(mp, layout.rear.mp))


def keep_within_reach(layout: Layout, mp: float, what: str, ahead_ft: float = REACH_FT) -> None:
    if layout.ahead_ft(layout.head.mp, mp) > ahead_ft:
        raise Refused(f"{what} is at MP {mp:.2f}. Stop short of it, and ask again")
    if layout.ahead_ft(mp, layout.rear.mp) > BEHIND_FT:
        raise Refused(f"{what} is too far behind us, at MP {mp:.2f}")


def room_for(
    layout: Layout, switch: Switch, track: str, length_ft: float, written: frozenset[str]
) -> Room:
    """`written` names the cuts that are not ours to move."""
    if track in (layout.head.track, layout.rear.track) and not distance_ft(layout, switch.mp) > 0:
        raise Refused(f"we are standing on {track}")
    first_mp, last_mp = _ends_in_the_clear(layout, switch, track)
    place = Place(track, layout.beyond(first_mp, -SPARE_FT))
    room_ft = layout.ahead_ft(last_mp, place.mp) - SPARE_FT
    if room_ft < length_ft:
        holds = f"{max(room_ft, 0):,.0f} ft in the clear, and we need {length_ft:,.0f}"
        raise Refused(f"{track} is too short: it holds {holds}")
    ours = None
    for cut in _cuts_on(layout, track, switch.mp, last_mp):
        free_ft = layout.ahead_ft(layout.near_end(cut).mp, place.mp) - SPARE_FT
        if free_ft >= length_ft:
            room_ft = min(room_ft, free_ft)
            break
        if ours or cut.name in written:
            raise Refused(f"{track} is occupied: cut {cut.name} leaves no room for them")
        ours, length_ft = cut, length_ft + cut.train.consist.length_ft
    if room_ft < length_ft:
        raise Refused(f"{track} is occupied: the cars that we left there fill it")
    entry = layout.entry_to(layout.near_end(ours) if ours else place, ours)
    if entry is None:
        raise Refused(f"there is no clear way to back into {track}")
    spare_ft = room_ft - length_ft
    place, spare_ft = off_the_road(layout, place, length_ft, spare_ft) or (place, spare_ft)
    return Room(place, spare_ft, entry, ours)


def _ends_in_the_clear(layout: Layout, switch: Switch, track: str) -> tuple[float, float]:
    """Clear of the switches at both ends, and inside their derails."""
    chart = layout.railroad.database
    first_mp = layout.beyond(switch.mp, -CLEAR_FT)
    last_mp = chart.end_of(track, switch.mp, -layout.train.facing)
    for other in chart.switches.between(switch.mp, last_mp):
        if other.mp != switch.mp and track in (other.track, other.normal, other.reverse):
            last_mp = layout.beyond(other.mp, CLEAR_FT)
            break
    for derail in (each for each in chart.territory.derail if each.track == track):
        in_ft, on_ft = layout.ahead_ft(derail.mp, first_mp), layout.ahead_ft(last_mp, derail.mp)
        if in_ft > 0 and on_ft > 0 and in_ft < min(on_ft, _DERAIL_WITHIN_FT):
            first_mp = derail.mp
        elif in_ft > 0 and on_ft > 0:
            last_mp = derail.mp
    return first_mp, last_mp


def _cuts_on(layout: Layout, track: str, one_mp: float, other_mp: float) -> list[Cut]:
    """In the order in which a move backing in would meet them."""
    low_mp, high_mp = sorted((one_mp, other_mp))
    cuts = [
        cut
        for cut in layout.yard.cuts.values()
        if any(
            e.track == track and e.from_mp < high_mp and e.to_mp > low_mp
            for e in cut.footprint.legs
        )
    ]
    return sorted(cuts, key=lambda cut: layout.ahead_ft(layout.near_end(cut).mp, one_mp))
