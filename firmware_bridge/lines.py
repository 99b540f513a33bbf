"""Cuts a serial byte stream into lines."""

import re

LONGEST_LINE_BYTES = 1024


class LineCutter:
    def __init__(self) -> None:
        self._rest = b""

    def feed(self, data: bytes) -> list[bytes]:
        """The lines that `data` completes. Only the end of an overlong line is kept."""
        if not data:
            return []
        *lines, rest = re.split(rb"[\r\n]", self._rest + data)
        self._rest = rest[-LONGEST_LINE_BYTES:]
        return [line[-LONGEST_LINE_BYTES:] for line in lines if line]
