"""A CAN hub whose bus, or whose ports, have devices with their own messages."""

import time
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from functools import partial
from math import inf

from firmware_bridge.frames import StandControls
from hal.foreign.conversion import Refused
from hal.foreign.gateway import Gateway
from hal.live.can_adapter import Adapter
from hal.live.can_bus import BusHub
from hal.live.device_port import DevicePort
from hal.memory import CanHub
from hal.ports import Part, RawFrame, Stamped

_BETWEEN_WAKINGS_S = 0.02


class GatewayHub(BusHub):
    def __init__(
        self,
        adapter: Adapter,
        gateway: Gateway,
        ports: Mapping[Part, DevicePort],
        relayed: Collection[int] = (),
    ) -> None:
        super().__init__(adapter, relayed)
        self.gateway, self.ports, self._natives = gateway, ports, 0
        self._handles: dict[int, object] = {}
        self._woken_s = -inf
        adapter.listen_for(gateway.wanted)

    @property
    def arrivals(self) -> int:
        return self._natives  # a foreign device's messages are no sign of a train

    def send(self, frames: Iterable[RawFrame]) -> None:
        self._spread(self.gateway.from_inside(_stamped(frames)))

    def inject(self, frame: RawFrame) -> None:
        self._take(_stamped([frame]))
        self.adapter.inject(frame)

    def collect(self) -> None:
        now_s = time.monotonic()
        native = self._take(_stamped(self.adapter.receive()))
        self._beyond.send(native)
        self._natives += len(native)
        for name, port in self.ports.items():
            for _ in range(len(port.arrived)):
                self._spread(self.gateway.translators[name].hear(*port.arrived.popleft()))
        self._spread(self.gateway.due(now_s))

    def on_handles(self, wake: Callable[[], None]) -> None:
        """Call this, in another thread, when a handle of the foreign stand moves."""
        stand = self.gateway.translators["control_stand"]
        names = [tie.theirs for tie in stand.listener.ties if tie.ours.frame is StandControls]

        def on_fields(source: int, fields: object) -> None:
            if isinstance(fields, dict) and time.monotonic() >= self._woken_s + _BETWEEN_WAKINGS_S:
                handles = [fields.get(name) for name in names]
                if handles != self._handles.get(source):
                    self._handles[source], self._woken_s = handles, time.monotonic()
                    wake()

        def on_frame(frame_id: int, data: bytes) -> None:
            with suppress(Refused):
                on_fields(frame_id, stand.listener.fields_of((frame_id, data)))

        if port := self.ports.get("control_stand"):
            port.on_arrival = partial(on_fields, 0)
        self.adapter.on_arrival |= {each: partial(on_frame, each) for each in stand.reads}

    def _take(self, frames: list[Stamped]) -> list[Stamped]:
        native, translated = self.gateway.from_the_bus(frames)
        self._deliver([frame for frame in native if frame[0] not in self._relayed])
        self._spread(translated)
        return native

    def _spread(self, frames: list[Stamped]) -> None:
        self._deliver(frames)
        self.adapter.send(frame for frame in frames if self._goes_on_the_bus(frame[0]))

    def _deliver(self, frames: list[Stamped]) -> None:
        CanHub.send(self, frames)
        self.adapter.send(self.gateway.for_devices(frames))

    def _goes_on_the_bus(self, frame_id: int) -> bool:
        for_our_train = frame_id in self.gateway.outlets and self._listeners.get(frame_id)
        return not (for_our_train or frame_id in self._relayed or frame_id in self.gateway.theirs)


def _stamped(frames: Iterable[RawFrame]) -> list[Stamped]:
    now_s = time.monotonic()
    return [each if isinstance(each, Stamped) else Stamped(each, now_s) for each in frames]
