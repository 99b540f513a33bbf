"""One open python-can bus, with its quirks made even."""

import select
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import can

from firmware_bridge.slcan import SlcanReader
from hal.files.bad_input import quoted, suggestion
from hal.live.link_state import LinkState
from hal.ports import EXTENDED, RawFrame, Stamped
from hal.rig_file import CanLink

_STAMPED_BY_THIS_COMPUTER = ("socketcan", "udp_multicast", "virtual")
_BEHIND_S = 0.25
_TTY_BUFFER_BYTES = 4000  # a read this long has found the system's buffer all but full
_WRITE_S = 0.1
_SLOWEST_BITRATE, _FASTEST_BITRATE = 5_000, 1_000_000


class Driver:
    def __init__(self, link: CanLink, state: LinkState) -> None:
        options: dict[str, Any] = {"bitrate": link.bitrate, **link.options}
        self._bus: Any = can.Bus(link.channel, link.interface, ignore_config=True, **options)
        self._counts = state.counts
        self._trusts_stamps = link.interface in _STAMPED_BY_THIS_COMPUTER

    def close(self) -> None:
        self._bus.shutdown()

    def write(self, frame: RawFrame) -> None:
        frame_id, extended = frame[0] & ~EXTENDED, frame[0] >= EXTENDED
        message = can.Message(arbitration_id=frame_id, data=frame[1], is_extended_id=extended)
        try:
            self._bus.send(message, timeout=_WRITE_S)
        except (can.CanError, TimeoutError):  # a port that has gone fails its reader too
            self._counts["refused_sends"] += 1

    def read(self, wait_s: float) -> list[Stamped] | None:
        """None if nothing at all came."""
        try:
            message = self._bus.recv(wait_s)
        except (ValueError, IndexError, can.CanOperationError) as error:
            # A failed port is a failed system call. Anything else is a message that made no sense.
            cause = error.__cause__ if isinstance(error, can.CanOperationError) else error
            if cause is None or isinstance(cause, OSError):
                raise
            self._counts["garbled_lines"] += 1
            return []
        if message is None:
            return None
        self._counts["error_frames"] += message.is_error_frame
        if message.is_error_frame or message.is_remote_frame or not message.is_rx:
            return []
        waited_s = max(0.0, time.time() - message.timestamp) if self._trusts_stamps else 0.0
        self._counts["fell_behind"] += waited_s > _BEHIND_S
        frame_id = message.arbitration_id | EXTENDED * message.is_extended_id
        return [Stamped((frame_id, bytes(message.data)), time.monotonic() - waited_s)]


class SlcanDriver(Driver):
    """python-can reads a byte at a time, and takes a byte of noise for a failed port."""

    def __init__(self, link: CanLink, state: LinkState) -> None:
        super().__init__(link, state)
        self._port, self._reader = self._bus.serialPortOrig, SlcanReader()
        self._file: int | None = None
        with suppress(OSError):  # Windows' ports, and some URLs, have none
            self._file = self._port.fileno()
        self._port.timeout = 0.001 if self._file is None else 0

    def read(self, wait_s: float) -> list[Stamped] | None:
        if self._file is None:
            data = self._port.read(self._port.in_waiting or 1)
        elif select.select([self._file], [], [], wait_s)[0]:
            data = self._port.read(_TTY_BUFFER_BYTES)
        else:
            return None
        at_s, reader = time.monotonic(), self._reader
        frames = reader.feed(data)
        self._counts["fell_behind"] += len(data) >= _TTY_BUFFER_BYTES
        self._counts["garbled_lines"] += reader.garbled
        self._counts["refused_sends"] += reader.refused
        reader.garbled = reader.refused = 0
        return [Stamped((f.frame_id | EXTENDED * f.extended, f.data), at_s) for f in frames]


def doubts_about(link: CanLink) -> Iterator[str]:
    if link.interface not in can.VALID_INTERFACES:
        remedy = suggestion(link.interface, sorted(can.VALID_INTERFACES))
        yield f"python-can has no interface {quoted(link.interface)}. {remedy}"
    if not _SLOWEST_BITRATE <= link.bitrate <= _FASTEST_BITRATE:
        yield f"no CAN bus has a bitrate of {link.bitrate}. It is in bits a second, as in 250000."


def open_driver(link: CanLink, state: LinkState) -> Driver:
    return (SlcanDriver if link.interface == "slcan" else Driver)(link, state)
