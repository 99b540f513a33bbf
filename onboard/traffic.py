"""What crosses the onboard's wires."""

from dataclasses import dataclass, field

from hal.ports import RawFrame


@dataclass(slots=True)
class Traffic:
    """One cycle's worth, in one direction."""

    can: list[RawFrame] = field(default_factory=list)
    htd: bytes = b""
    gps: bytes = b""
    office: list[bytes] = field(default_factory=list)
