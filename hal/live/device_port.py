"""The port of a device that sends lines of text or lever reports."""

import os
import threading
import time
from collections import deque
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from hal.device_link import DeviceLink, Value
from hal.foreign.mapping import PortReader
from hal.live.link_state import LinkState
from hal.live.reopening import Reopening
from hal.live.serial_line import SerialLink

HIDRAW = Path("/sys/class/hidraw")
_RAILDRIVER_ID = "HID_ID=0003:000005F3:000000D2"
_POLL_S = 0.004
_MOST_BYTES_AT_ONCE = 4096
_MOST_QUEUED = 2000


def find_raildriver() -> str:
    for folder in sorted(HIDRAW.glob("hidraw*")):
        with suppress(OSError):
            if _RAILDRIVER_ID in (folder / "device" / "uevent").read_text(errors="replace"):
                return f"/dev/{folder.name}"
    raise OSError("Linux lists no USB device 05f3:00d2; on another system, give a port")


class FileLink:
    """A hidraw device or a named pipe, neither of which pyserial can open."""

    def __init__(self, path: str | None) -> None:
        self.state = LinkState(f"the RailDriver{f' at {path}' if path else ''}")
        flags = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0)
        self._file = Reopening(
            self.state, lambda: os.open(path or find_raildriver(), flags), os.close
        )
        self.kept_open = self._file.kept_open

    def read(self) -> bytes:
        data = b""
        if (file := self._file.handle) is not None:
            with self._file.guarded(), suppress(BlockingIOError):
                while len(data) < _MOST_BYTES_AT_ONCE and (more := os.read(file, 1024)):
                    data += more
        return data


def link_to(device: DeviceLink) -> SerialLink | FileLink:
    port = device.port
    if port and (device.lines or "://" in port or _is_a_terminal(port)):
        return SerialLink(port, device.lines_baud)
    return FileLink(port)


def _is_a_terminal(path: str) -> bool:
    """By its name, since to open a pipe and close it again would break its writer."""
    name = os.path.realpath(path)
    return os.name == "nt" or name.startswith(("/dev/tty", "/dev/pts/", "/dev/cu.", "/dev/rfcomm"))


class DevicePort:
    """A thread reads it, so that each message has the time at which it came."""

    def __init__(self, device: DeviceLink, new_reader: Callable[[], PortReader]) -> None:
        self._link, self._new_reader = link_to(device), new_reader
        self.state = self._link.state
        self.arrived: deque[tuple[float, dict[str, Value] | str]] = deque(maxlen=_MOST_QUEUED)
        self.on_arrival: Callable[[object], None] = lambda fields: None  # in the thread

    @asynccontextmanager
    async def kept_open(self) -> AsyncIterator[None]:
        closing = threading.Event()

        def listen() -> None:
            reader, losses = self._new_reader(), 0
            while not closing.wait(_POLL_S):
                data, at_s = self._link.read(), time.monotonic()
                for fields in reader.feed(data):
                    self.state.counts["garbled_lines"] += isinstance(fields, str)
                    self.arrived.append((at_s, fields))
                    self.on_arrival(fields)
                if losses != self.state.counts["lost"]:
                    reader, losses = self._new_reader(), self.state.counts["lost"]

        async with self._link.kept_open():
            (thread := threading.Thread(target=listen, daemon=True)).start()
            try:
                yield
            finally:
                closing.set()
                thread.join(1.0)
