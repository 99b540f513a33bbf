"""What the stand-ins on the CAN bus share."""

from firmware_bridge.frame import Frame
from hal.can_node import CanInbox, CanOutbox
from hal.ports import Wiring


class CanStandIn:
    def __init__(self, wiring: Wiring, *listens: type[Frame]) -> None:
        self.inbox, self._outbox = CanInbox(*listens), CanOutbox()
        self._port = wiring.can("device", self.inbox.frame_ids)

    def hear(self, now_s: float) -> list[Frame]:
        return self.inbox.take(now_s, self._port.receive())

    def say(self, now_s: float, *frames: Frame) -> None:
        for frame_id, data in self._outbox.due(now_s, *frames):
            self._port.send(frame_id, data)

    def step(self, now_s: float) -> None:
        raise NotImplementedError
