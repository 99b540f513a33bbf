"""What the stand-ins on the CAN bus share."""

from math import inf

from firmware_bridge.frame import Frame
from hal.can_node import CanInbox, CanOutbox
from hal.ports import Wiring


class CanStandIn:
    """It reacts when what it hears has changed, or at `wake_s`. Between, its frames repeat."""

    def __init__(self, wiring: Wiring, *listens: type[Frame]) -> None:
        self.inbox, self.outbox = CanInbox(*listens), CanOutbox()
        self.port = wiring.can("device", self.inbox.frame_ids)
        self.wake_s = 0.0

    def step(self, now_s: float) -> None:
        inbox = self.inbox
        if self.port.waiting or now_s >= inbox.check_s:
            inbox.take(now_s, self.port.receive())
        if inbox.changed or now_s >= self.wake_s:
            inbox.changed.clear()
            self.wake_s = inf
            self.react(now_s)
        if now_s >= self.outbox.due_s:
            self.port.send(self.outbox.flush(now_s))

    def react(self, now_s: float) -> None:
        raise NotImplementedError
