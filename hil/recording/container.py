"""Reads an MCAP file from the front, as far as it is whole."""

import io
import struct
from bisect import bisect_left
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

import zstandard
from mcap.data_stream import ReadDataStream
from mcap.opcode import Opcode
from mcap.records import Attachment, Channel, Chunk, Message, Metadata
from mcap.stream_reader import StreamReader, get_chunk_data_stream
from mcap.writer import MCAP0_MAGIC

from hal.files.bad_input import BadInput

MOST_RECORD_BYTES = 64_000_000
_RECORD, _MESSAGE = struct.Struct("<BQ"), struct.Struct("<H4xQ8x")
Condition = Literal["whole", "cut short", "damaged"]


class Entry(NamedTuple):
    topic: str
    time_ns: int
    data: bytes


class Container:
    """Iterate for the messages. The rest is filled in as it is come to."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.metadata: dict[str, str] = {}
        self.attachments: dict[str, bytes] = {}
        self.condition: Condition = "whole"
        self._topics: dict[int, str] = {}
        self._chunks: list[tuple[int, int]] = []  # when each begins, and where in the file

    def __iter__(self) -> Iterator[Entry]:
        return self._read(0)

    def since(self, time_ns: int) -> Iterator[Entry]:
        """From the last chunk yet seen that begins before this time."""
        at = bisect_left(self._chunks, (time_ns, 0)) - 1
        return self._read(self._chunks[at][1] if at > 0 else 0)

    def _read(self, offset: int) -> Iterator[Entry]:
        try:
            file = self._path.open("rb")
        except OSError as error:
            cause = f"cannot be read ({error.strerror})"
            raise BadInput(cause, "Check the path.", self._path) from None
        with file:
            file.seek(offset)
            try:
                yield from self._entries(file, offset)
            except Exception:  # the reader lets out whatever its parts raise
                file.seek(max(0, self._path.stat().st_size - len(MCAP0_MAGIC)))
                self.condition = "damaged" if file.read() == MCAP0_MAGIC else "cut short"

    def _entries(self, file: io.BufferedReader, offset: int) -> Iterator[Entry]:
        reader = StreamReader(
            file, skip_magic=offset > 0, emit_chunks=True, record_size_limit=MOST_RECORD_BYTES
        )
        for record in reader.records:
            if isinstance(record, Chunk):
                if not self._chunks or offset > self._chunks[-1][1]:
                    self._chunks.append((record.message_start_time, offset))
                yield from _opened(record, self._topics)
            elif isinstance(record, Message):
                yield Entry(self._topics[record.channel_id], record.log_time, record.data)
            elif isinstance(record, Channel):
                self._topics[record.id] = record.topic
            elif isinstance(record, Attachment):
                self.attachments[record.name] = record.data
            elif isinstance(record, Metadata) and record.name == "headend":
                self.metadata |= record.metadata
            offset = file.tell()


def _opened(chunk: Chunk, topics: dict[int, str]) -> Iterator[Entry]:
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
            yield Entry(topics[channel_id], time_ns, data[at + _MESSAGE.size : end])
        elif opcode == Opcode.CHANNEL:
            channel = Channel.read(ReadDataStream(io.BytesIO(data[at:end])))
            topics[channel.id] = channel.topic
