"""The least onboard that can drive Headend's train, with an overspeed penalty of its own.

    python small_onboard.py headend.dbc CHANNEL [INTERFACE]

It is for the emulator alone: never use it on a real train.
"""

import sys
import time

import can
import cantools

CYCLE_S = 0.05
LOST_AFTER_S = 0.5  # five periods
LIMIT_MPH = 30
FULL_SERVICE_PSI, MINIMUM_PSI, INDEPENDENT_PSI = 26, 6, 72
NEEDED = ("StandControls", "BrakeStatus", "LocomotiveStatus")


def checksum(frame_id, data):
    """CRC-8/SAE-J1850 of the identifier, low byte first, and bytes 0 to 6."""
    crc = 0xFF
    for byte in frame_id.to_bytes(2, "little") + bytes(data[:7]):
        crc ^= byte
        for _ in range(8):
            crc = (crc << 1 ^ (0x1D if crc & 0x80 else 0)) & 0xFF
    return crc ^ 0xFF


class Wire:
    """Sealed frames, by their names in the DBC."""

    def __init__(self, dbc, bus):
        self.database, self.bus = cantools.database.load_file(dbc), bus
        heard = [each for each in self.database.messages if "onboard" in each.receivers]
        self.kinds = {each.frame_id: each for each in heard}
        self.latest, self.heard_s, self.counters = {}, {}, {}

    def listen(self, until_s):
        while (left_s := until_s - time.monotonic()) > 0:
            try:
                if message := self.bus.recv(left_s):
                    self.take(message)
            except (can.CanError, cantools.database.DecodeError, ValueError, IndexError):
                pass  # a garbled line costs one frame

    def take(self, message):
        kind, data = self.kinds.get(message.arbitration_id), bytes(message.data)
        if kind and len(data) == 8 and data[7] == checksum(kind.frame_id, data):
            signals = kind.decode(data)
            if signals["counter"] != self.latest.get(kind.name, {}).get("counter"):
                self.latest[kind.name], self.heard_s[kind.name] = signals, time.monotonic()

    def lost(self, name):
        return time.monotonic() - self.heard_s[name] > LOST_AFTER_S

    def send(self, name, **given):
        kind = self.database.get_message_by_name(name)
        self.counters[name] = (self.counters.get(name, -1) + 1) % 16
        signals = {each.name: 0 for each in kind.signals} | given
        data = bytearray(kind.encode(signals | {"counter": self.counters[name]}))
        data[7] = checksum(kind.frame_id, data)
        self.bus.send(can.Message(arbitration_id=kind.frame_id, data=data, is_extended_id=False))


def reduction_psi(stand):
    by_position = {"release": 0, "running": 0, "minimum": MINIMUM_PSI}
    by_position["service_zone"] = stand["reduction_psi"]
    return by_position.get(str(stand["automatic"]), FULL_SERVICE_PSI)


def command(wire, penalty):
    """Returns whether the penalty is on. It resets at a stand, in idle and suppression."""
    stand, valve, wheels = (wire.latest[name] for name in NEEDED)
    handle, speed_mph = str(stand["automatic"]), abs(wheels["speed_mph"])
    if any(map(wire.lost, NEEDED)) or valve["watchdog"] or speed_mph > LIMIT_MPH:
        penalty = True
    elif speed_mph < 0.1 and handle == "suppression" and not stand["throttle"]:
        penalty = False
    emergency = handle == "emergency"
    regulating_psi = wire.latest["StandSwitches"]["regulating_psi"]
    wire.send(
        "BrakeCommand",
        er_psi=0 if emergency else max(0, regulating_psi - reduction_psi(stand)),
        penalty_psi=regulating_psi - FULL_SERVICE_PSI,
        independent_psi=stand["independent"] * INDEPENDENT_PSI,
        cut_in=1,
        bail=int(stand["bail"] and not penalty),
        penalty=int(penalty),
        emergency=int(emergency),
    )
    wire.send(
        "LocomotiveCommand",
        **{name: stand[name] for name in ("throttle", "dynamic", "horn", "bell", "sand")},
        reverser=str(stand["reverser"]),
        remote_throttle=stand["throttle"],
        remote_dynamic=stand["dynamic"],
        power_cut=int(penalty or emergency),
    )
    wire.send("AlerterCommand", lamp=int(penalty))
    return penalty


def main(dbc, channel, interface="slcan"):
    with can.Bus(channel, interface, bitrate=250_000) as bus:
        wire, penalty = Wire(dbc, bus), False
        while True:
            wire.listen(time.monotonic() + CYCLE_S)
            if wire.latest.keys() >= {*NEEDED, "StandSwitches"}:
                penalty = command(wire, penalty)


if __name__ == "__main__":
    main(*sys.argv[1:])
