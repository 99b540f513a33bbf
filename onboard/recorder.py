"""The event recorder: everything that the onboard hears, says and shows, in MCAP."""

import hashlib
import json
import struct
from collections.abc import Iterator, Mapping
from io import BufferedWriter
from typing import Any

from mcap.writer import IndexType, Writer

from onboard.traffic import Traffic
from onboard.view import CabView
from onboard.view_message import encode_view

FORMAT = 1
HEARD, SAID, VIEW = "/onboard/heard", "/onboard/said", "/onboard/view"
TRAFFIC_ENCODING = "headend-traffic"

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

    def __init__(self, file: BufferedWriter, contents: Mapping[str, Any]) -> None:
        self._writer = Writer(file, index_types=IndexType.NONE)
        self._writer.start(profile="", library="headend")
        self._writer.add_metadata("headend", {"format": str(FORMAT), "sealed": "at the end"})
        self._seal = Seal()
        for name, content in contents.items():
            data = json.dumps(content).encode()
            self._writer.add_attachment(0, 0, name, "application/json", data)
            self._seal.add(name, 0, data)
        self._channels: dict[str, int] = {}
        self._second = 0

    def cycle(self, now_s: float, heard: Traffic, said: Traffic) -> None:
        self._write(HEARD, TRAFFIC_ENCODING, now_s, pack_traffic(heard))
        self._write(SAID, TRAFFIC_ENCODING, now_s, pack_traffic(said))

    def show(self, now_s: float, view: CabView) -> None:
        self._write(VIEW, "json", now_s, encode_view(view))

    def note(self, topic: str, now_s: float, content: Mapping[str, Any]) -> None:
        self._write(topic, "json", now_s, json.dumps(content, separators=(",", ":")).encode())

    def flush(self) -> None:
        self._writer.flush()  # type: ignore[no-untyped-call]
        # The writer keeps an entry for every chunk, even with no index to write.
        getattr(self._writer, "_Writer__chunk_indices", []).clear()

    def finish(self) -> None:
        self.flush()
        self._writer.add_metadata("headend", {"sha256": self._seal.digest})
        self._writer.finish()  # type: ignore[no-untyped-call]

    def _write(self, topic: str, encoding: str, now_s: float, data: bytes) -> None:
        if int(now_s) != self._second:
            self._second = int(now_s)
            self.flush()
        if topic not in self._channels:
            self._channels[topic] = self._writer.register_channel(topic, encoding, schema_id=0)
        now_ns = round(now_s * 1e9)
        self._writer.add_message(self._channels[topic], now_ns, data, now_ns)
        self._seal.add(topic, now_ns, data)
