"""The crew must acknowledge a loss of protection, or be stopped (CSX PTC item 21)."""

from typing import NamedTuple

from onboard.events import Log
from onboard.ptc.states import Trigger


class Trouble(NamedTuple):
    reason: str
    trigger: Trigger = Trigger.DEGRADED
    keeps_location: bool = False


UNKNOWN_POSITION = Trouble("UNKNOWN LOCOMOTIVE POSITION")  # these four are item 10's
POSITION_UNCERTAINTY = Trouble("POSITION UNCERTAINTY")
UNKNOWN_DIRECTION = Trouble("UNKNOWN DIRECTION OF TRAVEL")
SYNCHRONIZATION_ERROR = Trouble("SYNCHRONIZATION ERROR", keeps_location=True)
SWITCH_CUT_OUT = Trouble("CUT OUT SWITCH OPEN", Trigger.CUT_OUT)
TRAILING = Trouble("LOCOMOTIVE SET TO TRAIL", Trigger.CUT_OUT)
BRAKE_INTERFACE = Trouble("NO BRAKE INTERFACE", Trigger.FAULT)


class Degradation:
    def __init__(self, acknowledge_s: float, log: Log) -> None:
        self._acknowledge_s, self._log = acknowledge_s, log
        self.trouble: Trouble | None = None
        self.left_s, self.overdue = acknowledge_s, False

    def step(self, dt_s: float, trouble: Trouble | None) -> None:
        """A trouble that passes before the time runs out withdraws its own prompt."""
        if self.overdue:
            return
        if trouble is not None and trouble != self.trouble:
            self._log.add("ptc_degraded", f"PTC will disable enforcement: {trouble.reason.lower()}")
        self.trouble = trouble
        self.left_s = self._acknowledge_s if trouble is None else self.left_s - dt_s
        self.overdue = trouble is not None and self.left_s <= 0

    def clear(self) -> None:
        self.trouble, self.left_s, self.overdue = None, self._acknowledge_s, False
