"""Presses buttons by name, as a hand would: one at a time, and a soft key only when it shows."""

from collections import deque
from collections.abc import Iterable
from typing import cast

from firmware_bridge.frames import Button
from hil.run.world import Bench
from hil.standins.alerter import AlerterPanel
from hil.standins.end_of_train import EndOfTrain

WAITS_FOR_KEY_S = 5.0
BETWEEN_KEYS_S = 0.2


class Buttons:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._labels: deque[str] = deque()
        self._ready_s = 0.0

    @property
    def busy(self) -> bool:
        return bool(self._labels) or self._bench.now_s < self._ready_s

    def press(self, names: Iterable[str]) -> None:
        bench = self._bench
        for name in names:
            if name == "alerter":
                if isinstance(panel := bench.devices.get("alerter"), AlerterPanel):
                    panel.press()
                else:  # the button is on someone's bench, so key the radio instead
                    bench.stand.set(radio=not bench.stand.controls.radio)
            elif name == "eot_test":
                if isinstance(rear := bench.devices.get("htd"), EndOfTrain):
                    rear.press_test()
            elif name in ("eot_emergency", "eot_arm", "cab_signal"):
                bench.stand.press(cast("Button", name))
            else:
                if not self._labels:
                    self._ready_s = max(self._ready_s, bench.now_s)
                self._labels.append(name.upper())

    def step(self) -> None:
        bench = self._bench
        if not self._labels or bench.now_s < self._ready_s:
            return
        label, shown = self._labels[0], list(bench.onboard.conversation.page.keys)
        if label in shown:
            bench.stand.press(cast("Button", f"soft_{shown.index(label) + 1}"))
        elif bench.now_s < self._ready_s + WAITS_FOR_KEY_S:
            return
        else:
            bench.log.add("key_missing", f"No soft key {label}; there were: {', '.join(shown)}")
        self._labels.popleft()
        self._ready_s = bench.now_s + BETWEEN_KEYS_S
