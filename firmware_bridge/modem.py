"""The radio modem's serial line: `R` or `F`, a packet in 16 hex digits, and a line end."""

import re

from firmware_bridge.eot import FrontPacket, RearPacket
from firmware_bridge.lines import LineCutter

_LINE = re.compile(rb"([RF])([0-9A-Fa-f]{16})$")


def modem_line(packet: RearPacket | FrontPacket) -> bytes:
    origin = "R" if isinstance(packet, RearPacket) else "F"
    return f"{origin}{packet.encode().hex()}\r\n".encode()


class ModemReader:
    def __init__(self) -> None:
        self._cutter = LineCutter()
        self.rejected = 0

    def feed(self, data: bytes) -> list[RearPacket | FrontPacket]:
        """The packets that pass their check."""
        packets: list[RearPacket | FrontPacket] = []
        for line in self._cutter.feed(data):
            if match := _LINE.search(line):
                kind = RearPacket if match[1] == b"R" else FrontPacket
                if packet := kind.decode(bytes.fromhex(match[2].decode())):
                    packets.append(packet)
                    continue
            self.rejected += 1
        return packets
