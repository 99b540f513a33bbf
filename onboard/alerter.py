"""The electronic alertness device (BNSF 104.12)."""

from typing import Literal

from firmware_bridge.frames import AlerterCommand, StandControls, StandSwitches
from onboard.events import Log
from onboard.rules.profile import Rules

State = Literal["idle", "counting", "warning", "penalty"]

_FLASH_S = 1.0
_DARK, _LIT = AlerterCommand(), AlerterCommand(lamp=True)
CALM_WITHIN_MPH = 0.25  # a greater gain of speed must end the calm


class Alerter:
    def __init__(self, rules: Rules, log: Log) -> None:
        self._rules, self._log = rules, log
        self.state: State = "idle"
        self.demands_penalty = False
        self._controls: tuple[object, ...] = ()
        self._unattended_s = self._warning_s = 0.0

    @property
    def penalty_in_s(self) -> float:
        return self._rules.alerter_warning_s - self._warning_s

    def step(
        self,
        dt_s: float,
        stand: StandControls,
        switches: StandSwitches,
        presses: int,
        speed_mph: float,
        bc_psi: float,
        in_penalty: bool,
    ) -> AlerterCommand:
        """Only the engineer's own handles are seen here, so nothing automatic can reset it."""
        controls = stand.throttle, stand.dynamic, stand.horn, stand.bell, stand.radio, presses
        attended, self._controls = controls != self._controls, controls
        if self.state == "penalty":
            if in_penalty:
                self._warning_s = 0.0  # the brake computer has it now
            elif self._warning_s == 0:
                self._restart("idle")
        elif bc_psi >= self._rules.alerter_off_psi or self._nullified(stand, switches, speed_mph):
            self._restart("idle")
        elif attended or self.state == "idle":
            self._restart("counting")
        else:
            self._count(dt_s, speed_mph)
        self.demands_penalty = self.state == "penalty" and self.penalty_in_s <= 0
        return _DARK if self.state == "counting" else self._outputs()

    def calm(self, speed_mph: float) -> bool:
        """Whether, for a moment and with no handle moved, `let_pass` can stand for `step`."""
        if self.state == "counting":
            return self._unattended_s + 2 < self._cycle_s(speed_mph + CALM_WITHIN_MPH)
        return self.state == "idle" and speed_mph == 0

    def let_pass(self, dt_s: float) -> None:
        if self.state == "counting":
            self._unattended_s += dt_s

    def _cycle_s(self, speed_mph: float) -> float:
        rules = self._rules
        return min(rules.alerter_cycle_mph_s / max(speed_mph, 1.0), rules.alerter_longest_cycle_s)

    def _nullified(self, stand: StandControls, switches: StandSwitches, speed_mph: float) -> bool:
        """The three procedures for loading and unloading (BNSF 104.12.1)."""
        if switches.isolated and stand.reverser == "neutral":
            return stand.throttle == 0 and speed_mph < self._rules.alerter_nullified_mph
        if switches.slow_speed and stand.throttle and stand.reverser != "neutral":
            return speed_mph < self._rules.alerter_slow_speed_mph
        pneumatic = switches.valve_type in ("26", "30")
        return (
            pneumatic and stand.automatic == "suppression" and switches.cut_out_valve == "passenger"
        )

    def _restart(self, state: State) -> None:
        self.state, self._unattended_s, self._warning_s = state, 0.0, 0.0

    def _count(self, dt_s: float, speed_mph: float) -> None:
        if self.state == "counting":
            self._unattended_s += dt_s
            if self._unattended_s >= self._cycle_s(speed_mph):
                self.state = "warning"
                self._log.add("alerter", "Alerter warning")
        else:
            self._warning_s += dt_s
            if self.penalty_in_s <= 0:
                self.state = "penalty"

    def _outputs(self) -> AlerterCommand:
        if self.state != "warning":
            return _LIT if self.state == "penalty" else _DARK
        flash = self._warning_s % _FLASH_S < _FLASH_S / 2
        return AlerterCommand(flash, flash or self._warning_s >= self._rules.alerter_warning_s / 2)
