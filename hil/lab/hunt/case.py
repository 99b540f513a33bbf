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

    @property
    def fault_keys(self) -> list[Keys]:
        return [step["fault"] for act in self.faults for step in act if "fault" in step]

    def scenario_keys(self, territory: str, consist: str) -> Keys:
        acts = (step for act in (*self.faults, *self.acts) for step in act)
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
            "step": [*self.railroad, *acts, *self.recovery],
        }
