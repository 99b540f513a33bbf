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

    def send(self, frame_id: int, data: bytes) -> None:
        for frame in self._out.pass_on(self._wiring.now_s, [(frame_id, data)]):
            self._port.send(*frame)

    def receive(self) -> list[RawFrame]:
        for frame in self._out.pass_on(self._wiring.now_s, []):
            self._port.send(*frame)
        return self._in.pass_on(self._wiring.now_s, self._port.receive())


class _TappedStream:
    def __init__(self, port: StreamPort, wiring: "TappedWiring", device: Device) -> None:
        self._port, self._wiring = port, wiring
        self._in = wiring.stream_taps[device, "from_device"] = Tap[bytes]()
        self._out = wiring.stream_taps[device, "to_device"] = Tap[bytes]()

    def send(self, data: bytes) -> None:
        for chunk in self._out.pass_on(self._wiring.now_s, [data]):
            self._port.send(chunk)

    def receive(self) -> list[bytes]:
        for chunk in self._out.pass_on(self._wiring.now_s, []):
            self._port.send(chunk)
        return self._in.pass_on(self._wiring.now_s, self._port.receive())


class TappedWiring:
    def __init__(self, wiring: Wiring) -> None:
        self._wiring, self.key, self.locomotive = wiring, wiring.key, wiring.locomotive
        self.now_s = 0.0
        self.can_taps: dict[Way, Tap[RawFrame]] = {"from_device": Tap(), "to_device": Tap()}
        self.stream_taps: dict[tuple[Device, Way], Tap[bytes]] = {}

    def can(self, end: End, frame_ids: Collection[int]) -> CanPort:
        return _TappedCan(self._wiring.can(end, frame_ids), self)

    def stream(self, device: Device, end: End) -> StreamPort:
        return _TappedStream(self._wiring.stream(device, end), self, device)
