"""Serial ports through pyserial. They are polled, since not every URL has a file to wait on."""

from contextlib import suppress

import serial

from hal.live.reopening import Reopening

_MOST_BYTES_AT_ONCE = 4096


def serial_link(url: str, baud: int) -> Reopening[serial.Serial]:
    write_timeout = None if url.startswith("rfc2217:") else 0.01  # it refuses to have one
    return Reopening(
        f"the serial port {url}",
        lambda: serial.serial_for_url(url, baud, timeout=0, write_timeout=write_timeout),
        lambda port: port.close(),
    )


class SerialPort:
    """Reads one link and writes another; for a real port they are the same."""

    waiting = True

    def __init__(self, incoming: Reopening[serial.Serial], outgoing: Reopening[serial.Serial]):
        self._incoming, self._outgoing = incoming, outgoing

    def send(self, data: bytes) -> None:
        if (port := self._outgoing.handle) is not None:
            with self._outgoing.guarded(), suppress(serial.SerialTimeoutException):
                port.write(data)

    def receive(self) -> list[bytes]:
        data = b""
        if (port := self._incoming.handle) is not None:
            with self._incoming.guarded():
                # Some URLs give only one byte to each read that may not wait.
                while len(data) < _MOST_BYTES_AT_ONCE and (more := port.read(port.in_waiting or 1)):
                    data += more
        return [data] if data else []
