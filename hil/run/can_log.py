"""Logs CAN frames in whichever of python-can's formats the file's suffix names."""

from pathlib import Path

import can

from firmware_bridge.frame import FRAME_BYTES
from hal.files.bad_input import BadInput
from hal.ports import EXTENDED, RawFrame, Stamped
from hil.run.observer import Observer
from hil.run.world import World
from onboard.traffic import Traffic

SUFFIXES = (".log", ".asc", ".blf", ".csv", ".trc")
_OURS, _THEIRS = "can0", "can1"  # apart, since a foreign DBC may use an identifier of ours


class CanLog(Observer):
    def __init__(self, path: Path) -> None:
        if path.suffix.lower() not in SUFFIXES:
            raise BadInput("is not a kind of CAN log", f"End it with {', '.join(SUFFIXES)}.", path)
        self._logger, self._open = can.Logger(path), True
        self._unwritten: list[can.Message] = []

    def begin(self, world: World) -> None:
        self._clock = world.clock
        world.traffic_observers.append(self._cycle)
        if world.gateway:
            world.gateway.taps.append(self._keep_theirs)

    def close(self) -> None:
        if self._open:
            self._open = False
            self._flush()
            self._logger.stop()

    def _cycle(self, now_s: float, heard: Traffic, said: Traffic) -> None:
        for frames, was_heard in (heard.can, True), (said.can, False):
            for frame in frames:
                at_s = self._clock.time_of(frame, now_s)
                self._unwritten.append(_message(at_s, frame, was_heard, _OURS))
        self._flush()

    def _keep_theirs(self, frame: Stamped, heard: bool) -> None:
        self._unwritten.append(_message(self._clock.time_of(frame, 0.0), frame, heard, _THEIRS))

    def _flush(self) -> None:
        messages, self._unwritten = self._unwritten, []
        for message in sorted(messages, key=lambda each: each.timestamp):
            self._logger.on_message_received(message)


def _message(at_s: float, frame: RawFrame, heard: bool, channel: str) -> can.Message:
    frame_id, data = frame
    return can.Message(
        at_s,
        frame_id & ~EXTENDED,
        frame_id >= EXTENDED,
        channel=channel,
        data=data,
        is_fd=len(data) > FRAME_BYTES,
        is_rx=heard,
    )
