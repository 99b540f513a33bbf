"""Typed frames over raw CAN, with their checks and their staleness. It does no I/O itself."""

from collections import Counter
from collections.abc import Iterable
from typing import TypeVar, cast

from firmware_bridge.frame import COUNTER_MODULUS, FRAME_BYTES, Frame, seal, sealed_counter
from hal.ports import RawFrame

STALE_AFTER_PERIODS = 5
_EARLY_S = 0.001  # so that rounding never makes a frame a cycle late

Kind = TypeVar("Kind", bound=Frame)


class CanInbox:
    """Keeps the latest good frame of each kind."""

    def __init__(self, *kinds: type[Frame]) -> None:
        self._kinds = {kind.ID: kind for kind in kinds}
        self._latest: dict[type[Frame], Frame] = {}
        self._heard_s: dict[type[Frame], float] = {}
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
            try:
                frame = self._open(kind, data)
            except ValueError:
                self.errors[frame_id] += 1
                continue
            self._latest[kind], self._heard_s[kind] = frame, now_s
            good.append(frame)
        return good

    def forget(self) -> None:
        self._latest.clear()
        self._counters.clear()

    def everything(self) -> list[tuple[Frame, bool]]:
        """The latest frame of each kind, and whether it is lost."""
        return [(frame, self.lost(kind)) for kind, frame in self._latest.items()]

    def latest(self, kind: type[Kind]) -> Kind | None:
        return cast("Kind | None", self._latest.get(kind))

    def lost(self, kind: type[Frame]) -> bool:
        """Silent for too long, counted from the start if it was never heard."""
        return self._now_s - self._heard_s.get(kind, 0.0) > kind.PERIOD_S * STALE_AFTER_PERIODS

    def fresh(self, kind: type[Kind]) -> Kind | None:
        return None if self.lost(kind) else self.latest(kind)

    def _open(self, kind: type[Frame], data: bytes) -> Frame:
        if len(data) != FRAME_BYTES:
            raise ValueError("wrong length")
        if kind.SEALED:
            counter = sealed_counter(kind.ID, data)
            if counter is None:
                raise ValueError("wrong checksum")
            ahead = (counter - self._counters.get(kind.ID, counter - 1)) % COUNTER_MODULUS
            # After a silence any new count will do; otherwise an older one is a repeat.
            if ahead == 0 or (ahead > COUNTER_MODULUS // 2 + 2 and not self.lost(kind)):
                raise ValueError("the counter did not advance")
            self._counters[kind.ID] = counter
            self.errors[kind.ID] += ahead > 1
        return kind.unpack(int.from_bytes(data, "little"))


class CanOutbox:
    """Lets a frame out when it has changed or its period has passed."""

    def __init__(self) -> None:
        self._last: dict[int, tuple[int, float, int]] = {}

    def due(self, now_s: float, *frames: Frame) -> list[RawFrame]:
        raw = []
        for frame in frames:
            word = frame.pack()
            last_word, due_s, counter = self._last.get(frame.ID, (-1, 0.0, 0))
            # Until time starts everything goes out, for outside devices' clocks are running.
            if word != last_word or now_s >= due_s or now_s == 0:
                self._last[frame.ID] = word, now_s + frame.PERIOD_S - _EARLY_S, counter + 1
                if frame.SEALED:
                    raw.append((frame.ID, seal(frame.ID, word, counter)))
                else:
                    raw.append((frame.ID, word.to_bytes(FRAME_BYTES, "little")))
        return raw
