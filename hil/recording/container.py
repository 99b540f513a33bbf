"""Reads an MCAP file from the front, as far as it is whole."""

import io
import struct
from bisect import bisect_left
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple
from zlib import crc32

import zstandard
from mcap.data_stream import ReadDataStream
from mcap.opcode import Opcode
from mcap.records import Attachment, Channel, Chunk, Metadata
from mcap.stream_reader import get_chunk_data_stream
from mcap.writer import MCAP0_MAGIC

from hal.files.bad_input import BadInput
from hil.recording.bus_signals import BUS

MOST_RECORD_BYTES = 64_000_000
_RECORD, _MESSAGE = struct.Struct("<BQ"), struct.Struct("<H4xQ8x")
Condition = Literal["whole", "cut short", "damaged"]


class Entry(NamedTuple):
    topic: str
    time_ns: int
    data: bytes


class Container:
    """Iterate for the messages, in the run's time. The rest is filled in as it is come to."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.metadata: dict[str, str] = {}
        self.attachments: dict[str, bytes] = {}
        self.condition: Condition = "whole"
        self._topics: dict[int, str] = {}
        self._chunks: list[tuple[int, int]] = []  # when each begins, and where in the file

    def __iter__(self) -> Iterator[Entry]:
        return self._read(0)

    def everything(self) -> Iterator[Entry]:
        """With the decoded signals too, which in a live run are by another clock."""
        return self._read(0, bus=True)

    def since(self, time_ns: int) -> Iterator[Entry]:
        """From the last chunk yet seen that begins before this time."""
        at = bisect_left(self._chunks, (time_ns, 0)) - 1
        return self._read(self._chunks[at][1] if at > 0 else 0)

    def _read(self, offset: int, bus: bool = False) -> Iterator[Entry]:
        try:
            file = self._path.open("rb")
        except OSError as error:
            cause = f"cannot be read ({error.strerror})"
            raise BadInput(cause, "Check the path.", self._path) from None
        with file:
            file.seek(offset)
            try:
                yield from self._entries(file, offset, bus)
            except Exception:  # the reader lets out whatever its parts raise
                file.seek(max(0, self._path.stat().st_size - len(MCAP0_MAGIC)))
                self.condition = "damaged" if file.read() == MCAP0_MAGIC else "cut short"

    def _entries(self, file: io.BufferedReader, offset: int, bus: bool) -> Iterator[Entry]:
        for at, opcode, body in _records(file, offset):
            if opcode == Opcode.CHUNK:
                entries = [*_opened(Chunk.read(_stream(body)), self._topics, bus)]
                if entries and not bus and (not self._chunks or at > self._chunks[-1][1]):
                    self._chunks.append((entries[0].time_ns, at))
                yield from entries
            elif opcode == Opcode.MESSAGE:
                channel_id, time_ns = _MESSAGE.unpack_from(body)
                if bus or not self._topics[channel_id].startswith(BUS):
                    yield Entry(self._topics[channel_id], time_ns, body[_MESSAGE.size :])
            elif opcode == Opcode.CHANNEL:
                channel = Channel.read(_stream(body))
                self._topics[channel.id] = channel.topic
            elif opcode == Opcode.ATTACHMENT:
                attachment = Attachment.read(_stream(body))
                self.attachments[attachment.name] = attachment.data
            elif opcode == Opcode.METADATA:
                if (record := Metadata.read(_stream(body))).name == "headend":
                    self.metadata |= record.metadata


def _records(file: io.BufferedReader, offset: int) -> Iterator[tuple[int, int, bytes]]:
    """Each one's offset, opcode and body. The library's reader would parse every index too."""
    checked, crc = offset == 0, crc32(MCAP0_MAGIC)
    if checked and file.read(len(MCAP0_MAGIC)) != MCAP0_MAGIC:
        raise ValueError("not MCAP")
    at, opcode = file.tell(), None
    while opcode != Opcode.FOOTER:
        opcode, length = _RECORD.unpack(head := file.read(_RECORD.size))
        if length > MOST_RECORD_BYTES or len(body := file.read(length)) < length:
            raise ValueError("a record overruns the file")
        if opcode in (Opcode.DATA_END, Opcode.FOOTER):  # each ends in a CRC, or in 0 for none
            crc = crc if opcode == Opcode.DATA_END else crc32(head + body[:-4], crc)
            if checked and int.from_bytes(body[-4:], "little") not in (0, crc):
                raise ValueError("a section's CRC is wrong")
            crc = 0
        else:
            crc = crc32(body, crc32(head, crc))
        yield at, opcode, body
        at += _RECORD.size + length
    if file.read(len(MCAP0_MAGIC)) != MCAP0_MAGIC:
        raise ValueError("no ending")


def _stream(body: bytes) -> ReadDataStream:
    return ReadDataStream(io.BytesIO(body))


def _opened(chunk: Chunk, topics: dict[int, str], bus: bool) -> Iterator[Entry]:
    """The library's `breakup_chunk` reads field by field, which slows a debrief."""
    claimed = zstandard.frame_content_size(chunk.data) if chunk.compression == "zstd" else 0
    if max(claimed, chunk.uncompressed_size) > MOST_RECORD_BYTES:
        raise ValueError("too large a chunk")
    stream, size = get_chunk_data_stream(chunk, validate_crc=True)
    data, end = stream.read(size), 0
    while end < size:
        opcode, length = _RECORD.unpack_from(data, end)
        at = end + _RECORD.size
        if (end := at + length) > size:
            raise ValueError("a record overruns its chunk")
        if opcode == Opcode.MESSAGE:
            channel_id, time_ns = _MESSAGE.unpack_from(data, at)
            if bus or not topics[channel_id].startswith(BUS):
                yield Entry(topics[channel_id], time_ns, data[at + _MESSAGE.size : end])
        elif opcode == Opcode.CHANNEL:
            channel = Channel.read(_stream(data[at:end]))
            topics[channel.id] = channel.topic
