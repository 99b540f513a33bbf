"""The control stand, worked by a keyboard, a scenario or the automatic engineer."""

from collections import deque
from typing import TypeVar

from msgspec.structs import replace

from firmware_bridge.frames import Button, StandControls, StandSwitches
from hal.ports import Wiring
from hil.files.scenario.loading import Scenario
from hil.standins.standin import CanStandIn

_RETELL_S = 10.0

Panel = TypeVar("Panel", StandControls, StandSwitches)


class ControlStand(CanStandIn):
    def __init__(self, wiring: Wiring) -> None:
        super().__init__(wiring)
        self.controls, self.switches = StandControls(), StandSwitches()
        self._presses: deque[Button] = deque(maxlen=32)
        self.outside = frozenset[str]()  # controls and buttons that only a real hand can work
        self._refused: dict[str, None] = {}
        self._told_s: dict[str, float] = {}

    @classmethod
    def at_start(cls, wiring: Wiring, scenario: Scenario) -> "ControlStand":
        start, stand = scenario.file.start, cls(wiring)
        stand.set(
            reverser="reverse" if start.shoving else "forward",
            automatic="running" if start.brake_valve == "24RL" else "release",
            independent=0 if start.speed_mph else 1,  # CSX 5505 A
            regulating_psi=scenario.regulating_psi,
            cut_out_valve="passenger" if scenario.consist.passenger else "freight",
            valve_type=start.brake_valve,
            eot_id=start.eot_id,
        )
        stand.set(**start.set.given)
        return stand

    def set(self, **settings: object) -> None:
        """Move handles and switches. `automatic` may be a number, the reduction in psi."""
        for name in sorted(self.outside & settings.keys()) if self.outside else ():
            self.refuse(name)
            del settings[name]
        for name, value in settings.items():
            if name == "automatic" and isinstance(value, int | float):
                self.controls.reduction_psi = value
                value = "service_zone" if value else "release"
            setattr(self.controls if hasattr(self.controls, name) else self.switches, name, value)
        # Throttle and dynamic brake are interlocked.
        for one, other in ("throttle", "dynamic"), ("remote_throttle", "remote_dynamic"):
            if settings.get(one):
                setattr(self.controls, other, 0)
            elif settings.get(other):
                setattr(self.controls, one, 0)
        self.wake_s = 0.0

    def key_radio(self) -> None:
        """The alerter counts any change of it as a sign of life."""
        self.set(radio=not self.controls.radio)

    def press(self, button: Button) -> None:
        if button in self.outside:
            self.refuse(button)
        else:
            self._presses.append(button)
            self.wake_s = 0.0

    def as_seen(self, ours: Panel, heard: Panel) -> Panel:
        """Our controls or switches, but for those outside, which are as the onboard heard them."""
        outside = self.outside.intersection(ours.__struct_fields__)
        return (
            replace(ours, **{each: getattr(heard, each) for each in outside}) if outside else ours
        )

    def refuse(self, name: str) -> None:
        self._refused[name] = None

    def refusals(self, now_s: float) -> list[str]:
        """What was asked in vain since the last call, and has not been told of late."""
        names = [each for each in self._refused if now_s >= self._told_s.get(each, 0)]
        self._refused.clear()
        self._told_s |= dict.fromkeys(names, now_s + _RETELL_S)
        return [f"Not done: {each} is on an outside device" for each in names]

    def react(self, now_s: float) -> None:
        if self._presses:
            self.switches.button = self._presses.popleft()
            self.switches.presses = (self.switches.presses + 1) % 16
            self.wake_s = now_s
        self.outbox.put(self.controls)
        self.outbox.put(self.switches)
