"""Typed frames over raw CAN, with their checks and their staleness. It does no I/O itself."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from functools import lru_cache
from operator import attrgetter
from typing import Any, TypeVar

from firmware_bridge.frame import COUNTER_MODULUS, FRAME_BYTES, Frame, seal, sealed_counter
from hal.ports import RawFrame

STALE_AFTER_PERIODS = 5
_EARLY_S = 0.001  # so that rounding never makes a frame a cycle late

Kind = TypeVar("Kind", bound=Frame)


class CanInbox:
    """Keeps the latest good frame of each kind. A frame that it gives out is only to be read."""

    def __init__(self, *kinds: type[Frame]) -> None:
        self._kinds = {kind.ID: kind for kind in kinds}
        self._lasts_s = {kind: kind.PERIOD_S * STALE_AFTER_PERIODS for kind in kinds}
        self._latest: dict[type[Frame], Any] = {}
        self._heard_s = dict.fromkeys(kinds, 0.0)
        self._counters: dict[int, int] = {}
        self._now_s = 0.0
        self.errors: Counter[int] = Counter()  # by identifier: frames refused or missed

    @property
    def frame_ids(self) -> list[int]:
        return list(self._kinds)

    def take(self, now_s: float, frames: Iterable[RawFrame]) -> list[Frame]:
        """Returns the frames that passed, in order."""
        self._now_s = now_s
        good = []
        for frame_id, data in frames:
            if (kind := self._kinds.get(frame_id)) is None:
                continue
            counter, frame = _opened(kind, data)
            if (counter is None or self._advances(kind, counter)) and frame is not None:
                self._latest[kind], self._heard_s[kind] = frame, now_s
                good.append(frame)
            else:
                self.errors[frame_id] += 1
        return good

    def forget(self) -> None:
        self._latest.clear()
        self._counters.clear()

    @property
    def everything(self) -> Iterable[Frame]:
        """The latest frame of each kind."""
        return self._latest.values()

    @property
    def lost_kinds(self) -> tuple[type[Frame], ...]:
        return tuple(filter(self.lost, self._heard_s))

    def latest(self, kind: type[Kind]) -> Kind | None:
        return self._latest.get(kind)

    def lost(self, kind: type[Frame]) -> bool:
        """Silent for too long, counted from the start if it was never heard."""
        return self._now_s - self._heard_s[kind] > self._lasts_s[kind]

    def fresh(self, kind: type[Kind]) -> Kind | None:
        return None if self.lost(kind) else self._latest.get(kind)

    def _advances(self, kind: type[Frame], counter: int) -> bool:
        ahead = (counter - self._counters.get(kind.ID, counter - 1)) % COUNTER_MODULUS
        # After a silence any new count will do; otherwise an older one is a repeat.
        if ahead == 0 or (ahead > COUNTER_MODULUS // 2 + 2 and not self.lost(kind)):
            return False
        self._counters[kind.ID] = counter
        if ahead > 1:
            self.errors[kind.ID] += 1
        return True


@lru_cache(maxsize=512)  # most frames repeat, but for their counter
def _opened(kind: type[Frame], data: bytes) -> tuple[int | None, Frame | None]:
    """Its counter, if it has a good seal; and the frame, if it is sound."""
    if len(data) != FRAME_BYTES:
        return None, None
    counter = sealed_counter(kind.ID, data) if kind.SEALED else None
    if kind.SEALED and counter is None:
        return None, None
    try:
        return counter, kind.unpack(int.from_bytes(data, "little"))
    except ValueError:
        return counter, None


@dataclass(slots=True)
class _Sent:
    signals_of: Callable[[Frame], object]
    signals: object = None
    word: int = -1
    due_s: float = 0.0
    counter: int = 0


class CanOutbox:
    """Lets a frame out when it has changed or its period has passed."""

    def __init__(self) -> None:
        self._sent: dict[type[Frame], _Sent] = {}

    def due(self, now_s: float, *frames: Frame) -> list[RawFrame]:
        raw = []
        for frame in frames:
            if (sent := self._sent.get(kind := type(frame))) is None:
                sent = self._sent[kind] = _Sent(attrgetter(*(each.name for each in fields(kind))))
            word = sent.word
            if (signals := sent.signals_of(frame)) != sent.signals:  # far quicker than packing
                sent.signals, word = signals, frame.pack()
            # Until time starts everything goes out, for outside devices' clocks are running.
            if word != sent.word or now_s >= sent.due_s or now_s == 0:
                if kind.SEALED:
                    raw.append((kind.ID, seal(kind.ID, word, sent.counter)))
                else:
                    raw.append((kind.ID, word.to_bytes(FRAME_BYTES, "little")))
                sent.word, sent.due_s = word, now_s + kind.PERIOD_S - _EARLY_S
                sent.counter = (sent.counter + 1) % COUNTER_MODULUS
        return raw
