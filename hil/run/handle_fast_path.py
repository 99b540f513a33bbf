"""Wakes the onboard when an outside control stand's handle moves."""

import sys

from firmware_bridge.frame import signals_of
from hil.run.world import World

# The adapter's thread gives up the interpreter at every byte, and must get it back from a
# display that is drawing. Python's usual 5 ms turn would make one frame take a tenth of a second.
_TURN_S = 0.00002


class HandleFastPath:
    def __init__(self, world: World) -> None:
        self._world, self._handles = world, -1
        sys.setswitchinterval(_TURN_S)

    def on_frame(self, data: bytes) -> None:
        handles, world = signals_of(data), self._world
        if handles != self._handles:
            self._handles = handles
            with world.turn:
                if not world.onboard_dead:
                    world.process.answer_handles()
