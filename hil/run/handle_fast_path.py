"""Wakes the onboard when an outside control stand's handle moves."""

import sys

from firmware_bridge.frame import signals_of
from hil.run.world import Bench

# The adapter's thread gives up the interpreter at every byte, and must get it back from a
# display that is drawing. Python's usual 5 ms turn would make one frame take a tenth of a second.
_TURN_S = 0.00002


class Reflex:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._handles = bench, -1
        sys.setswitchinterval(_TURN_S)

    def on_frame(self, data: bytes) -> None:
        handles, bench = signals_of(data), self._bench
        if handles != self._handles:
            self._handles = handles
            with bench.turn:
                if not bench.onboard_dead:
                    bench.process.answer_handles()
