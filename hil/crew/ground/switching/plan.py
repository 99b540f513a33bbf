"""A job's stages, each with the vehicles that the train should have as it begins."""

from dataclasses import dataclass, field

from hil.crew.ground.switching.stages import Fetch, Leave, Makeup, Stage
from hil.files.scenario.jobs import TestName


class Refused(Exception):
    """The job cannot be done, for the reason given."""


@dataclass
class Plan:
    makeups: list[Makeup]  # before each stage, and after the last
    briefing: str = ""
    outcome: str = ""
    test: TestName | None = None  # that falls due
    picked_up: Makeup = ()
    stages: list[Stage] = field(default_factory=list)
    at: int = 0
    touched: bool = False  # the train has been parted or joined
    _mends: dict[tuple[int, Makeup], Leave | Fetch | None] = field(default_factory=dict)

    @property
    def makeup(self) -> Makeup:
        """After the stages so far."""
        return self.makeups[-1]

    def add(self, stage: Stage, after: Makeup | None = None) -> None:
        self.stages.append(stage)
        self.makeups.append(after or self.makeup)

    def leave(self, stage: Leave) -> Makeup:
        """Returns what is left."""
        had, at = self.makeup, self.makeup.index(stage.first)
        self.add(stage, had[:at])
        return had[at:]

    def fetch(self, cars: Makeup) -> None:
        self.add(Fetch(cars[0]), self.makeup + cars)

    def place_of(self, makeup: Makeup) -> int | None:
        """The stage to go on from with this train: the one in hand, or else an earlier one."""
        if makeup in self.makeups[self.at : self.at + 2]:
            return self.at
        return next((n for n in reversed(range(self.at)) if self.makeups[n] == makeup), None)

    def mend(self, makeup: Makeup) -> Leave | Fetch | None:
        """What would put right a train that has gained cars at its rear, or lost some."""
        if (self.at, makeup) not in self._mends:
            self._mends[self.at, makeup] = self._mend(makeup)
        return self._mends[self.at, makeup]

    def _mend(self, makeup: Makeup) -> Leave | Fetch | None:
        for wanted in self.makeups[self.at : self.at + 2][::-1]:
            if makeup[: len(wanted)] == wanted and len(wanted) >= len(self.makeups[self.at]):
                return Leave(makeup[len(wanted)])
        if (wanted := self.makeups[self.at])[: len(makeup)] == makeup:
            return Fetch(wanted[len(makeup)])
        return None
