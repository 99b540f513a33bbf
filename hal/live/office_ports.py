"""The two ends of the office's topics, which other runs on the broker may be using too.

Each end listens to both topics, tells the runs apart by their sessions, and hands on only what
concerns its own. This governs nothing: the onboard still checks all that it is handed.
"""

import time
from collections import deque
from collections.abc import Callable
from threading import Lock
from typing import Generic, Protocol, TypeVar

from firmware_bridge.office_seal import (
    MAX_PAYLOAD_BYTES,
    Rejected,
    is_sealed,
    office_topic,
    report_topic,
    session_of,
    unseal,
)

MOST_QUEUED = 100
_MOST_REMEMBERED = 1000
_INTRODUCTIONS_S = 3.0  # by which every train on the broker has reported
_FREE_WAIT_S, _BUSY_WAIT_S = 0.2, 0.6  # for a train's own office to answer it, before we do
_SIGNATURE_BYTES = 64

Name = TypeVar("Name")


class Broker(Protocol):
    listening_since_s: float

    def listen(self, topic: str, hear: Callable[[bytes], None], needed: bool = True) -> None: ...
    def publish(self, topic: str, payload: bytes) -> None: ...


class _Recent(Generic[Name]):
    """A set that forgets its oldest."""

    def __init__(self) -> None:
        self._names: dict[Name, None] = {}

    def __contains__(self, name: Name) -> bool:
        return name in self._names

    def add(self, name: Name) -> None:
        self._names.pop(name, None)
        self._names[name] = None
        if len(self._names) > _MOST_REMEMBERED:
            del self._names[next(iter(self._names))]


class _End:
    waiting = True

    def __init__(
        self,
        broker: Broker,
        key: bytes,
        locomotive: str,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._broker, self._key, self._clock, self._lock = broker, key, clock, Lock()
        self._up, self._down = report_topic(locomotive), office_topic(locomotive)
        # Apart, so that no flood of noise can push a sound message out.
        self._sound, self._spoilt = (deque[bytes](maxlen=MOST_QUEUED) for _ in range(2))
        self._join()

    def _join(self) -> None:
        raise NotImplementedError

    def _listen(self, topic: str, hear: Callable[[bytes], None], needed: bool) -> None:
        def in_turn(payload: bytes) -> None:
            with self._lock:
                hear(payload[: MAX_PAYLOAD_BYTES + 1])

        self._broker.listen(topic, in_turn, needed)

    def _take_queued(self) -> list[bytes]:
        payloads = [*self._sound, *self._spoilt]
        self._sound.clear()
        self._spoilt.clear()
        return payloads


class OfficeEnd(_End):
    # Whether a session is our train's, where that is known. Else we serve any that has no office.
    is_our_train: Callable[[str], bool | None] = staticmethod(lambda _: None)

    def _join(self) -> None:
        self._sent, self._served = _Recent[bytes](), _Recent[str]()
        # A session, and whether it is under our key. It is the office's that answered it first.
        self._ours, self._theirs = _Recent[tuple[str, bool]](), _Recent[tuple[str, bool]]()
        self._reports: dict[tuple[str, bool], tuple[float, deque[bytes]]] = {}
        self._busy_until_s = 0.0
        self._listen(self._up, self._hear_report, needed=True)
        self._listen(self._down, self._overhear_answer, needed=False)

    def has_sent(self, payload: bytes) -> bool:
        return payload[:_SIGNATURE_BYTES] in self._sent

    def send(self, data: bytes) -> None:
        with self._lock:
            self._sent.add(data[:_SIGNATURE_BYTES])
        self._broker.publish(self._down, data)

    def receive(self) -> list[bytes]:
        with self._lock:
            for train, (since_s, reports) in list(self._reports.items()):
                session, sealed = train
                if self._serves(train, self._clock() - since_s):
                    (self._sound if sealed else self._spoilt).extend(reports)
                    del self._reports[train]
                    if sealed:
                        self._served.add(session)
                        self._busy_until_s = self._clock() + _INTRODUCTIONS_S
                elif self._clock() > since_s + _INTRODUCTIONS_S:
                    del self._reports[train]
            return self._take_queued()

    def _serves(self, train: tuple[str, bool], waited_s: float) -> bool:
        if (known := self.is_our_train(train[0])) is not None:
            return known
        wait_s = _BUSY_WAIT_S if self._clock() < self._busy_until_s else _FREE_WAIT_S
        return train not in self._theirs and (train[0] in self._served or waited_s >= wait_s)

    def _hear_report(self, payload: bytes) -> None:
        session, sealed = session_of(payload), is_sealed(self._key, self._up, payload)
        if session is None:
            self._spoilt.append(payload)
        elif sealed or len(self._reports) < MOST_QUEUED:
            empty = self._clock(), deque[bytes](maxlen=MOST_QUEUED)
            self._reports.setdefault((session, sealed), empty)[1].append(payload)

    def _overhear_answer(self, payload: bytes) -> None:
        if (session := session_of(payload)) is not None:
            train = session, is_sealed(self._key, self._down, payload)
            if train not in self._theirs and (train in self._ours or self.has_sent(payload)):
                self._ours.add(train)
            else:
                self._theirs.add(train)


class TrainEnd(_End):
    only_office: OfficeEnd | None = None  # one in this process, if no other may be heard

    def _join(self) -> None:
        self._ours, self._neighbours = _Recent[str](), _Recent[str]()
        self._strays = deque[tuple[str, bytes]](maxlen=MOST_QUEUED)
        self._listen(self._down, self._hear_answer, needed=True)
        self._listen(self._up, self._overhear_report, needed=False)

    def has_session(self, session: str) -> bool:
        return session in self._ours

    def send(self, data: bytes) -> None:
        if is_sealed(self._key, self._up, data) and (session := session_of(data)) is not None:
            with self._lock:
                self._ours.add(session)
        self._broker.publish(self._up, data)

    def receive(self) -> list[bytes]:
        with self._lock:
            if self._strays and self._clock() > self._broker.listening_since_s + _INTRODUCTIONS_S:
                # Answers for a train that is not there are a mistake or a replay, and are told of.
                self._spoilt += (each for to, each in self._strays if to not in self._neighbours)
                self._strays.clear()
            return self._take_queued()

    def _overhear_report(self, payload: bytes) -> None:
        if (session := session_of(payload)) is not None:
            self._neighbours.add(session)

    def _hear_answer(self, payload: bytes) -> None:
        if (session := session_of(payload)) is not None and session not in self._ours:
            if session not in self._neighbours:
                self._strays.append((session, payload))
            return
        try:
            unseal(self._key, self._down, payload)
        except Rejected:
            self._spoilt.append(payload)
        else:
            if self.only_office is None or self.only_office.has_sent(payload):
                self._sound.append(payload)
