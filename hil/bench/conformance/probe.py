"""Plays the onboard and the train to one device."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TypeVar

from firmware_bridge.eot import FrontPacket, RearPacket
from firmware_bridge.frame import Frame
from firmware_bridge.frames import AlerterStatus, BrakeStatus, PlantRearValve, PlantValve
from firmware_bridge.modem import ModemReader, modem_line
from hal.can_node import CanInbox, CanOutbox
from hal.ports import RawFrame, Wiring
from hil.standins.standin import CanStandIn

CYCLE_S = 0.05
Kind = TypeVar("Kind", bound=Frame)


class Nonconformity(Exception):
    """What the device failed to do."""


class Probe:
    """Change `sending`, then say what must follow. With a `stand_in`, time is virtual."""

    def __init__(self, wiring: Wiring, stand_in: CanStandIn | None, eot_id: int) -> None:
        self.inbox = CanInbox(BrakeStatus, PlantValve, AlerterStatus, PlantRearValve)
        self._outbox, self._reader, self._stand_in = CanOutbox(), ModemReader(), stand_in
        self._can = wiring.can("onboard", self.inbox.frame_ids)
        self._modem = wiring.stream("htd", "onboard")
        self.eot_id, self.now_s = eot_id, 0.0
        self.sending: list[Frame] = []
        self.spoil: Callable[[RawFrame], RawFrame] = lambda frame: frame
        self.packets: list[RearPacket] = []

    def heard(self, kind: type[Kind]) -> Kind:
        """Raises LookupError while it is silent, which no condition passes."""
        if (frame := self.inbox.fresh(kind)) is None:
            raise LookupError
        return frame

    def radio(self, packet: FrontPacket) -> None:
        self.packets.clear()
        self._modem.send(modem_line(packet))

    async def wait(self, seconds: float) -> None:
        for _ in range(round(seconds / CYCLE_S)):
            await self._cycle()

    async def expect(self, what: str, within_s: float, condition: Callable[[], object]) -> None:
        for _ in range(round(within_s / CYCLE_S)):
            await self._cycle()
            if _true(condition):
                return
        raise Nonconformity(f"within {within_s:g} s it must {what}")

    async def insist(self, what: str, for_s: float, condition: Callable[[], object]) -> None:
        for _ in range(round(for_s / CYCLE_S)):
            await self._cycle()
            if not _true(condition):
                raise Nonconformity(f"for {for_s:g} s it must {what}")

    async def _cycle(self) -> None:
        self._can.send(map(self.spoil, self._outbox.due(self.now_s, *self.sending)))
        if self._stand_in:
            self._stand_in.step(self.now_s)
        else:
            await asyncio.sleep(CYCLE_S)
        self.now_s += CYCLE_S
        self.inbox.take(self.now_s, self._can.receive())
        packets = self._reader.feed(b"".join(self._modem.receive()))
        self.packets += [each for each in packets if isinstance(each, RearPacket)]


def _true(condition: Callable[[], object]) -> bool:
    try:
        return bool(condition())
    except LookupError:
        return False


Check = Callable[[Probe], Awaitable[None]]
