"""Holds an emergency application until the engineer resets it (CSX Appendix A, CP job aid 9.0)."""

from math import ceil

from firmware_bridge.frames import StandControls
from onboard.events import Log
from onboard.rules.profile import Rules

TRAIN_LINE = "from the train line"


class Emergency:
    def __init__(self, rules: Rules, log: Log) -> None:
        self._rules, self._log = rules, log
        self.cause: str | None = None
        self.next_step = ""
        self._elapsed_s = 0.0
        self._handled = self._ready = False

    @property
    def cuts_power(self) -> bool:
        """Power outlasts an emergency from the train, to keep the slack stretched (CSX 5653)."""
        spared = self.cause == TRAIN_LINE and not self._handled
        return self.cause is not None and not (
            spared and self._elapsed_s < self._rules.power_knockdown_s
        )

    def step(self, dt_s: float, demand: str | None, stand: StandControls, stopped: bool) -> bool:
        """Returns whether the emergency was reset just now."""
        in_emergency = stand.automatic == "emergency"
        if self.cause is None:
            self.cause = "from the handle" if in_emergency else demand
            if self.cause is None:
                return False
            self._elapsed_s, self._handled, self._ready = 0.0, False, False
            self._log.add("emergency", f"Emergency brake {self.cause}")
        self._elapsed_s += dt_s
        if self._ready and not in_emergency and stopped and not stand.throttle:
            self.cause, self.next_step = None, ""
            self._log.add("emergency_reset", "Emergency reset")
            return True
        self._handled |= in_emergency
        left_s = self._rules.emergency_reset_s - self._elapsed_s
        self._ready = False
        if not in_emergency:
            self.next_step = "AUTOMATIC BRAKE TO EMERGENCY"
        elif stand.throttle:
            self.next_step = "THROTTLE TO IDLE"
        elif not stopped:
            self.next_step = "THE TRAIN MUST STOP"
        elif left_s > 0:
            self.next_step = f"WAIT {ceil(left_s)} SEC"
        else:
            self.next_step, self._ready = "AUTOMATIC BRAKE TO RELEASE", True
        return False
