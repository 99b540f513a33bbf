"""The two ends of the view's topic. The CAN bus says which onboard on the broker is ours."""

import time
from collections import deque
from collections.abc import Callable
from math import inf

import msgspec

from firmware_bridge.frame import FRAME_BYTES
from firmware_bridge.frames import OnboardSession
from firmware_bridge.office_seal import session_tag, view_topic
from hal.live.office_ports import MOST_QUEUED, Broker
from hal.ports import CanPort

_LOST_AFTER_S = 5 * OnboardSession.PERIOD_S


class OnboardOnTheBus:
    def __init__(self, bus: CanPort, clock: Callable[[], float] = time.monotonic) -> None:
        self._bus, self._clock = bus, clock
        self._tag, self._heard_s = 0, -inf

    def tag(self) -> int | None:
        """None if the onboard gives none, or is not there."""
        for _, data in self._bus.receive():
            if len(data) == FRAME_BYTES:
                self._tag = OnboardSession.unpack(int.from_bytes(data, "little")).session_tag
                self._heard_s = self._clock()
        return self._tag if self._clock() < self._heard_s + _LOST_AFTER_S else None

    def has_session(self, session: str) -> bool | None:
        return None if (tag := self.tag()) is None else tag == session_tag(session)


class ViewsOut:
    waiting = False

    def __init__(self, broker: Broker, locomotive: str) -> None:
        self._broker, self._topic = broker, view_topic(locomotive)

    def send(self, data: bytes) -> None:
        self._broker.publish(self._topic, data)

    def receive(self) -> list[bytes]:
        return []


class _Tagged(msgspec.Struct):
    session_tag: int | None = None


class ViewsIn:
    def __init__(self, broker: Broker, locomotive: str, onboard: OnboardOnTheBus) -> None:
        self._onboard = onboard
        self.waiting = deque[bytes](maxlen=MOST_QUEUED)
        broker.listen(view_topic(locomotive), self.waiting.append)

    def send(self, data: bytes) -> None:
        """Nothing goes back."""

    def receive(self) -> list[bytes]:
        ours = self._onboard.tag()
        views = (self.waiting.popleft() for _ in range(len(self.waiting)))
        return [each for each in views if not _is_another_s(each, ours)]


def _is_another_s(view: bytes, ours: int | None) -> bool:
    try:
        return msgspec.json.decode(view, type=_Tagged).session_tag != ours
    except (ValueError, msgspec.DecodeError, RecursionError):
        return False  # its reader will say what is wrong with it
