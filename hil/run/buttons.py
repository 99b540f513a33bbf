"""Presses buttons by name, as a hand would: one at a time, and a soft key only when it shows."""

from collections import deque
from collections.abc import Iterable
from typing import cast

from firmware_bridge.frames import Button
from hil.run.horn_keys import BLASTS_S, HornKeys
from hil.run.world import World
from hil.standins.end_of_train import EndOfTrain

WAITS_FOR_KEY_S = 5.0
BETWEEN_KEYS_S = 0.2


class Buttons:
    def __init__(self, world: World) -> None:
        self._world = world
        self._labels: deque[str] = deque()
        self._ready_s = 0.0
        self._horn = HornKeys(world.stand)

    @property
    def busy(self) -> bool:
        return bool(self._labels) or self._world.now_s < self._ready_s

    def press(self, names: Iterable[str]) -> None:
        world = self._world
        for name in names:
            if name in world.stand.outside:
                world.stand.refuse(name)
            elif name in BLASTS_S:
                self._horn.press(name, world.now_s)
            elif name == "alerter":
                world.press_alerter()
            elif name == "eot_test":
                if isinstance(rear := world.devices.get("htd"), EndOfTrain):
                    rear.press_test()
            elif name in ("eot_emergency", "eot_arm", "cab_signal"):
                world.stand.press(cast("Button", name))
            else:
                if not self._labels:
                    self._ready_s = max(self._ready_s, world.now_s)
                self._labels.append(name.upper())

    def step(self) -> None:
        world = self._world
        self._horn.step(world.now_s)
        if not self._labels or world.now_s < self._ready_s:
            return
        label, shown = self._labels[0], world.view().page.keys
        if label in shown:
            world.stand.press(cast("Button", f"soft_{shown.index(label) + 1}"))
        elif world.now_s < self._ready_s + WAITS_FOR_KEY_S:
            return
        else:
            world.log.add("key_missing", f"No soft key {label}; there were: {', '.join(shown)}")
        self._labels.popleft()
        self._ready_s = world.now_s + BETWEEN_KEYS_S
