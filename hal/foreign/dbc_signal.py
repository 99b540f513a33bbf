"""One signal of a foreign DBC, and its bits in a frame."""

import struct
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from hal.foreign.conversion import OVERSHOOT, Refused

_FLOATS = {32: ">f", 64: ">d"}


@dataclass(frozen=True, eq=False)
class DbcSignal:
    name: str  # after its message's
    start: int
    bits: int
    order: Literal["little", "big"]
    signed: bool
    floating: bool
    factor: float
    offset: float
    limits: tuple[float, float] | None
    labels: Mapping[float, str] = field(default_factory=dict)
    initial: int = 0
    selector: "DbcSignal | None" = None  # it is in a frame only when this is one of `pages`
    pages: tuple[int, ...] = ()
    unit: str = ""

    def fits(self, size: int) -> bool:
        sound = self.bits > 0 and self.factor != 0 and (not self.floating or self.bits in _FLOATS)
        return sound and 0 <= self._shift(size) <= 8 * size - self.bits

    def is_in(self, data: bytes) -> bool:
        selector = self.selector
        return selector is None or (selector.is_in(data) and selector.raw(data) in self.pages)

    def raw(self, data: bytes) -> int:
        return int.from_bytes(data, self.order) >> self._shift(len(data)) & (1 << self.bits) - 1

    def with_raw(self, data: bytes, raw: int) -> bytes:
        shift, mask = self._shift(len(data)), (1 << self.bits) - 1
        word = int.from_bytes(data, self.order) & ~(mask << shift) | (raw & mask) << shift
        return word.to_bytes(len(data), self.order)

    def value(self, data: bytes) -> float:
        raw = self.raw(data)
        if self.floating:
            raw = struct.unpack(_FLOATS[self.bits], raw.to_bytes(self.bits // 8))[0]
        elif self.signed and raw >> self.bits - 1:
            raw -= 1 << self.bits
        return raw * self.factor + self.offset

    def read(self, data: bytes) -> float:
        """Its value, if that is within its range."""
        value = self.value(data)
        if self.limits:
            (low, high), spare = self.limits, 1e-6 if self.floating else abs(self.factor) / 2
            if not low - spare <= value <= high + spare:
                raise Refused(f"{self.name} is {value:g}, outside its DBC's {low:g} to {high:g}")
        return value

    def written(self, data: bytes, value: float) -> bytes:
        low, high = self._writable()
        spare = (high - low) * OVERSHOOT
        if not low - spare <= value <= high + spare:
            raise Refused(f"cannot carry {value:g}, being from {low:g} to {high:g}")
        raw = (min(max(value, low), high) - self.offset) / self.factor
        if self.floating:
            raw = int.from_bytes(struct.pack(_FLOATS[self.bits], raw))
        return self.with_raw(data, round(raw))

    def _writable(self) -> tuple[float, float]:
        least = -(1 << self.bits - 1) if self.signed or self.floating else 0
        ends = (raw * self.factor + self.offset for raw in (least, least + (1 << self.bits) - 1))
        low, high = sorted(ends)
        return (max(low, self.limits[0]), min(high, self.limits[1])) if self.limits else (low, high)

    def _shift(self, size: int) -> int:
        if self.order == "little":
            return self.start
        # A DBC gives the most significant bit of a Motorola signal.
        return 8 * (size - 1 - self.start // 8) + self.start % 8 + 1 - self.bits
