"""What crosses the onboard's wires."""

from msgspec import Struct

from hal.ports import RawFrame


class Traffic(Struct):
    """One cycle's worth, in one direction."""

    can: list[RawFrame] = []
    htd: bytes = b""
    gps: bytes = b""
    office: list[bytes] = []
    deaf: str = ""  # why the onboard's own computer may not have heard the bus
