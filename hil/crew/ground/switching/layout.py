"""Where the train lies on the track, and how it could get to another place."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from hil.crew.ground.switching.ways import Way, easiest, reversing, ways
from hil.files.consists.switched import Origin
from hil.railroad.railroad import Railroad
from hil.switching.cut import Cut
from hil.switching.yard import Yard
from hil.train.train import Train
from onboard.track.features import Switch
from onboard.track.route import Leg, trace
from onboard.units import FT_PER_MILE, M_PER_FT

# These are ours.
CLEAR_FT = 250.0  # from a switch's points to where cars are left, well beyond its clearance point
PAST_POINTS_FT = 60.0  # the rear is taken this far beyond a switch that is to be thrown
CLEAR_OF_POINTS_FT = 10.0
LEAD_FT = 2 * FT_PER_MILE  # the furthest that a place can be from the switch that leads to it


class Place(NamedTuple):
    track: str
    mp: float


class Entry(NamedTuple):
    """The switch at which a train backs off its own line, and the track that it then is not on."""

    switch: Switch
    other_track: str


@dataclass
class Layout:
    yard: Yard
    railroad: Railroad

    @property
    def train(self) -> Train:
        return self.yard.train

    @property
    def head(self) -> Place:
        return Place(self.railroad.footprint.track_at_end(self.train.facing), self.train.head_mp)

    @property
    def rear(self) -> Place:
        return Place(self.railroad.footprint.track_at_end(-self.train.facing), self.train.rear_mp)

    @property
    def last(self) -> int:
        return len(self.train.origins) - 1

    @property
    def grade_percent(self) -> float:
        """Under the train, up or down."""
        return abs(self.railroad.database.profile.mean_grade(self.rear.mp, self.head.mp))

    def ahead_ft(self, from_mp: float, to_mp: float) -> float:
        return self.train.facing * (to_mp - from_mp) * FT_PER_MILE

    def beyond(self, mp: float, feet: float) -> float:
        return mp + self.train.facing * feet / FT_PER_MILE

    def joint_mp(self, index: int, train: Train | None = None) -> float:
        """The rear end of this vehicle."""
        train = train or self.train
        behind_ft = sum(each.length_ft for each in train.consist.vehicles[: index + 1])
        forward_ft = float(train.bodies[index].travel_m) / M_PER_FT - behind_ft
        return train.origin_mp + train.facing * forward_ft / FT_PER_MILE

    def track_under(self, mp: float) -> str:
        return self.railroad.footprint.track_at(mp, self.train.facing)

    def cut_with(self, origin: Origin) -> Cut | None:
        return next((e for e in self.yard.cuts.values() if origin in e.train.origins), None)

    def near_end(self, cut: Cut) -> Place:
        """The end to which the train backs."""
        facing = self.train.facing
        mp = cut.train.head_mp if cut.train.facing == facing else cut.train.rear_mp
        return Place(cut.footprint.track_at_end(facing), mp)

    def taken(self, but: Cut | None = None) -> list[Leg]:
        """By standing cars."""
        cuts = (each for each in self.yard.cuts.values() if each is not but)
        return [leg for each in cuts for leg in (*each.footprint.legs, *each.fouls)]

    def way_to(self, start: Place, end: Place, but: Cut | None = None) -> Way | None:
        return ways(self.railroad, *start, end.mp, self.taken(but)).get(end.track)

    def way_back(self, to: Place, but: Cut | None = None) -> Way | None:
        behind = self.ahead_ft(self.rear.mp, to.mp) < 0
        return self.way_to(self.rear, to, but) if behind else None

    def way_for(self, feet: float, by: Place | None = None) -> Way | None:
        """For the leading end of a move this far ahead, or back; over `by`, if that is beyond."""
        start = self.head if feet > 0 else self.rear
        end_mp, first = self.beyond(start.mp, feet), Way(())
        if by and feet * self.ahead_ft(start.mp, by.mp) > 0:
            if (reached := self.way_to(start, by)) is None:
                return None
            first, start = reached, by
        onward = easiest(ways(self.railroad, *start, end_mp, self.taken()))
        return first.then(onward) if onward else None

    def run_past(self, to: Place, but: Cut | None = None) -> tuple[float, Way, Way] | None:
        """Where the rear must be drawn to, to back to a place; the way there; and the way back."""
        for mp in self._turning_mps(to.mp):
            head_mp = self.beyond(self.head.mp, self.ahead_ft(self.rear.mp, mp))
            for ahead in ways(self.railroad, *self.head, head_mp, self.taken()).values():
                track = next(ahead.tracks_at(mp), None) or self.track_under(mp)
                if back := self.way_to(Place(track, mp), to, but):
                    return mp, ahead, back
        return None

    def entry_to(self, to: Place, but: Cut | None = None) -> Entry | None:
        """None if the place cannot be backed to, or lies straight behind."""
        back = self.way_back(to, but)
        if back is None and (past := self.run_past(to, but)):
            back = past[2]
        if back is None:
            return None
        entries = [each for each in self._entries(back) if each.other_track != to.track]
        turnouts = (each for each in entries if each.other_track != each.switch.reverse)
        return next(turnouts, entries[-1] if entries else None)

    def _entries(self, back: Way) -> Iterator[Entry]:
        """The switches on it that face the move."""
        for switch, position in back.passages:
            before, after = self.beyond(switch.mp, 1), self.beyond(switch.mp, -1)
            otherwise = partial(reversing, switch if position == "normal" else None)
            track = next(back.tracks_at(switch.mp))
            route = trace(self.railroad.database, track, before, after, otherwise)
            if not route.obstacle and route.legs[-1].track not in back.tracks_at(after):
                yield Entry(switch, route.legs[-1].track)

    def _turning_mps(self, to_mp: float) -> Iterator[float]:
        far_mp = self.beyond(to_mp, LEAD_FT)
        for switch in self.railroad.database.switches.between(to_mp, far_mp):
            if self.ahead_ft(self.rear.mp, mp := self.beyond(switch.mp, PAST_POINTS_FT)) > 0:
                yield mp
