"""What every CAN frame has in common, and the counter and checksum of the safety frames."""

from functools import lru_cache
from typing import ClassVar, Self

from msgspec import Struct

FRAME_BYTES = 8
COUNTER_MODULUS = 16
_COUNTER_SHIFT, _CHECKSUM_SHIFT = 52, 56


class Frame(Struct, gc=False):
    ID: ClassVar[int]
    PERIOD_S: ClassVar[float]
    SEALED: ClassVar[bool]

    def pack(self) -> int:
        """The signals as one little-endian word, each held within its range."""
        raise NotImplementedError

    @classmethod
    def unpack(cls, word: int) -> Self:
        """Raises ValueError if a signal is out of its range."""
        raise NotImplementedError


def _crc_of_byte(crc: int) -> int:
    for _ in range(8):
        crc = (crc << 1 ^ (0x1D if crc & 0x80 else 0)) & 0xFF
    return crc


_CRC_TABLE = [_crc_of_byte(byte) for byte in range(256)]


def checksum(frame_id: int, data: bytes) -> int:
    """CRC-8/SAE-J1850 of the identifier, low byte first, and bytes 0 to 6. A loop is slower."""
    (a, b, c, d, e, f, g, _), table = data, _CRC_TABLE
    crc = table[table[0xFF ^ frame_id & 0xFF] ^ frame_id >> 8]
    return 0xFF ^ table[table[table[table[table[table[table[crc ^ a] ^ b] ^ c] ^ d] ^ e] ^ f] ^ g]


@lru_cache(maxsize=512)  # a steady frame goes round its counter
def seal(frame_id: int, word: int, counter: int) -> bytes:
    """Add the counter and the checksum."""
    word |= counter % COUNTER_MODULUS << _COUNTER_SHIFT
    word |= checksum(frame_id, word.to_bytes(FRAME_BYTES, "little")) << _CHECKSUM_SHIFT
    return word.to_bytes(FRAME_BYTES, "little")


def signals_of(data: bytes) -> int:
    """A sealed frame's word, without its counter and checksum."""
    return int.from_bytes(data, "little") % (1 << _COUNTER_SHIFT)


def sealed_counter(frame_id: int, data: bytes) -> int | None:
    """The frame's counter, or None if its checksum is wrong."""
    return data[6] >> 4 if checksum(frame_id, data) == data[7] else None
