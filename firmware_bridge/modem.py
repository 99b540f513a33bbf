"""The radio modem's serial line: `R` or `F`, a packet in 16 hex digits, and a line end."""

import re

from firmware_bridge.eot import PACKET_BYTES, FrontPacket, RearPacket

_DIGITS = 2 * PACKET_BYTES
# It only looks ahead: F is a digit too, so a line that was cut off can overlap the next.
_PACKET = re.compile(rb"(?=([RF])([0-9A-Fa-f]{%d}))" % _DIGITS)


def modem_line(packet: RearPacket | FrontPacket) -> bytes:
    origin = "R" if isinstance(packet, RearPacket) else "F"
    return f"{origin}{packet.encode().hex()}\r\n".encode()


class ModemReader:
    """Takes a packet at its last digit, so that a lost line end neither loses nor delays it."""

    def __init__(self) -> None:
        self._tail = b""  # of the unfinished line: one byte too short to hold a packet
        self._line_had_packet = False
        self.rejected = 0  # lines with no packet

    def feed(self, data: bytes) -> list[RearPacket | FrontPacket]:
        """The packets that pass their check."""
        if not data:
            return []
        packets = []
        *lines, unfinished = re.split(rb"[\r\n]", self._tail + data)
        for line in filter(None, lines):
            packets += (found := _packets_in(line))
            self.rejected += not (found or self._line_had_packet)
            self._line_had_packet = False
        found, self._tail = _packets_in(unfinished), unfinished[-_DIGITS:]
        self._line_had_packet |= bool(found)
        return packets + found


def _packets_in(line: bytes) -> list[RearPacket | FrontPacket]:
    read = (
        (RearPacket if origin == b"R" else FrontPacket).decode(bytes.fromhex(digits.decode()))
        for origin, digits in _PACKET.findall(line)
    )
    return [packet for packet in read if packet]
