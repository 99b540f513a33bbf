"""Invented devices with their own messages, on the far ends of links."""

import os
import re
import threading
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import cantools

from firmware_bridge.dbc import DBC
from firmware_bridge.frame import seal
from hal.foreign.our_signals import FRAMES_OF, signals_in
from hal.memory import MemoryWiring
from hil.standins.brake_valve import BrakeValve

DOCS = Path(__file__).parents[1] / "docs"
ACME = (DOCS / "examples" / "acme.dbc").read_text()
acme = cantools.database.load_string(ACME, "dbc")
KPA_PER_PSI = 6.89476
RENUMBERED = 1 << 31 | 0x18FF0000


def manual_s_rig(name, write, link=""):
    """The rig of that name in the manual, on this link."""
    text = re.search(rf"```toml\n# {name}\n(.*?)```", (DOCS / "devices.md").read_text(), re.S)[1]
    text = text.replace(
        'channel = "/dev/ttyACM0"', 'channel = "/dev/ttyACM0", options = { sleep_after_open = 0 }'
    )
    text = text.replace('levers = "raildriver"', 'levers = "raildriver", port = "/dev/ttyACM0"')
    write("acme.dbc", ACME)
    return write(name, text.replace("/dev/ttyACM0", str(link or "/dev/ttyACM0")))


def acme_frame(name, **signals):
    message = acme.get_message_by_name(name)
    data = message.encode({each.name: 0 for each in message.signals} | signals, strict=False)
    return message.frame_id | message.is_extended_frame << 31, data


def slcan_line(frame):
    frame_id, data = frame
    head = f"T{frame_id & 0x1FFFFFFF:08X}" if frame_id >> 31 else f"t{frame_id:03X}"
    return f"{head}{len(data)}{data.hex().upper()}\r".encode()


def report(reverser=72, throttle=170, automatic=182, independent=182, bail=150, buttons=()):
    down = sum(1 << each for each in buttons).to_bytes(6, "little")
    return bytes([reverser, throttle, automatic, independent, bail, 0x66, 0x9C, *down, 0x35])


class Device:
    """It says `self.says()` again and again, until it is `silent`."""

    EVERY_S = 0.05

    def __init__(self, stack, far, says=None):
        self.says, self.silent, self.heard = says or self.says, False, {}
        self._file, self._rest, done = far.fileno(), b"", threading.Event()
        os.set_blocking(self._file, False)

        def live():
            while not done.wait(self.EVERY_S):
                with suppress(OSError):
                    while far.readable() and (data := os.read(self._file, 65536)):
                        self._hear(data)
                with suppress(OSError):
                    if not self.silent:
                        os.write(self._file, self.says())

        (thread := threading.Thread(target=live)).start()
        stack.callback(lambda: (done.set(), thread.join()))

    def _hear(self, data):
        *lines, self._rest = (self._rest + data).split(b"\r")
        for line in lines:
            if line[:1] == b"t":
                self.heard[int(line[1:4], 16)] = bytes.fromhex(line[5:].decode())


class AirValve(Device):
    """A valve on a rack of its own, whose pipe will not go below `least_psi` in service."""

    er_psi, bc_psi, least_psi = 90.0, 0.0, 0.0

    def says(self):
        if 0x080 in self.heard:
            demand = acme.get_message_by_name("Demand").decode(
                self.heard[0x080], allow_excess=False
            )
            change_psi = max(demand["Target"] / KPA_PER_PSI, self.least_psi) - self.er_psi
            self.er_psi = 0 if demand["Dump"] else self.er_psi + min(max(change_psi, -0.15), 0.4)
            self.bc_psi = max(demand["Direct"] / KPA_PER_PSI, min(2.5 * (90 - self.er_psi), 70))
        pipe_kpa, cylinder_kpa = self.er_psi * KPA_PER_PSI, self.bc_psi * KPA_PER_PSI
        return slcan_line(
            acme_frame("Air", Equalizing=pipe_kpa, Pipe=pipe_kpa, Cylinder=cylinder_kpa)
        )


def renumbered_valve_rig(write, link):
    """For a valve that has every signal of ours, in 29-bit messages with no counter or checksum."""
    text = re.sub(r"(?m)^ SG_ (counter|checksum) .*\n", "", DBC.read_text())
    write(
        "renumbered.dbc",
        re.sub(r"\b(BO_|SG_|VAL_) (\d+)\b", lambda m: f"{m[1]} {int(m[2]) + RENUMBERED}", text),
    )
    signals = [
        f'{each} = {{ {way} = "{each}" }}\n'
        for way, kinds in FRAMES_OF["brake_valve"].items()
        for each in map(str, (signal for kind in kinds for signal in signals_in(kind)))
    ]
    can = (
        f'can = {{ interface = "slcan", channel = "{link}", options = {{ sleep_after_open = 0 }} }}'
    )
    device = '[devices.brake_valve]\noutside = true\ndbc = "renumbered.dbc"\n[devices.brake_valve.signals]'
    return write("rig.toml", f"format = 1\n{can}\n{device}\n{''.join(signals)}")


class RenumberedValve(Device):
    """Our stand-in's logic, behind those messages."""

    EVERY_S = 0.01

    def __init__(self, stack, far, valve=BrakeValve):
        self._wiring, self._counts = MemoryWiring(), Counter()
        self._valve, self._port = valve(self._wiring), self._wiring.can("onboard", [0x081, 0x610])
        self._began_s = time.monotonic()
        super().__init__(stack, far)

    def _hear(self, data):
        *lines, self._rest = (self._rest + data).split(b"\r")
        for line in filter(lambda each: each[:1] == b"T", lines):
            frame_id, data = int(line[1:9], 16) & 0x7FF, bytes.fromhex(line[10:].decode())
            self._counts[frame_id] += 1
            sealed = seal(frame_id, int.from_bytes(data, "little"), self._counts[frame_id])
            self._port.send([(frame_id, data if frame_id >= 0x600 else sealed)])

    def says(self):
        self._valve.step(time.monotonic() - self._began_s)
        return b"".join(
            slcan_line((each + RENUMBERED, data)) for each, data in self._port.receive()
        )
