"""Holds a penalty application until the engineer resets it by the rule (CSX 5402)."""

from collections.abc import Sequence
from math import ceil

from firmware_bridge.frames import Automatic, StandControls
from onboard.events import Log
from onboard.rules.profile import Rules

OVERSPEED = "overspeed"


class Penalty:
    def __init__(self, rules: Rules, log: Log) -> None:
        self._rules, self._log = rules, log
        self.cause: str | None = None
        self.next_step = ""
        self._waited_s = 0.0
        self._needs_stop = True

    def reset(self) -> None:
        if self.cause is not None:
            self.cause, self.next_step = None, ""
            self._log.add("penalty_reset", "Penalty reset: the brakes can be released")

    def step(
        self,
        dt_s: float,
        demands: Sequence[str],
        stand: StandControls,
        resets_in: Automatic,
        stopped: bool,
        exhausting: bool,
    ) -> None:
        if demands and self.cause is None:
            self.cause, self._needs_stop = demands[0], not self._rules.overspeed_resets_moving
            self._log.add("penalty", f"Penalty brake: {self.cause}")
        if self.cause is None:
            return
        self._needs_stop |= any(demand != OVERSPEED for demand in demands)
        if self._needs_stop and not stopped:
            self._ask("THE TRAIN MUST STOP")
        elif demands:
            self._ask(f"STILL DEMANDED: {demands[0].upper()}")
        elif stand.throttle or stand.dynamic:
            self._ask("THROTTLE TO IDLE, DYNAMIC BRAKE OFF")
        elif stand.automatic != resets_in:
            self._ask(f"AUTOMATIC BRAKE TO {resets_in.upper()}")
        elif exhausting and self._rules.penalty_reset_waits_for_exhaust:
            self._ask("WAIT FOR THE EXHAUST TO STOP")
        else:
            self._waited_s += dt_s
            self.next_step = f"WAIT {ceil(self._rules.penalty_reset_s - self._waited_s)} SEC"
            if self._waited_s >= self._rules.penalty_reset_s:
                self.reset()

    def _ask(self, step: str) -> None:
        self.next_step, self._waited_s = step, 0.0
