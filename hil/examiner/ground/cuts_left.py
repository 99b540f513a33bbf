"""The cuts that the train has parted from, until it has drawn away and left them to themselves."""

from dataclasses import dataclass

from hil.examiner.ground.vehicles import Change, Vehicles
from hil.examiner.sample import Sample
from hil.files.consists.consist import Vehicle
from hil.files.consists.switched import Origin
from hil.switching.acts import Left
from onboard.track.profile import Profile
from onboard.units import FT_PER_MILE

DRAWN_AWAY_FT = 100.0  # ours: within it the crew may still be securing the cut


@dataclass
class CutLeft:
    origins: list[Origin]  # from the joint
    vehicles: list[Vehicle]
    end_mp: float  # the end at which it was parted
    away: int  # the way from it to the train
    rising_percent: float  # toward the train
    told: Left | None = None

    @property
    def helper(self) -> Vehicle | None:
        """It has a crew of its own."""
        return next((each for each in self.vehicles if each.role == "helper"), None)


class CutsLeft:
    def __init__(self, vehicles: Vehicles, profile: Profile) -> None:
        self._vehicles, self._profile = vehicles, profile
        self._close_by: list[CutLeft] = []
        self.parted: CutLeft | None = None  # these two are of the present sample
        self.left: list[CutLeft] = []

    def see(self, now: Sample) -> None:
        self.parted, self.left = None, []
        for cut in self._close_by[:]:
            miles = min(cut.away * (mp - cut.end_mp) for mp in (now.head_mp, now.rear_mp))
            if miles * FT_PER_MILE > DRAWN_AWAY_FT:
                self._leave(cut)

    def remade(self, change: Change, now: Sample) -> None:
        if change.coupled:
            self._close_by = [cut for cut in self._close_by if cut.origins[0] not in change.others]
            return
        vehicles = [self._vehicles[each] for each in change.others]
        end_mp, far_mp = (now.rear_mp, now.head_mp)[:: 1 if change.behind else -1]
        away = 1 if far_mp > end_mp else -1
        miles = sum(each.length_ft for each in vehicles) / FT_PER_MILE
        percent = self._profile.mean_grade(end_mp - away * miles, end_mp)
        self.parted = CutLeft(change.others, vehicles, end_mp, away, percent)
        self._close_by.append(self.parted)

    def tell(self, told: Left) -> None:
        """The first word of a cut comes just after the make-up that left it."""
        named = (each for each in self._close_by if each.told and each.told.name == told.name)
        if cut := self.parted if self.parted and not self.parted.told else next(named, None):
            cut.told = told

    def walk_away(self) -> None:
        for cut in self._close_by[:]:
            self._leave(cut)

    def ran_away(self, words: str) -> None:
        for cut in self._close_by[:]:
            if cut.told and f" cut {cut.told.name} " in words:
                self._leave(cut)

    def _leave(self, cut: CutLeft) -> None:
        self._close_by.remove(cut)
        self.left.append(cut)
