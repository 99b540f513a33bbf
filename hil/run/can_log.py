"""Logs CAN frames in whichever of python-can's formats the file's suffix names."""

from collections.abc import Iterable
from pathlib import Path

import can

from hal.files.bad_input import BadInput
from hal.ports import RawFrame
from hil.run.observer import Observer
from hil.run.world import World
from onboard.traffic import Traffic

SUFFIXES = (".log", ".asc", ".blf", ".csv", ".trc")


class CanLog(Observer):
    def __init__(self, path: Path) -> None:
        if path.suffix.lower() not in SUFFIXES:
            raise BadInput("is not a kind of CAN log", f"End it with {', '.join(SUFFIXES)}.", path)
        self._logger, self._open = can.Logger(path), True

    def begin(self, world: World) -> None:
        self._clock = world.clock
        world.traffic_observers.append(self._cycle)

    def write(self, now_s: float, frames: Iterable[RawFrame], heard: bool) -> None:
        for frame_id, data in frames:
            message = can.Message(now_s, frame_id, False, channel="can0", data=data, is_rx=heard)
            self._logger.on_message_received(message)

    def close(self) -> None:
        if self._open:
            self._open = False
            self._logger.stop()

    def _cycle(self, now_s: float, heard: Traffic, said: Traffic) -> None:
        for frames, was_heard in (heard.can, True), (said.can, False):
            for frame in frames:
                self.write(self._clock.time_of(frame, now_s), [frame], was_heard)
