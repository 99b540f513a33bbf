"""The alerter's lamp, sounder and reset button."""

from firmware_bridge.frames import AlerterCommand, AlerterStatus
from hal.ports import Wiring
from hil.standins.standin import CanStandIn


class AlerterPanel(CanStandIn):
    def __init__(self, wiring: Wiring) -> None:
        super().__init__(wiring, AlerterCommand)
        self.status = AlerterStatus()

    def press(self) -> None:
        self.status.presses = (self.status.presses + 1) % 16
        self.wake_s = 0.0

    def react(self, now_s: float) -> None:
        if self.inbox.lost(AlerterCommand):
            self.status.lamp = self.status.sounder = True
        elif command := self.inbox.latest(AlerterCommand):
            self.status.lamp, self.status.sounder = command.lamp, command.sounder
        self.outbox.put(self.status)
