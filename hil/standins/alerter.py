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

    def step(self, now_s: float) -> None:
        self.hear(now_s)
        if self.inbox.lost(AlerterCommand):
            self.status.lamp = self.status.sounder = True
        elif command := self.inbox.latest(AlerterCommand):
            self.status.lamp, self.status.sounder = command.lamp, command.sounder
        self.say(now_s, self.status)
