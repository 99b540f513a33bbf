"""What every CAN frame has in common, and the counter and checksum of the safety frames."""

from functools import lru_cache
from typing import Any, ClassVar, Protocol, Self

FRAME_BYTES = 8
COUNTER_MODULUS = 16
_COUNTER_SHIFT = 52


class Frame(Protocol):
    ID: ClassVar[int]
    PERIOD_S: ClassVar[float]
    SEALED: ClassVar[bool]
    __dataclass_fields__: ClassVar[dict[str, Any]]

    def pack(self) -> int:
        """The signals as one little-endian word, each held within its range."""

    @classmethod
    def unpack(cls, word: int) -> Self:
        """Raises ValueError if a signal is out of its range."""


def _crc_of_byte(crc: int) -> int:
    for _ in range(8):
        crc = (crc << 1 ^ (0x1D if crc & 0x80 else 0)) & 0xFF
    return crc


_CRC_TABLE = [_crc_of_byte(byte) for byte in range(256)]


def crc8(data: bytes) -> int:
    """CRC-8/SAE-J1850."""
    crc = 0xFF
    for byte in data:
        crc = _CRC_TABLE[crc ^ byte]
    return crc ^ 0xFF


@lru_cache(maxsize=512)  # a steady frame goes round its counter
def seal(frame_id: int, word: int, counter: int) -> bytes:
    """Add the counter, and a checksum over the identifier and the first seven bytes."""
    body = (word | counter % COUNTER_MODULUS << _COUNTER_SHIFT).to_bytes(7, "little")
    return body + bytes((crc8(frame_id.to_bytes(2, "little") + body),))


def signals_of(data: bytes) -> int:
    """A sealed frame's word, without its counter and checksum."""
    return int.from_bytes(data, "little") % (1 << _COUNTER_SHIFT)


def sealed_counter(frame_id: int, data: bytes) -> int | None:
    """The frame's counter, or None if its checksum is wrong."""
    if crc8(frame_id.to_bytes(2, "little") + data[:7]) != data[7]:
        return None
    return data[6] >> 4
