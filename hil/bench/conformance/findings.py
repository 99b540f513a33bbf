"""What a check finds, and the ways in which it can end early."""

from dataclasses import dataclass
from typing import Literal

from hil.bench.conformance.requirements import Requirement

Verdict = Literal["passed", "failed", "not tried", "inconclusive"]
TRANSLATED = "Headend does this for the device"


@dataclass(frozen=True)
class Finding:
    requirement: Requirement
    met: bool
    sent: str
    expected: str
    saw: str
    took_s: float = 0.0
    point: bool = False  # of those that were met, the slowest that is to the point is shown

    def __str__(self) -> str:
        return f"sent {self.sent}; expected {self.expected}; saw {self.saw}"


@dataclass(frozen=True)
class Result:
    requirement: Requirement
    verdict: Verdict
    finding: Finding | None = None  # for one that passed or failed
    reason: str = ""  # for the others


class Nonconformity(Exception):
    """The device failed so that the check cannot go on."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(str(finding))
        self.finding = finding


class NotTried(Exception):
    """What the check lacks."""


class Disturbed(Exception):
    """What went wrong at Headend's end. Nothing that was seen is held against the device."""
