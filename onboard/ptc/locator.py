"""Places the whole train on the track, and knows which end leads."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from firmware_bridge.frames import Reverser
from firmware_bridge.office_messages import Position, Status
from onboard.navigator import Navigator
from onboard.ptc.guard.bounds import Bounds
from onboard.ptc.guard.guard import GPS_ERROR_FT
from onboard.ptc.train_data import TrainData
from onboard.track.database import TrackDatabase
from onboard.track.features import Switch
from onboard.track.footprint import Footprint, lined_for_the_move
from onboard.track.route import Lining, Passage
from onboard.units import FT_PER_MILE

_SLACK_FT = 10.0  # a locomotive rebounds this far without the train's going anywhere
_SAME_PLACE_FT = 300.0  # within GPS's worst error
_REBOUND_FPS = 3.0  # and no faster than this


class End(NamedTuple):
    """One end of the train, for a move that it leads."""

    sign: int
    track: str  # at `near_mp`
    near_mp: float  # it has surely passed whatever lies behind this
    far_mp: float  # and may have got as far as this


class Locator:
    def __init__(
        self,
        database: TrackDatabase,
        navigator: Navigator,
        bounds: Bounds,
        track: str,
        trains: Sequence[TrainData],
        lying: Mapping[str, Position],
    ) -> None:
        assert navigator.head_mp is not None and navigator.facing is not None
        self._navigator, self.facing = navigator, navigator.facing
        self._bounds = bounds
        self.measure(trains)
        self.shoving = navigator.forward_mph < 0 and not navigator.stopped
        self.sign = -self.facing if self.shoving else self.facing  # of the mileposts' change
        self._turned_ft = navigator.forward_ft
        self.footprint = Footprint(database, track, navigator.head_mp)

        def lining(switch: Switch, needed: Position | None) -> Position:
            return needed or lying.get(switch.id) or lined_for_the_move(switch, needed)

        self.footprint.move_to(self.lead_mp, self.tail_mp, lining)
        # How the switches under the train lie is a guess, but for those that the office reports.
        under = (each.switch for each in self.footprint.passages)
        self.footprint.passages = [
            Passage(each, lying[each.id]) for each in under if each.id in lying
        ]
        self.lost = False  # it may be on another track than it is thought to be
        self._database = database
        self._status: Status | None = None
        self._heard_at = self._looked_from = self.end(self.sign)

    def measure(self, trains: Sequence[TrainData]) -> None:
        """Each end is as far from the cab as any of these trains would put it."""
        self.nose_ft = max(each.nose_ft for each in trains)
        self.behind_ft = max(each.length_ft - each.nose_ft for each in trains)
        self._nose_mi, self._behind_mi = self.nose_ft / FT_PER_MILE, self.behind_ft / FT_PER_MILE

    @property
    def lead_mp(self) -> float:
        reach_mi = self._behind_mi if self.shoving else self._nose_mi
        return (self._navigator.head_mp or 0.0) + self.sign * reach_mi

    @property
    def tail_mp(self) -> float:
        return self.lead_mp - self.sign * (self._nose_mi + self._behind_mi)

    @property
    def track(self) -> str:
        return self.footprint.track_at_end(self.sign)

    @property
    def speed_mph(self) -> float:
        forward_mph = self._navigator.forward_mph
        return max(0.0, -forward_mph if self.shoving else forward_mph)

    def feet_to(self, mp: float) -> float:
        return self.sign * (mp - self.lead_mp) * FT_PER_MILE

    def end(self, sign: int) -> End:
        """The end of the train that leads a move this way."""
        reach_mi = sign * (self._nose_mi if sign == self.facing else self._behind_mi)
        lead_mp, bounds = (self._navigator.head_mp or 0.0) + reach_mi, self._bounds
        places_mp = (
            lead_mp,
            bounds.furthest_ft(1) / FT_PER_MILE + reach_mi,
            bounds.furthest_ft(-1) / FT_PER_MILE + reach_mi,
        )
        near_mp, far_mp = (min(places_mp), max(places_mp))[::sign]
        near_mp -= sign * GPS_ERROR_FT / FT_PER_MILE
        return End(sign, self.footprint.track_at(near_mp, sign), near_mp, far_mp)

    def follow(self, reverser: Reverser, stop_close_behind: bool) -> bool:
        """Returns whether the leading end has changed."""
        was_shoving, forward_ft = self.shoving, self._navigator.forward_ft
        gained_ft = (
            (self._turned_ft - forward_ft) if self.shoving else (forward_ft - self._turned_ft)
        )
        onward_fps, back_fps = (self._bounds.fastest_fps(each) for each in (self.sign, -self.sign))
        if back_fps > max(onward_fps, 0.0 if stop_close_behind else _REBOUND_FPS):
            self.shoving = not self.shoving
        elif self._navigator.stopped and onward_fps <= 0 and reverser != "neutral":
            self.shoving = reverser == "reverse"
        elif gained_ft < -_SLACK_FT and onward_fps <= 0:
            self.shoving = not self.shoving
        if gained_ft > 0 or self.shoving != was_shoving:
            self._turned_ft = forward_ft
            self.sign = -self.facing if self.shoving else self.facing
        return self.shoving != was_shoving

    def hear(self, status: Status | None) -> None:
        """A switch that was both passed and thrown between two reports may have led either way."""
        end, was, known = self.end(self.sign), self._heard_at, self._status
        if status is not known:
            if status and known and status.switches != known.switches and end.sign == was.sign:
                self.lost |= any(
                    status.switches.get(each.id) != known.switches.get(each.id)
                    and was.track in (each.track, each.normal, each.reverse)
                    and end.sign * was.near_mp < end.sign * each.mp < end.sign * end.near_mp
                    for each in self._database.switches.between(was.near_mp, end.near_mp)
                )
            self._status, self._heard_at = status, self._looked_from
        self._looked_from = end

    def lay(self, lining: Lining) -> None:
        if self.footprint.passages:  # one that it may not have reached can still be thrown
            sure_mp = max(self.end(self.sign).near_mp, self.tail_mp, key=lambda mp: self.sign * mp)
            self.footprint.move_to(sure_mp, self.tail_mp, lining)
        blocked = self.footprint.move_to(self.lead_mp, self.tail_mp, lining)
        self.lost |= blocked is not None and blocked.sign == self.sign


def track_since(database: TrackDatabase, track: str, was_mp: float, mp: float) -> str | None:
    """The track that a train must be on, if it has run unwatched from `was_mp` on this one."""
    if abs(mp - was_mp) * FT_PER_MILE < _SAME_PLACE_FT:
        return track
    if len(here := {each.id for each in database.tracks_at(mp)}) == 1:
        return here.pop()
    switches = database.switches.between(was_mp, mp)
    choice = any(track in (each.track, each.normal, each.reverse) for each in switches)
    return track if track in here and not choice else None
