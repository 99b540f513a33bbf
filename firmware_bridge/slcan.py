"""Finds the frames in an slcan adapter's bytes. Noise costs only the frame that it falls in."""

import re
from typing import NamedTuple

_BELL = b"\a"  # the adapter's answer to what it will not do
_LONGEST_LINE = 160
_FD_BYTES = (0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64)
_TIMESTAMP_DIGITS = (0, 4)
# The letters of CAN FD are hex digits too, so they count only at the start of a line.
_FRAME = re.compile(rb"([tTx]|^[dDbB])([0-9A-Fa-f]+)")
_NOT_DATA = re.compile(rb"\s*([zZ]|[rRVvNFOCLSY][0-9A-Za-z]*)?\s*")  # answers, and remote frames


class SlcanFrame(NamedTuple):
    frame_id: int
    extended: bool
    data: bytes


class SlcanReader:
    def __init__(self) -> None:
        self._line = b""
        self.garbled = self.refused = 0

    def feed(self, data: bytes) -> list[SlcanFrame]:
        self.refused += data.count(_BELL)
        *lines, rest = (self._line + data.replace(_BELL, b"")).split(b"\r")
        self._line = rest[-_LONGEST_LINE:]
        return [frame for line in lines for frame in self._frames_in(line)]

    def _frames_in(self, line: bytes) -> list[SlcanFrame]:
        found = [_frame(*each) for each in _FRAME.findall(line)]
        if None in found or not (found or _NOT_DATA.fullmatch(line)):
            self.garbled += 1
        return [each for each in found if each]


def _frame(letter: bytes, digits: bytes) -> SlcanFrame | None:
    extended, flexible = letter in b"TxDB", letter in b"dDbB"
    id_digits, id_bits = (8, 29) if extended else (3, 11)
    if len(digits) <= id_digits:
        return None
    frame_id, code = int(digits[:id_digits], 16), int(digits[id_digits : id_digits + 1], 16)
    data, data_digits = digits[id_digits + 1 :], 2 * _FD_BYTES[code]
    whole = len(data) - data_digits in _TIMESTAMP_DIGITS
    if not whole or frame_id >> id_bits or (code > 8 and not flexible):
        return None
    return SlcanFrame(frame_id, extended, bytes.fromhex(data[:data_digits].decode()))
