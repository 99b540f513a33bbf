"""Listens on a rig's links, and says what is heard and what to check when nothing is."""

import asyncio
import time
from collections import Counter
from typing import NamedTuple

from firmware_bridge.eot import FrontPacket
from firmware_bridge.frames import DEVICE_OF, FRAMES
from firmware_bridge.modem import ModemReader, modem_line
from firmware_bridge.nmea import FixReader
from hal.can_node import CanInbox
from hal.ports import Part
from hal.rig_file import SERIAL_DEVICES, RigFile
from hil.bench.foreign_advice import advice_on, note_on
from hil.files.scenario.loading import scenario_from
from hil.run.live import live_run
from onboard.process import Pacer
from onboard.traffic import Traffic
from onboard.view import CabView

_ADVICE = {
    "can": "Check its power, the bit rate, that CAN-H and CAN-L are not swapped, "
    "and that each end of the bus has its 120 ohm terminator.",
    "can errors": "Its frames are refused: check its checksum, counter and ranges against the DBC.",
    "serial": "No bytes came. Check its power, the port, and that TX and RX are crossed.",
    "gps": "Bytes came, but no fix. Check the baud rate, that RMC is on, and the view of the sky.",
    "htd": "Bytes came, but no packet. Check the baud rate, and that a line is R and 16 digits.",
    "office": "Check that the office is on this broker, with this key and locomotive.",
}


class Heard(NamedTuple):
    device: Part
    per_s: float
    errors: int
    advice: str
    note: str = ""


class _Tally:
    def __init__(self) -> None:
        self.good: Counter[str] = Counter()
        self.serial_bytes: Counter[str] = Counter()
        self.dropped_out: set[str] = set()
        self.commands = CanInbox(*FRAMES)
        self.inbox, self._fixes, self.modem = CanInbox(*FRAMES), FixReader(), ModemReader()

    def count(self, now_s: float, heard: Traffic, said: Traffic) -> None:
        if now_s > 0:
            self.good.update(DEVICE_OF[frame.ID] for frame in self.inbox.take(now_s, heard.can))
            self.good.update(
                gps=len(self._fixes.feed(heard.gps)), htd=len(self.modem.feed(heard.htd))
            )
            lost = (kind for kind in self.inbox.lost_kinds if self.inbox.latest(kind))
            self.dropped_out |= {DEVICE_OF[kind.ID] for kind in lost}
            self.good.update(office=len(heard.office))
            self.good.update(onboard=len(self.commands.take(now_s, said.can)))
            self.serial_bytes.update(gps=len(heard.gps), htd=len(heard.htd))


async def examine(rig: RigFile, seconds: float) -> list[Heard]:
    """With a standing train behind the devices, since some speak only when they sense one."""
    keys = {"format": 1, "territory": "test-track", "consist": "local", "duration_s": seconds}
    tally = _Tally()
    async with live_run(
        scenario_from(keys | {"start": {"milepost": 2.0}}), rig, needs_onboard=False
    ) as run:
        run.world.traffic_observers.append(tally.count)
        request = modem_line(FrontPacket(run.world.scenario.file.start.eot_id, emergency=False))
        modem = run.world.wiring.stream("htd", "onboard")  # a rear unit seldom speaks unasked
        asyncio.get_running_loop().call_later(seconds / 3, modem.send, request)
        await Pacer().run(run.cycle)
        view = run.world.view()
        errors = Counter(htd=tally.modem.rejected, office=run.world.view().office_errors)
        foreign = run.world.gateway.translators if run.world.gateway else {}
        advice = {
            name: advice_on(each, time.monotonic(), name in tally.dropped_out)
            for name, each in foreign.items()
        }
        links = run.world.watch.links if run.world.watch else ()
        lost = [f"Lost {each.name} ({each.down})." for each in links if each.down]
    errors.update({name: each.errors for name, each in foreign.items()})
    for frame_id, count in tally.inbox.errors.items():
        errors[DEVICE_OF[frame_id]] += count
    errors["onboard"] = tally.commands.errors.total()
    tally.good["office"] -= min(errors["office"], tally.good["office"])
    return [
        Heard(
            each,
            round(tally.good[each] / seconds, 1),
            errors[each],
            advice.get(each)
            or _rejection(each, view)
            or _advice(each, tally, errors[each])
            or _onboard_s_advice(each, rig, view),
            " ".join([*lost, note_on(foreign[each])] if each in foreign else lost),
        )
        for each in sorted(rig.outside)
        # What is wired straight to an outside onboard is for its own rig's doctor to hear.
        if "onboard" not in rig.outside or each not in (*SERIAL_DEVICES, "office")
    ]


def _rejection(part: Part, view: CabView) -> str:
    told = [each.text for each in view.events if each.kind == "message_rejected"]
    return f"{told[-1]}." if told and part == "office" else ""


def _onboard_s_advice(part: Part, rig: RigFile, view: CabView) -> str:
    """Its other links are known only by what its view says of them."""
    if part != "onboard" or rig.mqtt is None:
        return ""
    if "state" in view.unsaid:
        return "It shows no view. Check that it is on this broker, with this locomotive."
    wired = {name for name, link in rig.devices.items() if link.port}
    lacks = {
        "It has no fix: check the gps line.": "gps" in wired
        and view.head_mp is None
        and "head_mp" not in view.unsaid,
        "It has not heard the rear: check the htd line.": "htd" in wired
        and view.rear is None
        and "rear" not in view.unsaid,
        "It has no office: check that both rigs have the same mqtt key.": view.clock == "NO OFFICE",
        "It refuses the office: check that only one side runs one.": view.office_errors > 0,
    }
    return " ".join(advice for advice, needed in lacks.items() if needed)


def _advice(device: Part, tally: _Tally, errors: int) -> str:
    if tally.good[device]:
        return ""
    if device in ("gps", "htd"):
        return _ADVICE[device if tally.serial_bytes[device] else "serial"]
    return _ADVICE["office" if device == "office" else "can errors" if errors else "can"]
