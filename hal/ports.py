"""The kinds of port. None blocks, and none raises when its link is down."""

from collections.abc import Collection
from typing import Literal, Protocol

Device = Literal["control_stand", "brake_valve", "locomotive", "alerter", "htd", "gps", "office"]
End = Literal["onboard", "device"]
RawFrame = tuple[int, bytes]


class CanPort(Protocol):
    def send(self, frame_id: int, data: bytes) -> None: ...
    def receive(self) -> list[RawFrame]: ...


class StreamPort(Protocol):
    """A serial line, whose chunks fall anywhere; or an MQTT topic each way, one chunk a message."""

    def send(self, data: bytes) -> None: ...
    def receive(self) -> list[bytes]: ...


class Wiring(Protocol):
    """Hands out the two ends of every link."""

    key: bytes
    locomotive: str

    def can(self, end: End, frame_ids: Collection[int]) -> CanPort: ...
    def stream(self, device: Device, end: End) -> StreamPort: ...
