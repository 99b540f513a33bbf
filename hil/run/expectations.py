"""Judges a run against what its scenario expects."""

from collections.abc import Sequence
from dataclasses import dataclass

from hil.files.scenario.columns import Row
from hil.files.scenario.condition import parse_condition
from hil.files.scenario.file import Expect


@dataclass
class Claim:
    kind: str
    text: str
    goal: str = ""
    settled_at_s: float | None = None  # when it was broken, or for `eventually` and `finding` met

    @property
    def met(self) -> bool:
        return (self.settled_at_s is not None) == (self.kind in ("eventually", "finding"))


class Expectations:
    def __init__(self, expects: Sequence[Expect]) -> None:
        self.claims = [
            Claim(kind, text, each.goal) for each in expects for kind, text in each.claims
        ]
        self._conditions = [parse_condition(claim.text) for claim in self.claims]

    def see(self, now_s: float, row: Row, last: bool = False) -> None:
        for claim, condition in zip(self.claims, self._conditions, strict=True):
            if claim.settled_at_s is None and (last or claim.kind != "finally"):
                if condition(row) == (claim.kind in ("never", "eventually")):
                    claim.settled_at_s = now_s
