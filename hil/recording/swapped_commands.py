"""Release 0.1.0 sent the front packet's two commands the wrong way round, and recorded them so."""

from msgspec.structs import replace

from firmware_bridge.eot import FrontPacket
from firmware_bridge.modem import ModemReader, modem_line
from onboard.recorder import pack_traffic, unpack_traffic


class Comparison:
    """Another release's first front packet shows which way round all of its own are."""

    def __init__(self, same_release: bool) -> None:
        self._swapped = False if same_release else None

    def agrees(self, recorded: bytes, answer: bytes) -> bool:
        if self._swapped is None and unpack_traffic(answer).htd:
            self._swapped = recorded != answer
        return recorded == (_swapped(answer) if self._swapped else answer)


def _swapped(answer: bytes) -> bytes:
    said = unpack_traffic(answer)
    lines = (
        modem_line(FrontPacket(each.address, not each.emergency))
        for each in ModemReader().feed(said.htd)
        if isinstance(each, FrontPacket)
    )
    return pack_traffic(replace(said, htd=b"".join(lines))) if said.htd else answer
