"""Wakes the onboard when an outside control stand's handle moves."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from firmware_bridge.frame import signals_of
from firmware_bridge.frames import StandControls

if TYPE_CHECKING:  # slow to import, and virtual time does without it
    from hal.live.wiring import LiveWiring

# The adapter's thread gives up the interpreter at every byte, and must get it back from a
# display that is drawing. Python's usual 5 ms turn would make one frame take a tenth of a second.
_TURN_S = 0.00002


class HandleFastPath:
    def __init__(self, answer_handles: Callable[[], None]) -> None:
        self._answer_handles, self._handles = answer_handles, -1
        sys.setswitchinterval(_TURN_S)

    def join(self, wiring: "LiveWiring") -> None:
        if not wiring.on_foreign_handles(self._answer_handles):
            wiring.on_arrival(StandControls.ID, self.on_frame)

    def on_frame(self, data: bytes) -> None:
        if (handles := signals_of(data)) != self._handles:
            self._handles = handles
            self._answer_handles()
