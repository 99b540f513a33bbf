"""A python-can bus, as a port that never blocks."""

import threading
from collections import deque
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import asynccontextmanager, suppress
from typing import Any

import can

from hal.live.reopening import Reopening
from hal.ports import RawFrame
from hal.rig_file import CanLink

_MOST_QUEUED = 500  # a flooded bus must not starve the control cycle
_MOST_UNSENT = 64  # a few cycles' worth: anything older is no use to its receiver
_WAIT_S = 0.05


class Adapter:
    """Threads read it and write it, since drivers block even when asked not to wait."""

    waiting = True

    def __init__(self, link: CanLink) -> None:
        options: dict[str, Any] = {"bitrate": link.bitrate, **link.options}
        self._link = Reopening(
            f"the CAN bus {link.interface} {link.channel}",
            lambda: can.Bus(link.channel, link.interface, ignore_config=True, **options),
            lambda bus: bus.shutdown(),
        )
        self._polled = link.interface == "virtual"
        self._arrived: deque[RawFrame] = deque(maxlen=_MOST_QUEUED)
        self._unsent: deque[RawFrame] = deque(maxlen=_MOST_UNSENT)
        self._to_send = threading.Event()
        self._ours: set[int] = set()
        self._echoes = link.interface == "udp_multicast"  # it hands back our own frames, unmarked
        self.twins: set[int] = set()  # identifiers that something else sends as well
        self.on_arrival: dict[int, Callable[[bytes], None]] = {}  # called in the reader's thread
        self.arrivals = 0

    @asynccontextmanager
    async def kept_open(self) -> AsyncIterator[None]:
        closing = threading.Event()

        def listen() -> None:
            while not closing.wait(0 if self._link.handle else _WAIT_S):
                self._read(_WAIT_S)

        def speak() -> None:
            while self._to_send.wait() and not closing.is_set():
                self._to_send.clear()
                self._write()

        async with self._link.kept_open():
            jobs = () if self._polled else (listen, speak)
            threads = [threading.Thread(target=job, daemon=True) for job in jobs]
            for thread in threads:
                thread.start()
            try:
                yield
            finally:
                closing.set()
                self._unsent.clear()
                self._to_send.set()
                for thread in threads:
                    thread.join(1.0)

    def send(self, frames: Iterable[RawFrame]) -> None:
        self._unsent.extend(frames)
        if self._polled:
            self._write()
        elif self._unsent:
            self._to_send.set()

    def receive(self) -> list[RawFrame]:
        while self._polled and self._read(0):
            pass
        return [self._arrived.popleft() for _ in range(len(self._arrived))]

    def _write(self) -> None:
        with suppress(IndexError):
            while True:
                frame_id, data = self._unsent.popleft()
                self._ours.add(frame_id)
                if (bus := self._link.handle) is None:
                    continue
                message = can.Message(arbitration_id=frame_id, data=data, is_extended_id=False)
                # A full transmit queue loses one frame. A port that has gone fails its reader too.
                with self._link.guarded(), suppress(can.CanOperationError, can.CanTimeoutError):
                    bus.send(message, timeout=0.01)

    def _read(self, wait_s: float) -> bool:
        message = None
        if (bus := self._link.handle) is not None:
            # slcan lets these two out for a garbled line, which is no reason to drop the port.
            with self._link.guarded(), suppress(ValueError, IndexError):
                message = bus.recv(wait_s)
        if message is not None and message.is_rx:
            if not (message.is_error_frame or message.is_remote_frame or message.is_extended_id):
                self._take(message.arbitration_id, bytes(message.data))
        return message is not None

    def _take(self, frame_id: int, data: bytes) -> None:
        if frame_id not in self._ours:
            self._arrived.append((frame_id, data))
            self.arrivals += 1
            if react := self.on_arrival.get(frame_id):
                react(data)
        elif not self._echoes:
            self.twins = self.twins | {frame_id}
