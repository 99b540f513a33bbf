"""One whole situation, and the truth about it that a referee needs."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hil.files.consists.consist import Consist

Keys = dict[str, Any]  # as a file would have them
Act = list[Keys]  # steps that follow one another, and stand or go together


def only_before(at_s: float, act: Act) -> Act:
    """Whatever of it has not been done by then is not done."""
    early = f"t_s < {at_s}"
    return [
        step | {"when": f"({step['when']}) and {early}" if "when" in step else early}
        for step in act
    ]


def delayed(by_s: float, act: Act) -> Act:
    return [act[0] | {"at_s": round(act[0].get("at_s", 0) + by_s, 1)}, *act[1:]]


class Stop(NamedTuple):
    """A place that a train moving this way must not pass, from this time on."""

    mp: float
    sign: int
    from_s: float = 0.0
    stand_within_ft: float | None = None  # unless it has first stood this near


class Limit(NamedTuple):
    low_mp: float
    high_mp: float
    mph: float
    margin_mph: float
    from_s: float = 0.0
    head_end_only: bool = False
    on_entry_only: bool = False
    state: str = "active"  # of PTC, in which it binds


class Cut(NamedTuple):
    keys: Keys  # all but its consist
    cars: Consist

    def named(self, trains: str) -> str:
        """Its consist's file, beside the train's."""
        return f"{trains.removesuffix('.csv')}-{self.keys['id']}.csv"


@dataclass
class Switching:
    """What is done to the train before it leaves toward its target."""

    arrives: Consist
    work: Act
    departs_s: float
    cuts: list[Cut] = field(default_factory=list)
    extras: list[Act] = field(default_factory=list)  # the work is whole without any of these
    gap_ft: float = 0.0  # to the cut that is picked up
    nose_ft: float = 0.0  # from the cab to the far end of cars that will be coupled ahead of it
    mph: float = 0.0  # that the train may reach
    stands: bool = True
    on_the_level: bool = False  # so that the grade begins at its leading end
    left_undone: bool = False  # the air is not cut in, or the device is not on the rear
    leads_without_air: bool = False
    air_bottled: bool = False  # in cars that carry the device, and are not cut in

    def presses(self, key: str) -> bool:
        return any(key in step.get("press", ()) for act in self.extras for step in act)


@dataclass
class Case:
    title: str
    consist: Consist
    line: Keys | str  # a territory, or the name of a built-in one
    start: Keys
    seed: int = 1
    rules: str = "csx"
    engineer: str = "vigilant"
    duration_s: float = 120.0
    truth: Keys = field(default_factory=dict)
    railroad: list[Keys] = field(default_factory=list)  # the steps that set its targets
    acts: list[Act] = field(default_factory=list)
    faults: list[Act] = field(default_factory=list)
    recovery: list[Keys] = field(default_factory=list)  # if the crew is to reset it at the end
    stops: list[Stop] = field(default_factory=list)
    limits: list[Limit] = field(default_factory=list)
    tunnel_mp: tuple[float, float] | None = None
    well_handled: bool = False
    goes_on: bool = False  # after a stop under a penalty, for the engineer has more to do
    switching: Switching | None = None

    @property
    def departs_s(self) -> float:
        return self.switching.departs_s if self.switching else 0.0

    @property
    def cuts(self) -> list[Cut]:
        return self.switching.cuts if self.switching else []

    @property
    def fault_keys(self) -> list[Keys]:
        return [step["fault"] for act in self.faults for step in act if "fault" in step]

    def scenario_keys(self, territory: str, consist: str) -> Keys:
        work = [self.switching.work, *self.switching.extras] if self.switching else []
        acts = (step for act in (*work, *self.faults, *self.acts) for step in act)
        cuts = [each.keys | {"consist": each.named(consist)} for each in self.cuts]
        return {
            "format": 1,
            "title": self.title,
            "territory": territory,
            "consist": consist,
            "rules": self.rules,
            "seed": self.seed,
            "engineer": self.engineer,
            "duration_s": self.duration_s,
            "start": self.start,
            "truth": self.truth,
            **({"cut": cuts} if cuts else {}),
            "step": [*self.railroad, *acts, *self.recovery],
        }
