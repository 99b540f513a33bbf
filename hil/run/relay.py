"""Takes the onboard's place in a world when the onboard is outside, and passes everything on."""

from collections.abc import Collection

from firmware_bridge.frames import DEVICE_OF, BrakeCommand
from hal.ports import Device, OnboardEnds, Part
from hil.run.outside_view import OutsideView
from onboard.health import HEARD_IDS
from onboard.process import CYCLES_PER_S
from onboard.traffic import Traffic


class Relay:
    """So link faults, the CAN log and the recorder need not know where the onboard is."""

    def __init__(self, ends: OnboardEnds, outside: Collection[Part], cab: OutsideView) -> None:
        self._ends, self._outside, self._cab = ends, outside, cab
        self._stepped_s, self._steps = 0.0, 0
        self.commanded = False  # the onboard has spoken to the brake valve

    def step(self, now_s: float, heard: Traffic) -> Traffic:
        self._send(now_s, heard)
        said = Traffic(
            [frame for frame in self._ends.can.receive() if frame[0] not in HEARD_IDS],
            htd=b"".join(self._receive("htd")),
            office=self._receive("office"),
        )
        self._receive("gps")  # set-up sentences, which our receiver has no use for
        if now_s - self._stepped_s > 1.5 / CYCLES_PER_S:  # what was said while it was cut off
            said = Traffic()
        self._stepped_s, self._steps = now_s, self._steps + 1
        self.commanded |= any(frame_id == BrakeCommand.ID for frame_id, _ in said.can)
        self._cab.hear(now_s, [*heard.can, *said.can])
        return said

    def _send(self, now_s: float, heard: Traffic) -> None:
        ours = [frame for frame in heard.can if DEVICE_OF[frame[0]] not in self._outside]
        self._ends.can.send(ours)
        # Until time starts there is a fix at every exchange, which would swamp a 4,800 baud line.
        gps = heard.gps if now_s or self._steps % (CYCLES_PER_S // 4) == 1 else b""
        chunks: dict[Device, list[bytes]] = {
            "gps": [gps],
            "htd": [heard.htd],
            "office": heard.office,
        }
        for device, port in self._ends.streams.items():
            for chunk in filter(None, chunks[device]):
                port.send(chunk)

    def _receive(self, device: Device) -> list[bytes]:
        return port.receive() if (port := self._ends.streams.get(device)) else []
