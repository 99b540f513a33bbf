"""Overspeed control, which protects the traction motors (BNSF 104.13)."""

from firmware_bridge.frames import StandControls, StandSwitches
from onboard.events import Log
from onboard.rules.profile import Rules


class Overspeed:
    def __init__(self, rules: Rules, setting_mph: float, log: Log) -> None:
        self._warning_s, self.setting_mph, self._log = rules.overspeed_warning_s, setting_mph, log
        self.warning = self.demands_penalty = False
        self._unheeded_s = 0.0

    def step(
        self, dt_s: float, speed_mph: float, stand: StandControls, switches: StandSwitches
    ) -> None:
        over = speed_mph > self.setting_mph and not switches.overspeed_cut_out
        if not (over or self.warning):
            return
        if not self.warning:
            self._log.add("overspeed", f"Overspeed warning at {speed_mph:.0f} mph")
        self.warning = over
        if not over:
            self._unheeded_s = 0.0
        elif stand.automatic not in ("suppression", "handle_off", "emergency"):
            self._unheeded_s += dt_s
        self.demands_penalty = self._unheeded_s >= self._warning_s
