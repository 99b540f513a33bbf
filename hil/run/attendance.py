"""Which of a rig's outside devices have been heard. A run cannot pass without them all."""

import re
from collections.abc import Collection

from firmware_bridge.eot import FrontPacket, RearPacket
from firmware_bridge.frames import DEVICE_OF
from firmware_bridge.modem import ModemReader, modem_line
from hal.can_node import CanInbox
from hal.ports import Part
from hal.rig_file import SERIAL_DEVICES
from hil.run.expectations import Claim
from hil.run.world import World
from onboard.health import VITAL
from onboard.traffic import Traffic

_SENTENCE = re.compile(rb"\$[A-Z]{5},")  # a receiver with no fix has come all the same


class Attendance:
    def __init__(self, world: World) -> None:
        self._world = world
        self.missing: set[Part] = set(world.outside) - {"onboard"}
        if world.relay:  # these are then wired straight to the onboard
            self.missing -= {*SERIAL_DEVICES, "office"}
        self._inbox, self._modem = CanInbox(*VITAL), ModemReader()
        self._gps, self._reports = b"", list[bytes]()
        world.traffic_observers.append(self._see)

    def call(self) -> None:
        """Ask again of those that only answer, since the onboard's clock has not started."""
        wiring = self._world.wiring
        if "htd" in self.missing:
            request = FrontPacket(self._world.scenario.file.start.eot_id, emergency=False)
            wiring.stream("htd", "onboard").send(modem_line(request))
        for report in self._reports if "office" in self.missing else ():
            wiring.stream("office", "onboard").send(report)

    def unmet(self) -> list[Claim]:
        said = [f"the outside {each} is heard" for each in sorted(self.missing)]
        return [Claim("eventually", text, text) for text in said]

    def _see(self, now_s: float, heard: Traffic, said: Traffic) -> None:
        if not self.missing:
            return
        self._reports = said.office or self._reports
        self._gps = self._gps[-6:] + heard.gps
        self.missing -= {DEVICE_OF[frame.ID] for frame in self._inbox.take(now_s, heard.can)}
        if _SENTENCE.search(self._gps):
            self.missing.discard("gps")
        if any(isinstance(each, RearPacket) for each in self._modem.feed(heard.htd)):
            self.missing.discard("htd")
        if "office" in self.missing and self._world.cab.view().clock != "NO OFFICE":
            self.missing.discard("office")


def named(parts: Collection[Part]) -> str:
    return " and ".join(f"the {each}" for each in sorted(parts))
