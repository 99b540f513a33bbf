"""Taps on the onboard's own ports, so that a link can be spoiled whoever is at its far end."""

from collections import deque
from collections.abc import Callable, Collection, Iterable
from typing import Generic, Literal, TypeVar

from hal.ports import CanPort, Device, End, RawFrame, StreamPort, Wiring

Way = Literal["from_device", "to_device"]
Item = TypeVar("Item")

# Given the time and what was sent, what arrives, each with its delay.
Spoiler = Callable[[float, Item], Iterable[tuple[float, Item]]]


class Tap(Generic[Item]):
    """One way along one link."""

    def __init__(self) -> None:
        self.spoilers: list[Spoiler[Item]] = []
        self._on_the_way: deque[tuple[float, Item]] = deque()

    def pass_on(self, now_s: float, items: list[Item]) -> list[Item]:
        if not self.spoilers and not self._on_the_way:
            return items
        timed = [(now_s, item) for item in items]
        for spoil in self.spoilers:
            timed = [
                (due_s + late_s, out) for due_s, item in timed for late_s, out in spoil(now_s, item)
            ]
        waiting = [*self._on_the_way, *timed]
        self._on_the_way = deque(each for each in waiting if each[0] > now_s)
        return [item for due_s, item in waiting if due_s <= now_s]


class _TappedCan:
    def __init__(self, port: CanPort, wiring: "TappedWiring") -> None:
        self._port, self._wiring = port, wiring
        self._in, self._out = wiring.can_taps["from_device"], wiring.can_taps["to_device"]
        self.send, self.receive, self.waiting = port.send, port.receive, port.waiting

    def cut_in(self) -> None:
        self.send, self.receive, self.waiting = self._send, self._receive, True

    def _send(self, frames: Iterable[RawFrame]) -> None:
        for frame in frames:
            self._port.send(self._out.pass_on(self._wiring.now_s, [frame]))

    def _receive(self) -> list[RawFrame]:
        self._port.send(self._out.pass_on(self._wiring.now_s, []))
        return self._in.pass_on(self._wiring.now_s, self._port.receive())


class _TappedStream:
    def __init__(self, port: StreamPort, wiring: "TappedWiring", device: Device) -> None:
        self._port, self._wiring = port, wiring
        self._in = wiring.stream_taps[device, "from_device"] = Tap[bytes]()
        self._out = wiring.stream_taps[device, "to_device"] = Tap[bytes]()
        self.send, self.receive, self.waiting = port.send, port.receive, port.waiting

    def cut_in(self) -> None:
        self.send, self.receive, self.waiting = self._send, self._receive, True

    def _send(self, data: bytes) -> None:
        for chunk in self._out.pass_on(self._wiring.now_s, [data]):
            self._port.send(chunk)

    def _receive(self) -> list[bytes]:
        for chunk in self._out.pass_on(self._wiring.now_s, []):
            self._port.send(chunk)
        return self._in.pass_on(self._wiring.now_s, self._port.receive())


class TappedWiring:
    """Its ports pass their taps by, at no cost, until these are cut in for a first fault."""

    def __init__(self, wiring: Wiring) -> None:
        self._wiring, self.key, self.locomotive = wiring, wiring.key, wiring.locomotive
        self.now_s = 0.0
        self.can_taps: dict[Way, Tap[RawFrame]] = {"from_device": Tap(), "to_device": Tap()}
        self.stream_taps: dict[tuple[Device, Way], Tap[bytes]] = {}
        self._ports: list[_TappedCan | _TappedStream] = []

    def cut_in(self) -> None:
        for port in self._ports:
            port.cut_in()

    def can(self, end: End, frame_ids: Collection[int]) -> CanPort:
        self._ports.append(port := _TappedCan(self._wiring.can(end, frame_ids), self))
        return port

    def stream(self, device: Device, end: End) -> StreamPort:
        self._ports.append(port := _TappedStream(self._wiring.stream(device, end), self, device))
        return port
