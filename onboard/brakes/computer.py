"""Turns the handles and the safety devices' demands into one command to the brake valve."""

from collections.abc import Sequence

from firmware_bridge.frames import BrakeCommand, BrakeStatus, StandControls, StandSwitches
from onboard.brakes.automatic import DRIFTING, AutomaticBrake, full_service_psi
from onboard.brakes.emergency import TRAIN_LINE, Emergency
from onboard.brakes.penalty import Penalty
from onboard.events import Log
from onboard.rules.profile import Rules

_STATUS_LAG_S = 1.0  # the valve's report of an emergency outlasts our command by a few frames
_LAPPED_WITHIN_PSI = 0.3


class AirBrakeComputer:
    def __init__(self, rules: Rules, log: Log) -> None:
        self._rules = rules
        self._automatic = AutomaticBrake(rules)
        self.penalty = Penalty(rules, log)
        self.emergency = Emergency(rules, log)
        self.cuts_power = False
        self._deaf_s = 0.0
        self._steady_on: tuple[object, ...] = ()
        self._command = BrakeCommand()

    @property
    def steady(self) -> bool:
        """Only a change in its inputs can change its command."""
        return bool(self._steady_on) and self._deaf_s <= 0

    def step(
        self,
        dt_s: float,
        stand: StandControls,
        switches: StandSwitches,
        status: BrakeStatus,
        stopped: bool,
        penalty_demands: Sequence[str],
        emergency_demand: str | None,
    ) -> BrakeCommand:
        self._deaf_s -= dt_s
        inputs = stand, switches, status, penalty_demands, emergency_demand
        if inputs == self._steady_on:
            return self._command
        if status.emergency and self._deaf_s <= 0:
            emergency_demand = emergency_demand or TRAIN_LINE
        if self.emergency.step(dt_s, emergency_demand, stand, stopped):
            self._deaf_s = _STATUS_LAG_S
            self.penalty.reset()  # the greater application has been reset by its own rule
        self.penalty.step(
            dt_s,
            penalty_demands,
            stand,
            "lap" if switches.valve_type == "24RL" else "suppression",
            stopped,
            status.exhausting,
        )
        penalty, emergency = self.penalty.cause is not None, self.emergency.cause is not None
        self.cuts_power = penalty or self.emergency.cuts_power
        penalty_psi = switches.regulating_psi - full_service_psi(switches.regulating_psi)
        er_psi = self._automatic.step(dt_s, stand, switches)
        if penalty or emergency:
            er_psi = self._automatic.hold_at_most(0.0 if emergency else penalty_psi)
        timed = penalty or emergency or status.emergency or stand.automatic in DRIFTING
        self._steady_on = () if timed else inputs
        self._command = BrakeCommand(
            er_psi=er_psi,
            penalty_psi=penalty_psi,
            independent_psi=0.0
            if switches.trail
            else stand.independent * self._rules.independent_psi,
            cut_in=_cut_in(stand, switches, status),
            bail=stand.bail and not switches.trail,
            penalty=penalty,
            emergency=emergency,
        )
        return self._command


def _cut_in(stand: StandControls, switches: StandSwitches, status: BrakeStatus) -> bool:
    if switches.trail or switches.cut_out_valve == "out":
        return False
    # In lap a 24RL lets the reduction finish, but does not maintain the pipe against leakage.
    return stand.automatic != "lap" or status.bp_psi > status.er_psi + _LAPPED_WITHIN_PSI
