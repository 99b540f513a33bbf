"""End-of-train packets: the 64 bits that follow the frame sync, each way."""

from dataclasses import dataclass
from typing import Literal, get_args

Battery = Literal["not_monitored", "very_low", "low", "good"]
_BATTERY: tuple[Battery, ...] = get_args(Battery)

PACKET_BYTES = 8
_ARMING = 7
_REAR_DATA_BITS, _REAR_GENERATOR, _REAR_MASK = 45, 0x79A0F, 0x2B770
_FRONT_DATA_BITS, _FRONT_GENERATOR = 30, 0x39B5C2CFB
_STATUS_REQUEST, _EMERGENCY = 0x55, 0xAA  # like every field, sent low bit first


@dataclass(frozen=True)
class RearPacket:
    address: int
    pressure_psi: int
    motion: bool = False
    marker_light: bool = False
    battery: Battery = "good"
    arming: bool = False
    confirmation: bool = False
    valve_good: bool = True
    turbine: bool = False
    marker_battery: bool = False
    battery_charge: int = 127
    discretionary: bool = False
    chaining: int = 3

    def encode(self) -> bytes:
        data = (
            self.chaining
            | _BATTERY.index(self.battery) << 2
            | _ARMING * self.arming << 4
            | self.address << 7
            | min(self.pressure_psi, 127) << 24
            | self.discretionary << 31
            | self.battery_charge << 32
            | self.valve_good << 39
            | self.confirmation << 40
            | self.turbine << 41
            | self.motion << 42
            | self.marker_battery << 43
            | self.marker_light << 44
        )
        return _rear_block(data)

    @classmethod
    def decode(cls, packet: bytes) -> "RearPacket | None":
        """None if the check bits are wrong."""
        data = int.from_bytes(packet, "little") & (1 << _REAR_DATA_BITS) - 1
        checked = _rear_block(data)
        # The final bit only closes the transmission, and the check does not cover it.
        if len(packet) != PACKET_BYTES or packet[:7] + bytes((packet[7] | 0x80,)) != checked:
            return None
        return cls(
            chaining=data & 3,
            battery=_BATTERY[data >> 2 & 3],
            arming=data >> 4 & 7 == _ARMING,
            address=data >> 7 & 0x1FFFF,
            pressure_psi=data >> 24 & 0x7F,
            discretionary=bool(data >> 31 & 1),
            battery_charge=data >> 32 & 0x7F,
            valve_good=bool(data >> 39 & 1),
            confirmation=bool(data >> 40 & 1),
            turbine=bool(data >> 41 & 1),
            motion=bool(data >> 42 & 1),
            marker_battery=bool(data >> 43 & 1),
            marker_light=bool(data >> 44 & 1),
        )


@dataclass(frozen=True)
class FrontPacket:
    address: int
    emergency: bool = False

    def encode(self) -> bytes:
        data = 3 | self.address << 5 | (_EMERGENCY if self.emergency else _STATUS_REQUEST) << 22
        block = data | _check_bits(data, _FRONT_GENERATOR, 0) << _FRONT_DATA_BITS
        odd_parity = 1 - block.bit_count() % 2
        return (block | odd_parity << 63).to_bytes(PACKET_BYTES, "little")

    @classmethod
    def decode(cls, packet: bytes) -> "FrontPacket | None":
        block = int.from_bytes(packet, "little")
        meant = cls(block >> 5 & 0x1FFFF, block >> 22 & 0xFF == _EMERGENCY)
        return meant if meant.encode() == packet else None


def _rear_block(data: int) -> bytes:
    check = _check_bits(data, _REAR_GENERATOR, _REAR_MASK)
    return (data | check << _REAR_DATA_BITS | 1 << 63).to_bytes(PACKET_BYTES, "little")


def _check_bits(data: int, generator: int, mask: int) -> int:
    """The remainder of data·xⁿ by the generator, turned so that its high bit is sent first."""
    degree = generator.bit_length() - 1
    remainder = data << degree
    while remainder.bit_length() > degree:
        remainder ^= generator << remainder.bit_length() - degree - 1
    return int(f"{remainder ^ mask:0{degree}b}"[::-1], 2)
