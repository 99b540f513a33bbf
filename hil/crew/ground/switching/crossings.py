"""Keeps cars that are left off road crossings."""

from collections.abc import Iterator

from hil.crew.ground.switching.layout import Layout, Place

OFF_THE_ROAD_FT = 100.0  # ours: the room that he means to leave, on either side
_BLOCKS_FT = 15.0


def off_the_road(
    layout: Layout, place: Place, length_ft: float, deeper_ft: float
) -> tuple[Place, float] | None:
    """The first place for their leading end, from `place` to `deeper_ft` behind it, and how much
    further back than that they may stand. None if they block a road wherever they stand."""
    back_ft = 0.0
    for road_ft in sorted(feet for feet, _ in _roads(layout, place.mp)):
        if (spare_ft := road_ft - OFF_THE_ROAD_FT - length_ft - back_ft) >= 0:
            deeper_ft = min(deeper_ft, back_ft + spare_ft + OFF_THE_ROAD_FT / 2)
            break
        back_ft = max(back_ft, road_ft + OFF_THE_ROAD_FT)
    if back_ft > deeper_ft:
        return None
    return Place(place.track, layout.beyond(place.mp, -back_ft)), deeper_ft - back_ft


def blocked(layout: Layout, joint: int) -> list[str]:
    """The roads under the vehicles behind this one."""
    mp = layout.joint_mp(joint)
    length_ft = layout.ahead_ft(layout.rear.mp, mp)
    return [name for ft, name in _roads(layout, mp) if -_BLOCKS_FT < ft < length_ft + _BLOCKS_FT]


def _roads(layout: Layout, mp: float) -> Iterator[tuple[float, str]]:
    """Each with how far it is behind this milepost."""
    for crossing in layout.railroad.database.territory.crossing:
        if crossing.kind == "road":
            yield layout.ahead_ft(crossing.mp, mp), crossing.id
