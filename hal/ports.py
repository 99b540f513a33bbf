"""The kinds of port. None blocks, and none raises when its link is down."""

from collections.abc import Collection, Iterable, Mapping
from typing import Literal, NamedTuple, Protocol

Device = Literal["control_stand", "brake_valve", "locomotive", "alerter", "htd", "gps", "office"]
Part = Literal[Device, "onboard"]  # whatever a rig can put outside
End = Literal["onboard", "device"]
RawFrame = tuple[int, bytes]
EXTENDED = 1 << 31  # set in the identifier of a 29-bit frame, as in a DBC


class Stamped(RawFrame):
    """A frame on a real link, with when it arrived or was sent, by `time.monotonic`."""

    at_s: float

    def __new__(cls, frame: RawFrame, at_s: float) -> "Stamped":
        stamped = super().__new__(cls, frame)
        stamped.at_s = at_s
        return stamped


class _Port(Protocol):
    @property
    def waiting(self) -> object:
        """False only if `receive` would give nothing. It is the quicker way to ask."""


class CanPort(_Port, Protocol):
    def send(self, frames: Iterable[RawFrame]) -> None: ...
    def receive(self) -> list[RawFrame]: ...


class StreamPort(_Port, Protocol):
    """A serial line, whose chunks fall anywhere; or an MQTT topic each way, one chunk a message."""

    def send(self, data: bytes) -> None: ...
    def receive(self) -> list[bytes]: ...


class Wiring(Protocol):
    """Hands out the two ends of every link."""

    key: bytes
    locomotive: str

    def can(self, end: End, frame_ids: Collection[int]) -> CanPort: ...
    def stream(self, device: Device, end: End) -> StreamPort: ...


class BusWiring(Wiring, Protocol):
    def inject(self, frame: RawFrame) -> None:
        """Put a frame on the bus as a third party would."""


class OnboardEnds(NamedTuple):
    """The train's end of each link to an onboard that is outside, where it has one."""

    can: CanPort
    streams: Mapping[Device, StreamPort]
    views: StreamPort | None
