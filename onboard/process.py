"""Joins the onboard computer to its ports, and runs it at 20 Hz."""

import asyncio
from collections.abc import Callable
from typing import Protocol

from hal.ports import Wiring
from onboard.health import HEARD_IDS
from onboard.traffic import Traffic

CYCLES_PER_S = 20
_MOST_BEHIND_S = 0.2  # any more is lost: racing to catch up would make devices seem silent


class Computer(Protocol):
    def step(self, now_s: float, heard: Traffic) -> Traffic: ...


class OnboardProcess:
    def __init__(self, computer: Computer, wiring: Wiring) -> None:
        self.computer = computer
        self.observers: list[Callable[[float, Traffic, Traffic], None]] = []
        self._can = wiring.can("onboard", HEARD_IDS)
        self._htd = wiring.stream("htd", "onboard")
        self._gps = wiring.stream("gps", "onboard")
        self._office = wiring.stream("office", "onboard")
        self._cycled_s = 0.0
        self.deaf = ""

    def listen(self) -> Traffic:
        return Traffic(
            self._can.receive(),
            b"".join(self._htd.receive()) if self._htd.waiting else b"",
            b"".join(self._gps.receive()) if self._gps.waiting else b"",
            self._office.receive() if self._office.waiting else [],
            self.deaf,
        )

    def cycle(self, now_s: float) -> None:
        self._cycled_s = now_s
        self._answer(now_s, self.listen())

    def answer_handles(self) -> None:
        """Pass a handle's move on to the devices now, rather than at the next cycle."""
        if self._cycled_s > 0:
            self._answer(self._cycled_s, Traffic(self._can.receive()))

    def _answer(self, now_s: float, heard: Traffic) -> None:
        said = self.computer.step(now_s, heard)
        if said.can:
            self._can.send(said.can)
        if said.htd:
            self._htd.send(said.htd)
        for payload in said.office:
            self._office.send(payload)
        for observe in self.observers:
            observe(now_s, heard, said)


class Pacer:
    """Calls a cycle in step with the wall clock."""

    def __init__(self) -> None:
        self.paused = False
        self.compression = 1
        self.missed = 0  # cycles that began after the next one was due

    async def run(self, cycle: Callable[[], bool]) -> None:
        """Until `cycle` returns False."""
        clock = asyncio.get_running_loop().time
        due_s = clock()
        while self.paused or cycle():
            period_s = 1 / CYCLES_PER_S / (1 if self.paused else self.compression)
            due_s = max(due_s + period_s, clock() - _MOST_BEHIND_S)
            await asyncio.sleep(due_s - clock())
            keeping_time = self.compression == 1 and not self.paused
            self.missed += keeping_time and clock() > due_s + period_s
