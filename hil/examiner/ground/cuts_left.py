"""The cuts that the train has parted from, and when each is left to itself."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

from hil.examiner.ground.vehicles import Change, Vehicles
from hil.examiner.sample import Sample
from hil.files.consists.consist import Vehicle
from hil.files.consists.switched import Origin
from hil.files.scenario.cuts import StandingCut
from hil.switching.acts import Left
from onboard.track.profile import Profile
from onboard.units import FT_PER_MILE

# What the physics gives for a hand brake at rest, of the loaded weight; and rolling resistance.
HAND_BRAKE_HOLDS, ROLLS_FROM = 0.046, 0.001
# All ours.
DRAWN_AWAY_FT = 100.0  # within it the crew may still be securing the cut
ROLLED_AWAY_S = 15.0  # longer than the slack, or a nudge, keeps it moving
LEANS_S = 60.0  # time enough to tie down a cut that has no air
WITHIN_REACH_FT = 1000.0  # a scenario's cut that is let go further off is somebody else's doing


@dataclass(eq=False)
class CutLeft:
    origins: list[Origin]  # from the joint
    vehicles: list[Vehicle]
    end_mp: float  # the end at which it was parted
    away: int  # the way from it to the train
    rising_percent: float  # toward the train
    told: Left | None = None
    rolling_from_s: float = inf
    airless_from_s: float = inf
    answered_for: bool = False  # it has been marked as unsecured, which is done once

    @property
    def helper(self) -> Vehicle | None:
        """It has a crew of its own."""
        return next((each for each in self.vehicles if each.role == "helper"), None)

    @property
    def would_roll(self) -> bool:
        """With no air, and for want of more hand brakes."""
        on = self.told.hand_brakes if self.told else 0
        # Which cars' they are is not told, so they are taken for the strongest.
        braked = [each for each in self.vehicles if each.role is None] or self.vehicles
        strongest = sorted((each.loaded_tons for each in braked), reverse=True)[:on]
        pull = abs(self.rising_percent) / 100 - ROLLS_FROM
        pull_tons = sum(each.tons for each in self.vehicles) * pull
        return pull_tons > HAND_BRAKE_HOLDS * sum(strongest) and on < len(braked)

    @property
    def unsecured(self) -> bool:
        return bool(self.told and (not self.told.hand_brakes or self.would_roll))


class CutsLeft:
    def __init__(
        self, vehicles: Vehicles, profile: Profile, standing: Mapping[str, StandingCut]
    ) -> None:
        self._vehicles, self._profile = vehicles, profile
        self._not_ours = dict(standing)  # the scenario's, while they stand as they were put
        self._close_by: list[CutLeft] = []
        self._behind_us: list[CutLeft] = []
        self.parted: CutLeft | None = None  # these three are of the present sample
        self.left: list[CutLeft] = []
        self.let_go: list[CutLeft] = []  # left before, and found unsecured only now

    def see(self, now: Sample) -> None:
        self.parted, self.left, self.let_go = None, [], []
        for cut in self._close_by[:]:
            miles = min(cut.away * (mp - cut.end_mp) for mp in (now.head_mp, now.rear_mp))
            rolled = now.t_s - cut.rolling_from_s > ROLLED_AWAY_S
            leans = now.t_s - cut.airless_from_s > LEANS_S and cut.would_roll
            if miles * FT_PER_MILE > DRAWN_AWAY_FT or rolled or leans:
                self._leave(cut)

    def remade(self, change: Change, now: Sample) -> None:
        if change.coupled:
            for cuts in self._close_by, self._behind_us:
                cuts[:] = [cut for cut in cuts if cut.origins[0] not in change.others]
            for name, _ in change.others:
                self._not_ours.pop(name, None)
            return
        end_mp, far_mp = (now.rear_mp, now.head_mp)[:: 1 if change.behind else -1]
        self.parted = self._standing(change.others, end_mp, 1 if far_mp > end_mp else -1)
        self._close_by.append(self.parted)

    def tell(self, told: Left, now: Sample) -> None:
        """The first word of a cut comes just after the make-up that left it."""
        if self.parted and not self.parted.told:
            self.parted.told = told
        elif cut := self._named(told.name) or self._take_in_hand(told, now):
            cut.told = told
            if cut in self._behind_us and cut.would_roll:
                self._let_go(cut)

    def bled(self, name: str, now: Sample) -> None:
        if cut := self._named(name):
            cut.airless_from_s = min(cut.airless_from_s, now.t_s)

    def rolls(self, name: str, from_s: float) -> None:
        """From infinity, once it has stopped."""
        if cut := self._named(name):
            cut.rolling_from_s = from_s
        self._not_ours.pop(name, None)

    def lose_sight_of(self, words: str) -> None:
        """Two cuts have coupled, so what either does next may be the other's doing."""
        self._behind_us = [cut for cut in self._behind_us if not _is_named(cut, words)]

    def walk_away(self) -> None:
        for cut in self._close_by[:]:
            self._leave(cut)

    def wrecked(self, words: str) -> None:
        for cut in (each for each in self._close_by[:] if _is_named(each, words)):
            self._leave(cut)
        for cut in self._behind_us:
            if _is_named(cut, words) and cut.rolling_from_s < inf:
                self._let_go(cut)

    def _standing(self, origins: list[Origin], end_mp: float, away: int) -> CutLeft:
        vehicles = [self._vehicles[each] for each in origins]
        miles = sum(each.length_ft for each in vehicles) / FT_PER_MILE
        percent = self._profile.mean_grade(end_mp - away * miles, end_mp)
        return CutLeft(origins, vehicles, end_mp, away, percent)

    def _named(self, name: str) -> CutLeft | None:
        cuts = *self._close_by, *self._behind_us
        return next((each for each in cuts if each.told and each.told.name == name), None)

    def _take_in_hand(self, told: Left, now: Sample) -> CutLeft | None:
        """A scenario's cut, if the crew can have been the ones who took hand brakes off it."""
        put = self._not_ours.get(told.name)
        if not put or told.hand_brakes >= put.hand_brakes:
            return None
        cut = self._standing(self._vehicles.of(put.id), put.milepost, -1)
        if told.cars + told.locomotives != len(cut.vehicles):
            return None
        upper_mp = put.milepost + sum(each.length_ft for each in cut.vehicles) / FT_PER_MILE
        low_mp, high_mp = sorted((now.head_mp, now.rear_mp))
        if max(put.milepost - high_mp, low_mp - upper_mp) * FT_PER_MILE > WITHIN_REACH_FT:
            return None
        self._behind_us.append(cut)
        return cut

    def _leave(self, cut: CutLeft) -> None:
        cut.answered_for = cut.unsecured
        self._close_by.remove(cut)
        self._behind_us.append(cut)
        self.left.append(cut)

    def _let_go(self, cut: CutLeft) -> None:
        if not cut.answered_for:
            cut.answered_for = True
            self.let_go.append(cut)


def _is_named(cut: CutLeft, words: str) -> bool:
    return bool(cut.told and f"ut {cut.told.name} " in words)  # after "Cut" or "cut"
