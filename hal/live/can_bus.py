"""A CAN hub joined to a python-can bus."""

import threading
from collections import deque
from collections.abc import AsyncIterator, Callable, Collection, Iterable
from contextlib import asynccontextmanager, suppress
from typing import Any

import can

from hal.live.reopening import Reopening
from hal.memory import CanHub
from hal.ports import CanPort, RawFrame
from hal.rig_file import CanLink

_MOST_QUEUED = 500  # a flooded bus must not starve the control cycle
_WAIT_S = 0.05


class BusHub(CanHub):
    """An adapter is read by a thread, since some drivers block even when asked not to wait."""

    def __init__(self, link: CanLink) -> None:
        super().__init__()
        options: dict[str, Any] = {"bitrate": link.bitrate, **link.options}
        self._link = Reopening(
            f"the CAN bus {link.interface} {link.channel}",
            lambda: can.Bus(link.channel, link.interface, ignore_config=True, **options),
            lambda bus: bus.shutdown(),
        )
        self._polled = link.interface == "virtual"
        self._arrived: deque[RawFrame] = deque(maxlen=_MOST_QUEUED)
        self._ours: set[int] = set()  # udp_multicast hands back our own frames, unmarked
        self.on_arrival: dict[int, Callable[[bytes], None]] = {}  # called in the reader's thread

    @asynccontextmanager
    async def kept_open(self) -> AsyncIterator[None]:
        closing = threading.Event()

        def listen() -> None:
            while not self._polled and not closing.wait(0 if self._link.handle else _WAIT_S):
                self._read(_WAIT_S)

        async with self._link.kept_open():
            listener = threading.Thread(target=listen, daemon=True)
            listener.start()
            try:
                yield
            finally:
                closing.set()
                listener.join(1.0)

    def port(self, frame_ids: Collection[int]) -> CanPort:
        return _BusPort(self, super().port(frame_ids))

    def send(self, frames: Iterable[RawFrame]) -> None:
        for frame_id, data in frames:
            super().send([(frame_id, data)])
            self._ours.add(frame_id)
            if (bus := self._link.handle) is not None:
                message = can.Message(arbitration_id=frame_id, data=data, is_extended_id=False)
                # A full transmit queue loses one frame. A port that has gone fails its reader too.
                with self._link.guarded(), suppress(can.CanOperationError, can.CanTimeoutError):
                    bus.send(message, timeout=0.01)

    def collect(self) -> None:
        """Take in what has come from the adapter."""
        while self._polled and self._read(0):
            pass
        super().send([self._arrived.popleft() for _ in range(len(self._arrived))])

    def _read(self, wait_s: float) -> bool:
        message = None
        if (bus := self._link.handle) is not None:
            # slcan lets these two out for a garbled line, which is no reason to drop the port.
            with self._link.guarded(), suppress(ValueError, IndexError):
                message = bus.recv(wait_s)
        if message is not None and message.is_rx and message.arbitration_id not in self._ours:
            if not (message.is_error_frame or message.is_remote_frame or message.is_extended_id):
                frame_id, data = message.arbitration_id, bytes(message.data)
                self._arrived.append((frame_id, data))
                if react := self.on_arrival.get(frame_id):
                    react(data)
        return message is not None


class _BusPort:
    waiting = True

    def __init__(self, hub: BusHub, port: CanPort) -> None:
        self._hub, self._port, self.send = hub, port, hub.send

    def receive(self) -> list[RawFrame]:
        self._hub.collect()
        return self._port.receive()
