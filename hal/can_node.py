"""Typed frames over raw CAN, with their checks and their staleness. It does no I/O itself."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from math import inf
from typing import Any, Protocol, TypeVar

from firmware_bridge.frame import (
    COUNTER_MODULUS,
    FRAME_BYTES,
    Frame,
    seal,
    sealed_counter,
)
from hal.ports import RawFrame

STALE_AFTER_PERIODS = 5
_EARLY_S = 0.001  # so that rounding never makes a frame a cycle late
_MOST_MISSED = COUNTER_MODULUS // 2 + 1

Kind = TypeVar("Kind", bound=Frame)


class _Lookup(Protocol):
    def __call__(self, kind: type[Kind], /) -> Kind | None: ...


@dataclass(slots=True)
class _Heard:
    kind: type[Frame]
    lasts_s: float
    at_s: float = 0.0
    next_count: int | None = None
    frame: Frame | None = None


class CanInbox:
    """Keeps the latest good frame of each kind. A frame that it gives out is only to be read.

    A kind is lost when it has been silent for too long, counted from the start if it was never
    heard.
    """

    def __init__(self, *kinds: type[Frame]) -> None:
        self._heard = {kind.ID: _Heard(kind, kind.PERIOD_S * STALE_AFTER_PERIODS) for kind in kinds}
        self._latest: dict[type[Frame], Any] = {}
        self._fresh: dict[type[Frame], Any] = {}
        self.latest: _Lookup = self._latest.get
        self.fresh: _Lookup = self._fresh.get
        self.lost_kinds: tuple[type[Frame], ...] = ()
        self.check_s = 0.0  # nothing can be lost before this
        self.changed = set(kinds)  # in their signals, or by being lost; for the reader to clear
        self.errors: Counter[int] = Counter()  # by identifier: frames refused or missed

    @property
    def frame_ids(self) -> list[int]:
        return list(self._heard)

    @property
    def everything(self) -> Iterable[Frame]:
        """The latest frame of each kind."""
        return self._latest.values()

    def take(self, now_s: float, frames: Iterable[RawFrame]) -> list[Frame]:
        """Returns the frames that passed, in order."""
        good = []
        for frame_id, data in frames:
            if (heard := self._heard.get(frame_id)) is None:
                continue
            count, next_count, frame = _opened(heard.kind, data)
            if frame is None or not (
                count == heard.next_count or self._may_jump(now_s, heard, count)
            ):
                self.errors[frame_id] += 1
                continue
            heard.next_count = next_count
            if frame != heard.frame:
                heard.frame = self._latest[heard.kind] = self._fresh[heard.kind] = frame
                self.changed.add(heard.kind)
            heard.at_s = now_s
            good.append(frame)
        if now_s >= self.check_s or (good and self.lost_kinds):
            self._find_the_lost(now_s)
        return good

    def forget(self) -> None:
        self._latest.clear()
        self._fresh.clear()
        for heard in self._heard.values():
            heard.next_count = heard.frame = None

    def heard_s(self, kind: type[Frame]) -> float:
        return self._heard[kind.ID].at_s

    def lost(self, kind: type[Frame]) -> bool:
        return kind in self.lost_kinds

    def _may_jump(self, now_s: float, heard: _Heard, count: int | None) -> bool:
        if count is None or heard.next_count is None:
            return count is not None
        missed = (count - heard.next_count) % COUNTER_MODULUS
        # After a silence any new count will do; otherwise an older one is a repeat.
        silent = now_s - heard.at_s > heard.lasts_s
        if missed == COUNTER_MODULUS - 1 or (missed > _MOST_MISSED and not silent):
            return False
        self.errors[heard.kind.ID] += 1
        return True

    def _find_the_lost(self, now_s: float) -> None:
        lost, check_s = [], inf
        for heard in self._heard.values():
            if now_s - heard.at_s > heard.lasts_s:
                lost.append(heard.kind)
            elif heard.at_s + heard.lasts_s < check_s:
                check_s = heard.at_s + heard.lasts_s
        self.check_s = check_s - _EARLY_S
        if tuple(lost) != self.lost_kinds:
            self.changed |= {*lost} ^ {*self.lost_kinds}
            self.lost_kinds = tuple(lost)
            self._fresh.clear()
            self._fresh.update((k, frame) for k, frame in self._latest.items() if k not in lost)


@lru_cache(maxsize=512)  # most frames repeat, but for their counter
def _opened(kind: type[Frame], data: bytes) -> tuple[int | None, int | None, Frame | None]:
    """Its count and the next, if it has a good seal; and the frame, if it is sound."""
    count = next_count = None
    if len(data) != FRAME_BYTES:
        return None, None, None
    if kind.SEALED:
        if (count := sealed_counter(kind.ID, data)) is None:
            return None, None, None
        next_count = (count + 1) % COUNTER_MODULUS
    try:
        return count, next_count, kind.unpack(int.from_bytes(data, "little"))
    except ValueError:
        return count, next_count, None


@dataclass(slots=True)
class _Sent:
    frame_id: int
    sealed: bool
    every_s: float
    word: int = -1
    due_s: float = 0.0
    counter: int = 0


class CanOutbox:
    """Goes on sending each frame that is put in it: when it changes, and at its period."""

    def __init__(self) -> None:
        self._sent: dict[type[Frame], _Sent] = {}
        self.due_s = inf  # nothing is to be sent before this

    def put(self, frame: Frame) -> None:
        if (sent := self._sent.get(type(frame))) is None:
            sent = self._sent[type(frame)] = _Sent(
                frame.ID, frame.SEALED, frame.PERIOD_S - _EARLY_S
            )
        if (word := frame.pack()) != sent.word:
            sent.word = word
            sent.due_s = self.due_s = 0.0

    def hush(self, *kinds: type[Frame]) -> None:
        """Stop sending these, until they are put again."""
        for kind in kinds:
            if kind in self._sent:
                self._sent[kind].word, self._sent[kind].due_s = -1, inf

    def flush(self, now_s: float) -> list[RawFrame]:
        # Until time starts everything goes out, for outside devices' clocks are running.
        raw, next_s, starting = [], inf, now_s == 0
        for sent in self._sent.values():
            if now_s >= sent.due_s or (starting and sent.word >= 0):
                if sent.sealed:
                    raw.append((sent.frame_id, seal(sent.frame_id, sent.word, sent.counter)))
                    sent.counter = (sent.counter + 1) % COUNTER_MODULUS
                else:
                    raw.append((sent.frame_id, sent.word.to_bytes(FRAME_BYTES, "little")))
                sent.due_s = now_s + sent.every_s
            if sent.due_s < next_s:
                next_s = sent.due_s
        self.due_s = 0.0 if starting else next_s
        return raw

    def due(self, now_s: float, *frames: Frame) -> list[RawFrame]:
        """For a sender that says everything each time: these frames, and no others."""
        self.hush(*self._sent.keys() - map(type, frames))
        for frame in frames:
            self.put(frame)
        return self.flush(now_s)
