"""A CAN adapter, as a port that never blocks."""

import sys
import threading
import time
from collections import deque
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import asynccontextmanager

from hal.live.can_driver import Driver, open_driver
from hal.live.link_state import LinkState
from hal.live.refusals import Refusals
from hal.live.reopening import Reopening
from hal.live.sender import Sender
from hal.ports import RawFrame, Stamped
from hal.rig_file import CanLink

_MOST_QUEUED = 2000  # a flooded bus must not starve the control cycle
_MOST_ECHOES = 256
_WAIT_S = 0.05
# The reader must get the interpreter back from a display that is drawing, or its arrival times
# would be late by Python's usual turn of 5 ms.
_TURN_S = 0.0001


class Outgoing(Stamped):
    """A frame of ours. It is stamped again as it leaves, which is after the cycle that made it."""


class Adapter:
    """Threads read it and write it, since drivers block even when asked not to wait."""

    waiting = True

    def __init__(self, link: CanLink) -> None:
        self.state = LinkState(f"the CAN adapter {link.interface} {link.channel}", is_can=True)
        self._driver = Reopening(self.state, lambda: open_driver(link, self.state), Driver.close)
        self._sender = Sender(self._write, self.state)
        self._refusals = Refusals(self.state)
        self._polled = link.interface == "virtual"
        self._arrived: deque[RawFrame] = deque(maxlen=_MOST_QUEUED)
        self._wanted: set[int] = set()
        self._ours: set[int] = set()
        self._echoes = link.interface == "udp_multicast"  # it hands back our own frames, unmarked
        self._injected: deque[RawFrame] = deque(maxlen=_MOST_ECHOES)
        self.twins: set[int] = set()  # identifiers that something else sends as well
        self.on_arrival: dict[int, Callable[[bytes], None]] = {}  # called in the reader's thread
        self.arrivals = 0

    @asynccontextmanager
    async def kept_open(self) -> AsyncIterator[None]:
        closing = threading.Event()

        def listen() -> None:
            while not closing.wait(0 if self._driver.handle else _WAIT_S):
                self._read(_WAIT_S)

        async with self._driver.kept_open():
            if self._polled:
                yield
                return
            sys.setswitchinterval(min(sys.getswitchinterval(), _TURN_S))
            (reader := threading.Thread(target=listen, daemon=True)).start()
            try:
                with self._sender.running():
                    yield
            finally:
                closing.set()
                reader.join(1.0)

    def listen_for(self, frame_ids: Iterable[int]) -> None:
        """All others are dropped as they come, so a busy bus costs the cycle nothing."""
        self._wanted.update(frame_ids)

    def send(self, frames: Iterable[RawFrame]) -> None:
        frames = list(frames)
        self._ours.update(frame_id for frame_id, _ in frames)
        self._post(frames)

    def inject(self, frame: RawFrame) -> None:
        """Send one frame, and go on hearing whatever else sends that identifier."""
        if self._echoes:
            self._injected.append(frame)
        self._post([frame])

    def receive(self) -> list[RawFrame]:
        self._refusals.look(time.monotonic())
        while self._polled and self._read(0):
            pass
        return [self._arrived.popleft() for _ in range(len(self._arrived))]

    def _post(self, frames: list[RawFrame]) -> None:
        self._refusals.offered += len(frames)
        if self._polled:
            for frame in frames:
                self._write(frame)
        else:
            self._sender.put(frames)

    def _write(self, frame: RawFrame) -> None:
        if (driver := self._driver.handle) is not None:
            if isinstance(frame, Outgoing):
                frame.at_s = time.monotonic()
            with self._driver.guarded():
                driver.write(frame)

    def _read(self, wait_s: float) -> bool:
        frames = None
        if (driver := self._driver.handle) is not None:
            with self._driver.guarded():
                frames = driver.read(wait_s)
        for frame in frames or ():
            self._take(frame)
        return frames is not None

    def _take(self, frame: Stamped) -> None:
        frame_id, data = frame
        if self._injected and frame in self._injected.copy():
            self._injected.remove(frame)
        elif frame_id in self._ours:
            if not self._echoes:
                self.twins = self.twins | {frame_id}
        elif frame_id in self._wanted and not self._refusals.total:
            # A device that cannot be commanded must not seem well, or nothing would brake.
            self.state.counts["fell_behind"] += len(self._arrived) == _MOST_QUEUED
            self._arrived.append(frame)
            self.arrivals += 1
            if react := self.on_arrival.get(frame_id):
                react(data)
