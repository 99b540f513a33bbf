"""A CAN hub joined to an adapter."""

import time
from collections.abc import Collection, Iterable

from hal.live.can_adapter import Adapter, Outgoing
from hal.memory import CanHub
from hal.ports import CanPort, RawFrame, Stamped


class BusHub(CanHub):
    def __init__(self, adapter: Adapter, relayed: Collection[int] = ()) -> None:
        """Frames that are `relayed` pass between the hub and the adapter only by `relay_port`."""
        super().__init__()
        self.adapter, self._relayed, self._beyond = adapter, relayed, CanHub()

    @property
    def arrivals(self) -> int:
        return self.adapter.arrivals

    def port(self, frame_ids: Collection[int]) -> CanPort:
        self.adapter.listen_for(frame_ids)
        return _BusPort(self, super().port(frame_ids), self)

    def relay_port(self, frame_ids: Collection[int]) -> CanPort:
        self.adapter.listen_for(frame_ids)
        return _BusPort(self, self._beyond.port(frame_ids), self.adapter)

    def send(self, frames: Iterable[RawFrame]) -> None:
        now_s = time.monotonic()
        frames = [each if isinstance(each, Stamped) else Outgoing(each, now_s) for each in frames]
        super().send(frames)
        self.adapter.send(frame for frame in frames if frame[0] not in self._relayed)

    def inject(self, frame: RawFrame) -> None:
        """Put a frame on the bus as a third party would."""
        super().send([Stamped(frame, time.monotonic())])
        self.adapter.inject(frame)

    def collect(self) -> None:
        """Take in what has come from the adapter."""
        frames = self.adapter.receive()
        super().send(frame for frame in frames if frame[0] not in self._relayed)
        self._beyond.send(frames)


class _BusPort:
    waiting = True

    def __init__(self, hub: BusHub, port: CanPort, sender: BusHub | Adapter) -> None:
        self._hub, self._port, self.send = hub, port, sender.send

    def receive(self) -> list[RawFrame]:
        self._hub.collect()
        return self._port.receive()
