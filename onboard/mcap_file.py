"""Writes an indexed MCAP file of any length, in next to no memory.

The library's writer holds a dozen objects for each chunk until the end. A run has a chunk for each
second, may last for days, and is copied whole at each checkpoint.
"""

import struct
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from io import BufferedWriter
from typing import NamedTuple
from zlib import crc32

import zstandard
from mcap import records
from mcap.data_stream import RecordBuilder
from mcap.opcode import Opcode
from mcap.writer import MCAP0_MAGIC
from msgspec import msgpack
from pydantic import BaseModel

_MESSAGE = struct.Struct("<BQHIQQ")  # opcode, length, channel, sequence, log and publish times
_CHUNK = struct.Struct("<BQQQQII4sQ")  # opcode, length, times, size, CRC, "zstd", packed size
_INDEX = struct.Struct("<BQHI")  # opcode, length, channel, bytes of entries
_FOOTER = struct.Struct("<BQQQ")  # up to its CRC
_FRAMING_BYTES, _ENTRY_BYTES, _CRC_BYTES = 9, 16, 4
_MESSAGE_FIELD_BYTES = _MESSAGE.size - _FRAMING_BYTES
_CHUNKS_PER_PAGE = 300


class Layout(NamedTuple):
    """What a channel's messages are."""

    encoding: str
    schema_name: str
    schema_encoding: str
    schema: bytes


class _Written(NamedTuple):
    """A chunk: as little as its index can be worked out from."""

    offset: int
    start_ns: int
    end_ns: int
    size: int
    packed_size: int
    counts: dict[int, int]  # of messages, by channel


class _Page(BaseModel, frozen=True):
    """Many of those, compressed. It is a model so that checkpoints share it."""

    packed: bytes


class McapFile:
    def __init__(self, file: BufferedWriter, library: str) -> None:
        self._file, self._offset, self._crc = file, 0, 0
        self._schemas: list[records.Schema] = []
        self._channels: list[records.Channel] = []
        self._attachments: list[records.AttachmentIndex] = []
        self._metadata: list[records.MetadataIndex] = []
        self._pages: list[_Page] = []
        self._latest: list[_Written] = []
        self._chunk = bytearray()
        self._entries = defaultdict[int, list[int]](list)  # times and offsets, by channel
        self._unwritten = bytearray()
        self._put(MCAP0_MAGIC + _packed(records.Header(profile="", library=library)))

    def add_metadata(self, name: str, metadata: dict[str, str]) -> None:
        record = _packed(records.Metadata(name=name, metadata=metadata))
        self._metadata.append(records.MetadataIndex(self._offset, len(record), name))
        self._put(record)

    def attach(self, name: str, media_type: str, data: bytes) -> None:
        record = _packed(records.Attachment(0, 0, name, media_type, data))
        self._attachments.append(
            records.AttachmentIndex(self._offset, len(record), 0, 0, len(data), name, media_type)
        )
        self._put(record)

    def add_channel(self, topic: str, layout: Layout) -> int:
        number = len(self._channels) + 1
        schema = records.Schema(number, layout.schema, layout.schema_encoding, layout.schema_name)
        channel = records.Channel(number, topic, layout.encoding, {}, schema_id=number)
        self._schemas.append(schema)
        self._channels.append(channel)
        self._chunk += _packed(schema) + _packed(channel)
        return number

    def add_message(self, channel: int, log_ns: int, publish_ns: int, data: bytes) -> None:
        chunk, length = self._chunk, _MESSAGE_FIELD_BYTES + len(data)
        self._entries[channel] += log_ns, len(chunk)
        chunk += _MESSAGE.pack(Opcode.MESSAGE, length, channel, 0, log_ns, publish_ns)
        chunk += data

    def flush(self) -> None:
        """Ends the chunk, and hands everything so far to the system in one piece."""
        if self._entries:
            self._end_chunk()
        self._write_out()

    def finish(self) -> None:
        self.flush()
        self._put(_packed(records.DataEnd(self._crc)))
        summary_offset, self._crc = self._offset, 0
        groups: dict[Opcode, Iterable[records.McapRecord]] = {
            Opcode.SCHEMA: self._schemas,
            Opcode.CHANNEL: self._channels,
            Opcode.STATISTICS: [self._statistics()],
            Opcode.CHUNK_INDEX: map(_index_of, self._chunks()),
            Opcode.ATTACHMENT_INDEX: self._attachments,
            Opcode.METADATA_INDEX: self._metadata,
        }
        places = [self._put_group(*each) for each in groups.items()]
        places_offset = self._offset
        self._put(b"".join(_packed(each) for each in places if each.group_length))
        length = _FOOTER.size - _FRAMING_BYTES + _CRC_BYTES
        self._put(_FOOTER.pack(Opcode.FOOTER, length, summary_offset, places_offset))
        self._put(self._crc.to_bytes(_CRC_BYTES, "little") + MCAP0_MAGIC)
        self._write_out()

    def _end_chunk(self) -> None:
        chunk, entries, offset = self._chunk, self._entries, self._offset
        times_ns = [time_ns for each in entries.values() for time_ns in each[::2]]
        span_ns, packed = (min(times_ns), max(times_ns)), zstandard.compress(chunk)
        length = _CHUNK.size - _FRAMING_BYTES + len(packed)
        sizes = len(chunk), crc32(chunk), len(b"zstd"), b"zstd", len(packed)
        parts = [_CHUNK.pack(Opcode.CHUNK, length, *span_ns, *sizes), packed]
        for channel, each in entries.items():
            listed = struct.pack(f"<{len(each)}Q", *each)
            length = _INDEX.size - _FRAMING_BYTES + len(listed)
            parts += _INDEX.pack(Opcode.MESSAGE_INDEX, length, channel, len(listed)), listed
        self._put(b"".join(parts))
        counts = {channel: len(each) // 2 for channel, each in entries.items()}
        self._latest.append(_Written(offset, *span_ns, len(chunk), len(packed), counts))
        chunk.clear()
        entries.clear()
        if len(self._latest) == _CHUNKS_PER_PAGE:
            page = zstandard.compress(msgpack.encode(self._latest))
            self._pages.append(_Page(packed=bytes(memoryview(page))))  # without its spare room
            self._latest = []

    def _chunks(self) -> Iterator[_Written]:
        for page in self._pages:
            yield from msgpack.decode(zstandard.decompress(page.packed), type=list[_Written])
        yield from self._latest

    def _statistics(self) -> records.Statistics:
        counts, chunks, start_ns, end_ns = Counter[int](), 0, 0, 0
        for chunk in self._chunks():
            counts.update(chunk.counts)
            start_ns = min(start_ns, chunk.start_ns) if chunks else chunk.start_ns
            chunks, end_ns = chunks + 1, max(end_ns, chunk.end_ns)
        return records.Statistics(
            attachment_count=len(self._attachments),
            channel_count=len(self._channels),
            channel_message_counts=counts,
            chunk_count=chunks,
            message_count=counts.total(),
            message_end_time=end_ns,
            message_start_time=start_ns,
            metadata_count=len(self._metadata),
            schema_count=len(self._schemas),
        )

    def _put_group(
        self, opcode: Opcode, group: Iterable[records.McapRecord]
    ) -> records.SummaryOffset:
        offset = self._offset
        for count, record in enumerate(group, 1):
            self._put(_packed(record))
            if count % _CHUNKS_PER_PAGE == 0:
                self._write_out()
        return records.SummaryOffset(opcode, offset, self._offset - offset)

    def _put(self, data: bytes) -> None:
        self._unwritten += data
        self._offset, self._crc = self._offset + len(data), crc32(data, self._crc)

    def _write_out(self) -> None:
        data, self._unwritten = self._unwritten, bytearray()
        self._file.write(data)
        self._file.flush()


def _packed(record: records.McapRecord) -> bytes:
    record.write(builder := RecordBuilder())
    return bytes(builder.end())  # type: ignore[no-untyped-call]


def _index_of(chunk: _Written) -> records.ChunkIndex:
    length, offsets, index_length = _CHUNK.size + chunk.packed_size, {}, 0
    for channel, count in chunk.counts.items():
        offsets[channel] = chunk.offset + length + index_length
        index_length += _INDEX.size + count * _ENTRY_BYTES
    return records.ChunkIndex(
        chunk_length=length,
        chunk_start_offset=chunk.offset,
        compression="zstd",
        compressed_size=chunk.packed_size,
        message_end_time=chunk.end_ns,
        message_index_length=index_length,
        message_index_offsets=offsets,
        message_start_time=chunk.start_ns,
        uncompressed_size=chunk.size,
    )
