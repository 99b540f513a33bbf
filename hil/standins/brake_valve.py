"""The brake valve. Its safety does not depend on the onboard."""

from firmware_bridge.frames import BrakeCommand, BrakeStatus, PlantAir, PlantValve, StandControls
from hal.can_node import STALE_AFTER_PERIODS
from hal.ports import Wiring
from hil.standins.standin import CanStandIn

HEARTBEAT_S = STALE_AFTER_PERIODS * BrakeCommand.PERIOD_S
UNTOLD_PENALTY_PSI = 26.0  # the reduction if no onboard has ever said how deep a penalty is


class BrakeValve(CanStandIn):
    def __init__(self, wiring: Wiring) -> None:
        super().__init__(wiring, BrakeCommand, StandControls, PlantAir)
        self._watchdog = self._handle_vented = False
        self._holding: BrakeCommand | None = None
        self._found_s = 0.0

    def react(self, now_s: float) -> None:
        if (air := self.inbox.fresh(PlantAir)) is None:
            if self._holding:  # no train: start afresh with the next
                self._holding, self._watchdog, self._handle_vented = None, False, False
                self.inbox.forget()
            self._found_s = self.wake_s = now_s
            self.outbox.hush(PlantValve, BrakeStatus)
            return
        self._holding = self._holding or BrakeCommand(
            air.er_psi, air.er_psi - UNTOLD_PENALTY_PSI, air.bc_psi, cut_in=True
        )
        command = self.inbox.latest(BrakeCommand) or self._holding
        stand = self.inbox.latest(StandControls)
        lost = self.inbox.lost(BrakeCommand) and now_s - self._found_s > HEARTBEAT_S
        if self.inbox.lost(BrakeCommand):
            self.wake_s = now_s
        # Only an onboard that has come back, and taken the penalty over, can end it.
        self._watchdog = lost or (self._watchdog and not command.penalty)
        handle = stand is not None and stand.automatic == "emergency"
        self._handle_vented = handle or (self._handle_vented and lost)
        penalty, vent = command.penalty or self._watchdog, command.emergency or self._handle_vented
        er_psi = min(command.er_psi, command.penalty_psi) if penalty else command.er_psi
        cut_in = command.cut_in or (penalty and air.bp_psi > er_psi)
        bail = command.bail and not lost
        self.outbox.put(PlantValve(er_psi, command.independent_psi, cut_in, bail, penalty, vent))
        self.outbox.put(
            BrakeStatus(
                air.er_psi, air.bp_psi, air.bc_psi, air.mr_psi, air.flow_cfm, air.exhausting,
                penalty, vent or air.venting, self._watchdog,
            )
        )  # fmt: skip
