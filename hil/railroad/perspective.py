"""Makes the scene from a situation, for a run and for its replay alike."""

from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np

from hal.scene import Lamp, Point, Rails, Scene, Thing
from hil.railroad.lie import TURNOUT_FT, lie_of
from hil.railroad.scenery import fixtures_along, signals_along
from hil.railroad.sight import Sight, sight_from, tunnels_on
from hil.railroad.situation import Met, Situation, Way
from onboard.arrays import Floats
from onboard.track.aspects import indication_of
from onboard.track.database import TrackDatabase
from onboard.track.features import SIGNS
from onboard.units import FT_PER_MILE

_MARKS_FT = np.array([*range(0, 300, 25), *range(300, 1000, 50), *range(1000, 27_000, 200)], float)
_TURNOUT_MILES = TURNOUT_FT / FT_PER_MILE
_HEADLIGHT, _MARKER = (Lamp("lunar"),), (Lamp("red", True),)
_point = partial(tuple.__new__, Point)  # several times as fast as `Point._make`

Line = tuple[Floats, Floats]  # sign × milepost, rising; and feet to the right of the line


def scene_of(
    database: TrackDatabase, situation: Situation, mp: float, now_s: float, rails: bool = True
) -> Scene:
    way, light = situation.way, situation.light
    sight = sight_from(database, mp, way.sign, light, tunnels_on(database, way))
    eye = _Eye(database, way, mp, sight)
    things = [*_fixtures(database, situation, eye, sight)]
    for met in situation.trains:
        things += _train(met, way, eye, sight, now_s)
    return Scene(
        head_mp=mp,
        sign=way.sign,
        sight_ft=sight.sight_ft,
        visibility_ft=sight.visibility_ft,
        night=light.night,
        fog=sight.fog,
        in_tunnel=sight.in_tunnel,
        headlight=light.headlight,
        rails=tuple(eye.rails(sight.sight_ft)) if rails else (),
        things=tuple(sorted(things, key=lambda each: each.at.ahead_ft)),
        lamps_ft=sight.lamps_ft,
        shoving=situation.shoving,
    )


def meeting_mp(met: Met, way: Way, mp: float) -> float | None:
    """Where the way, from `mp` on, first comes upon the other train."""
    sign = way.sign
    shared = (
        (max(sign * leg.from_mp, near, sign * mp), min(sign * leg.to_mp, far))
        for leg in way.legs
        for other in met.legs + met.fouls
        if other.track == leg.track
        for near, far in [sorted((sign * other.from_mp, sign * other.to_mp))]
    )
    first = min((near for near, far in shared if near < far), default=None)
    return None if first is None else sign * first


class _Eye:
    def __init__(self, database: TrackDatabase, way: Way, mp: float, sight: Sight) -> None:
        self.mp, self._sign, self._lie = mp, way.sign, lie_of(database)
        self._ours, self._others = _lines(database, way)
        self._marks_ft = np.append(_MARKS_FT[sight.lamps_ft > _MARKS_FT], sight.lamps_ft)
        right_ft, self._up_ft = self._lie.ahead(mp, way.sign, self._marks_ft)
        self._right_ft = right_ft - np.interp(way.sign * mp, *self._ours)

    def ahead_ft(self, mp: float) -> float:
        return self._sign * (mp - self.mp) * FT_PER_MILE

    def point(self, mp: float, track: str | None) -> Point:
        """With no track, on our own."""
        ahead_ft = self.ahead_ft(mp)
        if track is None:
            across_ft = float(np.interp(self._sign * mp, *self._ours))
        else:
            across_ft = self._sign * self._lie.across_ft(track, mp)
        right_ft = float(np.interp(ahead_ft, self._marks_ft, self._right_ft)) + across_ft
        return Point(ahead_ft, right_ft, float(np.interp(ahead_ft, self._marks_ft, self._up_ft)))

    def rails(self, sight_ft: float) -> Iterator[Rails]:
        marks_ft, here = self._marks_ft, self._sign * self.mp
        for line in self._ours, *self._others:
            near_ft = max(0.0, (line[0][0] - here) * FT_PER_MILE)
            far_ft = min(sight_ft, (line[0][-1] - here) * FT_PER_MILE)
            if near_ft >= far_ft:
                continue
            between_ft = marks_ft[(marks_ft > near_ft) & (marks_ft < far_ft)]
            ahead_ft = np.concatenate(([near_ft], between_ft, [far_ft]))
            right_ft = np.interp(ahead_ft, marks_ft, self._right_ft)
            right_ft += np.interp(here + ahead_ft / FT_PER_MILE, *line)
            up_ft = np.interp(ahead_ft, marks_ft, self._up_ft)
            points = zip(ahead_ft.tolist(), right_ft.tolist(), up_ft.tolist(), strict=True)
            yield Rails(tuple(map(_point, points)), line is self._ours)


def _fixtures(
    database: TrackDatabase, situation: Situation, eye: _Eye, sight: Sight
) -> Iterator[Thing]:
    aspects = dict(situation.aspects)
    for kind, mp, track, name, shows, ours in fixtures_along(database, situation.way):
        reach_ft = sight.lamps_ft if kind == "signal" else sight.sight_ft
        if not 0 <= eye.ahead_ft(mp) <= reach_ft:
            continue
        at = eye.point(mp, None if ours else track)
        if kind != "signal":
            yield Thing(kind, at, mp, ours, name, shows)
        elif aspect := aspects.get(name):
            indication = indication_of(aspect)
            lamps = tuple(Lamp(*each) for each in indication.lamps)
            signal = next(e for e in signals_along(database, situation.way) if e.id == name)
            plate = indication.plate or signal.kind == "permissive"
            yield Thing(kind, at, mp, ours, name, aspect, lamps, plate)


def _train(met: Met, way: Way, eye: _Eye, sight: Sight, now_s: float) -> Iterator[Thing]:
    """By its nearer end, which is lit; or by what is left of it, once that end is behind us."""
    miles = (1 if met.rising else -1) * met.mph * min(max(now_s - met.at_s, 0.0), 1.0) / 3600
    near, far = (met.legs[0], met.legs[-1])[:: way.sign]
    near_mp, far_mp = near[1:][:: way.sign][0] + miles, far[1:][:: way.sign][1] + miles
    near_ft, far_ft = eye.ahead_ft(near_mp), eye.ahead_ft(far_mp)
    if far_ft <= 0 or near_ft > (sight.lamps_ft if met.lit else sight.sight_ft):
        return
    meeting = meeting_mp(met, way, eye.mp)
    track, shows = near.track, "rear" if met.rising == way.rising else "head"
    lamps: tuple[Lamp, ...] = _MARKER if shows == "rear" else _HEADLIGHT
    if not met.lit:
        shows, lamps = "cars", ()
    if near_ft < 0:
        near_mp, near_ft, lamps = eye.mp, 0.0, ()
        track = next((leg.track for leg in met.legs if leg[1] <= eye.mp <= leg[2]), far.track)
    # One that runs onto our route further on is two things: beside us, and then in our way.
    joins_ft = None if meeting is None or way.holds(track, near_mp) else eye.ahead_ft(meeting)
    ours = meeting is not None and joins_ft is None
    ends_ft = min(far_ft, sight.sight_ft, far_ft if joins_ft is None else joins_ft)
    at = eye.point(near_mp, None if ours else track)
    yield Thing("train", at, near_mp, ours, met.id, shows, lamps, False, max(0, ends_ft - near_ft))
    if meeting is not None and joins_ft is not None and joins_ft <= sight.sight_ft:
        at, length_ft = eye.point(meeting, None), max(0, min(far_ft, sight.sight_ft) - joins_ft)
        yield Thing("train", at, meeting, True, met.id, shows, length_ft=length_ft)


@lru_cache(maxsize=16)
def _lines(database: TrackDatabase, way: Way) -> tuple[Line, list[Line]]:
    """Our route; and every other stretch of track, with the crossovers that we do not take."""
    lie, sign = lie_of(database), way.sign
    from_mp, ours, others = way.legs[0].from_mp, _our_line(database, way), []
    for piece in database.tracks.between(from_mp, way.to_mp):
        mps, across_ft = lie.across(piece)
        places, right_ft = sign * np.array(mps[::sign]), sign * np.array(across_ft[::sign])
        edges = [sign * from_mp]
        for leg in way.legs:
            if leg.track == piece.id:  # where we cross over onto it, it runs on beside us a while
                lead = TURNOUT_FT / FT_PER_MILE * (leg is not way.legs[0])
                edges += [sign * leg.from_mp + lead * (places[0] < sign * leg.from_mp)]
                edges += [sign * leg.to_mp]
        for near, far in zip(edges[::2], [*edges[1::2], sign * way.to_mp], strict=True):
            if (near := max(near, places[0])) < (far := min(far, places[-1])):
                kept = np.unique(np.clip(places, near, far))
                others.append((kept, np.interp(kept, places, right_ft)))
    taken = {leg.from_mp for leg in way.legs[1:]}
    for switch in database.switches.between(from_mp, way.to_mp):
        ends = (switch.track, switch.mp), (switch.reverse, switch.mp)
        if switch.mp not in taken and lie.across_ft(*ends[0]) != lie.across_ft(*ends[1]):
            far_mp = switch.mp + SIGNS[switch.facing] * _TURNOUT_MILES
            points = sorted(
                (sign * mp, sign * lie.across_ft(track, mp))
                for track, mp in (ends[0], (switch.reverse, far_mp))
            )
            others.append((np.array(points)[:, 0], np.array(points)[:, 1]))
    return ours, others


def _our_line(database: TrackDatabase, way: Way) -> Line:
    lie, sign = lie_of(database), way.sign
    points = [(way.legs[0].from_mp, way.legs[0].track)]
    for behind, leg in pairwise((way.legs[0], *way.legs)):
        first_mp = leg.from_mp + sign * _TURNOUT_MILES * (leg.track != behind.track)
        pieces = (each for each in database.tracks.between(*leg[1:]) if each.id == leg.track)
        bends = {first_mp, *(mp for each in pieces for mp in lie.across(each)[0])}
        inside = (mp for mp in bends if sign * first_mp <= sign * mp < sign * leg.to_mp)
        points += [(mp, leg.track) for mp in (*sorted(inside)[::sign], leg.to_mp)]
    return (
        np.array([sign * mp for mp, _ in points]),
        np.array([sign * lie.across_ft(track, mp) for mp, track in points]),
    )
