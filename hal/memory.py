"""Links in memory, for virtual time: the same bytes, passed in lists."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from hal.ports import CanPort, Device, End, RawFrame, StreamPort


class CanHub:
    """Delivers each frame to the ports that listen for it."""

    def __init__(self) -> None:
        self._listeners: defaultdict[int, list[list[RawFrame]]] = defaultdict(list)

    def port(self, frame_ids: Collection[int]) -> CanPort:
        inbox: list[RawFrame] = []
        for frame_id in frame_ids:
            self._listeners[frame_id].append(inbox)
        return _HubPort(self, inbox)

    def send(self, frames: Iterable[RawFrame]) -> None:
        for frame in frames:
            for inbox in self._listeners[frame[0]]:
                inbox.append(frame)


class _HubPort:
    def __init__(self, hub: CanHub, inbox: list[RawFrame]) -> None:
        self.waiting, self.send = inbox, hub.send

    def receive(self) -> list[RawFrame]:
        frames = self.waiting.copy()
        self.waiting.clear()
        return frames


class _ListPort:
    def __init__(self, inbox: list[bytes], outbox: list[bytes]) -> None:
        self.waiting, self._outbox = inbox, outbox

    def send(self, data: bytes) -> None:
        self._outbox.append(data)

    def receive(self) -> list[bytes]:
        chunks = self.waiting.copy()
        self.waiting.clear()
        return chunks


class MemoryWiring:
    key = b"virtual time"
    locomotive = "1"

    def __init__(self) -> None:
        self._hub = CanHub()
        self._inboxes: defaultdict[tuple[Device, End], list[bytes]] = defaultdict(list)

    def can(self, end: End, frame_ids: Collection[int]) -> CanPort:
        return self._hub.port(frame_ids)

    def inject(self, frame: RawFrame) -> None:
        self._hub.send([frame])

    def stream(self, device: Device, end: End) -> StreamPort:
        other: End = "device" if end == "onboard" else "onboard"
        return _ListPort(self._inboxes[device, end], self._inboxes[device, other])
