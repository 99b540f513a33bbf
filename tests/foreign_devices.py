"""Invented devices with their own messages, on the far ends of links. They use none of Headend's code."""

import os
import re
import threading
from contextlib import suppress
from pathlib import Path

import cantools

DOCS = Path(__file__).parents[1] / "docs"
ACME = (DOCS / "examples" / "acme.dbc").read_text()
acme = cantools.database.load_string(ACME, "dbc")
KPA_PER_PSI = 6.89476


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
    """It says `self.says()` 20 times a second, until it is `silent`."""

    def __init__(self, stack, far, says=None):
        self.says, self.silent, self.heard = says or self.says, False, {}
        self._file, self._rest, done = far.fileno(), b"", threading.Event()
        os.set_blocking(self._file, False)

        def live():
            while not done.wait(0.05):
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
            demand = acme.get_message_by_name("Demand").decode(self.heard[0x080], allow_excess=False)
            change_psi = max(demand["Target"] / KPA_PER_PSI, self.least_psi) - self.er_psi
            self.er_psi = 0 if demand["Dump"] else self.er_psi + min(max(change_psi, -0.15), 0.4)
            self.bc_psi = max(demand["Direct"] / KPA_PER_PSI, min(2.5 * (90 - self.er_psi), 70))
        pipe_kpa, cylinder_kpa = self.er_psi * KPA_PER_PSI, self.bc_psi * KPA_PER_PSI
        return slcan_line(
            acme_frame("Air", Equalizing=pipe_kpa, Pipe=pipe_kpa, Cylinder=cylinder_kpa)
        )
