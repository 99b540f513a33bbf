"""A stand-in that takes the test in virtual time, with a hand to work it."""

from collections.abc import Callable
from typing import Any, Protocol

from hal.ports import Device, Wiring
from hil.files.scenario.loading import load_scenario
from hil.standins.control_stand import ControlStand
from hil.standins.remote_office import RemoteOffice
from hil.standins.roster import stand_in

_OFF_S = 2.0


class Stepped(Protocol):
    def step(self, now_s: float) -> None: ...


def our_stand_in(device: Device, wiring: Wiring, eot_id: int) -> Stepped:
    if device == "office":
        return RemoteOffice(wiring, load_scenario("first-run"))
    return ControlStand(wiring) if device == "control_stand" else stand_in(device, wiring, eot_id)


class OnTrial:
    def __init__(self, device: Device, make: Callable[[], Stepped]) -> None:
        self._device, self._make = device, make
        self._running: Any = make()
        self._now_s = self._on_s = 0.0

    def step(self, now_s: float) -> None:
        self._now_s = now_s
        if now_s >= self._on_s:
            self._running = self._running or self._make()
            self._running.step(now_s - self._on_s)

    def move(self, control: str, position: object) -> None:
        self._running.set(**{control: position})

    def press(self, button: str) -> None:
        if self._device == "control_stand":
            self._running.press(button)
        elif self._device == "htd":
            self._running.press_test()
        else:
            self._running.press()

    def cycle_power(self) -> None:
        self._running, self._on_s = None, self._now_s + _OFF_S
