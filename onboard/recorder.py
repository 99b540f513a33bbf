"""The event recorder: everything that the onboard hears, says and shows, in MCAP."""

import hashlib
import json
import struct
from collections.abc import Callable, Iterator, Mapping
from io import BufferedWriter
from typing import Any

from onboard.mcap_file import Layout, McapFile
from onboard.traffic import Traffic
from onboard.view import CabView
from onboard.view_message import encode_view

FORMAT = 1
HEARD, SAID, VIEW = "/onboard/heard", "/onboard/said", "/onboard/view"
DEAF = "/onboard/deaf"  # apart from what is heard, where released readers take any link for a frame
TRAFFIC = Layout(
    encoding="headend-traffic",
    schema_name="headend.Traffic",
    schema_encoding="text",
    schema=b"Items, each a 16-bit link, a 32-bit length (both little-endian) and that many bytes. "
    b"The link is a CAN identifier, or 0x1000 (the radio), 0x1001 (GPS) or 0x1002 (the office).",
)

_ITEM = struct.Struct("<HI")  # a CAN identifier or one of the three links below, and a length
_HTD, _GPS, _OFFICE = 0x1000, 0x1001, 0x1002


def pack_traffic(traffic: Traffic) -> bytes:
    serial = [each for each in ((_HTD, traffic.htd), (_GPS, traffic.gps)) if each[1]]
    items = [*traffic.can, *serial, *((_OFFICE, payload) for payload in traffic.office)]
    return b"".join(_ITEM.pack(link, len(data)) + data for link, data in items)


def unpack_traffic(data: bytes) -> Traffic:
    traffic = Traffic()
    for link, item in _items(data):
        if link == _HTD:
            traffic.htd = item
        elif link == _GPS:
            traffic.gps = item
        elif link == _OFFICE:
            traffic.office.append(item)
        else:
            traffic.can.append((link, item))
    return traffic


def _items(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at + _ITEM.size <= len(data):
        link, length = _ITEM.unpack_from(data, at)
        at += _ITEM.size + length
        yield link, data[at - length : at]


class Seal:
    """A digest of everything recorded. It shows an alteration; it does not stop a forger."""

    def __init__(self) -> None:
        self._sha256 = hashlib.sha256()

    @property
    def digest(self) -> str:
        return self._sha256.hexdigest()

    def add(self, name: str, time_ns: int, data: bytes) -> None:
        self._sha256.update(b"%s %d %d %s" % (name.encode(), time_ns, len(data), data))


class EventRecorder:
    """Each second is written out whole, so a process that is killed loses no more than that."""

    def __init__(
        self, file: BufferedWriter, contents: Mapping[str, Any], layout_of: Callable[[str], Layout]
    ) -> None:
        self._file, self._layout_of, self._seal = McapFile(file, "headend"), layout_of, Seal()
        self._file.add_metadata("headend", {"format": str(FORMAT), "sealed": "at the end"})
        for name, content in contents.items():
            data = json.dumps(content).encode()
            self._file.attach(name, "application/json", data)
            self._seal.add(name, 0, data)
        self._file.flush()
        self._channels: dict[str, int] = {}
        self._second = self._now_ns = self._real_ns = 0
        self._deaf = ""

    def set_time(self, now_s: float, real_s: float) -> None:
        """The run's time and the real time of what is written next."""
        if int(now_s) != self._second:
            self._second = int(now_s)
            self.flush()
        self._now_ns, self._real_ns = round(now_s * 1e9), round(real_s * 1e9)

    def cycle(self, heard: Traffic, said: Traffic) -> None:
        if heard.deaf != self._deaf:
            self._deaf = heard.deaf
            self.note(DEAF, {"why": heard.deaf})
        self.write(HEARD, pack_traffic(heard))
        self.write(SAID, pack_traffic(said))

    def show(self, view: CabView) -> None:
        self.write(VIEW, encode_view(view))

    def note(self, topic: str, content: Mapping[str, Any]) -> None:
        self.write(topic, json.dumps(content, separators=(",", ":")).encode())

    def write(self, topic: str, data: bytes, at_s: float | None = None) -> None:
        """`at_s` is for what has a real time of its own, between two cycles."""
        if (channel := self._channels.get(topic)) is None:
            channel = self._channels[topic] = self._file.add_channel(topic, self._layout_of(topic))
        if at_s is None:
            log_ns, publish_ns = self._now_ns, self._real_ns
        else:
            log_ns = publish_ns = round(at_s * 1e9)
        self._file.add_message(channel, log_ns, publish_ns, data)
        self._seal.add(topic, log_ns, data)

    def flush(self) -> None:
        self._file.flush()

    def finish(self) -> None:
        self.flush()
        self._file.add_metadata("headend", {"sha256": self._seal.digest})
        self._file.finish()
