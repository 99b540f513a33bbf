"""Cab signal equipment that cannot be cut out, and must be acknowledged (BNSF 101.10.1)."""

from onboard.events import Log
from onboard.rules.profile import Rules


class CabSignal:
    def __init__(self, rules: Rules, log: Log) -> None:
        self._warning_s, self._log = rules.cab_signal_warning_s, log
        self.warning = self._picked_up = False
        self.demands_penalty = False  # until acknowledged, so it cannot be reset before that
        self._unheeded_s = 0.0

    def acknowledge(self) -> None:
        self.warning, self.demands_penalty, self._unheeded_s = False, False, 0.0

    def step(self, dt_s: float, picked_up: bool) -> None:
        if picked_up and not self._picked_up:
            self.warning = True
            self._log.add("cab_signal", "Cab signal warning")
        self._picked_up = picked_up
        if self.warning:
            self._unheeded_s += dt_s
            self.demands_penalty = self._unheeded_s >= self._warning_s
