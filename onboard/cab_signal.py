"""Cab signal equipment that cannot be cut out, and must be acknowledged (BNSF 101.10.1)."""

from onboard.events import Log
from onboard.rules.profile import Rules


class CabSignal:
    def __init__(self, rules: Rules, log: Log) -> None:
        self._warning_s, self._log = rules.cab_signal_warning_s, log
        self.warning = self._picked_up = False
        self._unheeded_s = 0.0

    @property
    def demands_penalty(self) -> bool:
        """Until it is acknowledged, so the penalty cannot be reset before that."""
        return self._unheeded_s >= self._warning_s

    def acknowledge(self) -> None:
        self.warning, self._unheeded_s = False, 0.0

    def step(self, dt_s: float, picked_up: bool) -> None:
        if picked_up and not self._picked_up:
            self.warning = True
            self._log.add("cab_signal", "Cab signal warning")
        self._picked_up = picked_up
        self._unheeded_s += dt_s * self.warning
