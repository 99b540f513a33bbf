"""Serial ports through pyserial. They are polled, since not every URL has a file to wait on."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import serial

from hal.live.link_state import LinkState
from hal.live.reopening import Reopening
from hal.live.sender import Sender

_MOST_BYTES_AT_ONCE = 4096
_WRITE_S = 0.5


class SerialLink:
    def __init__(self, url: str, baud: int) -> None:
        self._in_memory = url == "loop://"
        write_timeout: float | None = 0.01 if self._in_memory else _WRITE_S
        if url.startswith("rfc2217:"):  # it refuses to have one
            write_timeout = None
        self.state = LinkState(f"the serial port {url}")
        self._port: Reopening[serial.Serial] = Reopening(
            self.state,
            lambda: serial.serial_for_url(url, baud, timeout=0, write_timeout=write_timeout),
            lambda port: port.close(),
        )
        self._sender = Sender(self._write, self.state)

    @asynccontextmanager
    async def kept_open(self) -> AsyncIterator[None]:
        async with self._port.kept_open():
            with self._sender.running():
                yield

    def send(self, data: bytes) -> None:
        if self._in_memory:  # so that it is there within the same cycle
            self._write(data)
        else:
            self._sender.put([data])

    def read(self) -> bytes:
        data = b""
        if (port := self._port.handle) is not None:
            with self._port.guarded():
                # Some URLs give only one byte to each read that may not wait.
                while len(data) < _MOST_BYTES_AT_ONCE and (more := port.read(port.in_waiting or 1)):
                    data += more
        return data

    def _write(self, data: bytes) -> None:
        if (port := self._port.handle) is not None:
            with self._port.guarded():
                try:
                    port.write(data)
                except serial.SerialTimeoutException:
                    self.state.counts["refused_sends"] += 1


class SerialPort:
    """Reads one link and writes another; for a real port they are the same."""

    waiting = True

    def __init__(self, incoming: SerialLink, outgoing: SerialLink) -> None:
        self._incoming, self.send = incoming, outgoing.send

    def receive(self) -> list[bytes]:
        return [data] if (data := self._incoming.read()) else []
