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
_CHUNK_INDEX = struct.Struct("<BQQQQQI")  # opcode, length, times, offset, size, bytes of places
_PLACE = struct.Struct("<HQ")  # a channel, and the offset of its index
_CHUNK_SIZES = struct.Struct("<QI4sQQ")  # of its indexes, "zstd", packed size, size
_ZSTD = 4, b"zstd"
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
        self._counts, self._span_ns = Counter[int](), (0, 0)  # of the messages in all of them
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
        groups: dict[Opcode, Iterable[bytes]] = {
            Opcode.SCHEMA: map(_packed, self._schemas),
            Opcode.CHANNEL: map(_packed, self._channels),
            Opcode.STATISTICS: [_packed(self._statistics())],
            Opcode.CHUNK_INDEX: map(_index_of, self._chunks()),
            Opcode.ATTACHMENT_INDEX: map(_packed, self._attachments),
            Opcode.METADATA_INDEX: map(_packed, self._metadata),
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
        sizes = len(chunk), crc32(chunk), *_ZSTD, len(packed)
        parts = [_CHUNK.pack(Opcode.CHUNK, length, *span_ns, *sizes), packed]
        for channel, each in entries.items():
            listed = struct.pack(f"<{len(each)}Q", *each)
            length = _INDEX.size - _FRAMING_BYTES + len(listed)
            parts += _INDEX.pack(Opcode.MESSAGE_INDEX, length, channel, len(listed)), listed
        self._put(b"".join(parts))
        counts = {channel: len(each) // 2 for channel, each in entries.items()}
        both_ns = span_ns + self._span_ns if self._counts else span_ns
        self._span_ns = min(both_ns), max(both_ns)
        self._counts.update(counts)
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
        return records.Statistics(
            attachment_count=len(self._attachments),
            channel_count=len(self._channels),
            channel_message_counts=self._counts,
            chunk_count=len(self._pages) * _CHUNKS_PER_PAGE + len(self._latest),
            message_count=self._counts.total(),
            message_start_time=self._span_ns[0],
            message_end_time=self._span_ns[1],
            metadata_count=len(self._metadata),
            schema_count=len(self._schemas),
        )

    def _put_group(self, opcode: Opcode, group: Iterable[bytes]) -> records.SummaryOffset:
        offset = self._offset
        for count, record in enumerate(group, 1):
            self._put(record)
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


def _index_of(chunk: _Written) -> bytes:
    """Packed here, since the library's record would make a long run slow to close."""
    offset, start_ns, end_ns, size, packed_size, counts = chunk
    at = chunk_end = offset + _CHUNK.size + packed_size
    places = bytearray()
    for channel, count in counts.items():
        places += _PLACE.pack(channel, at)
        at += _INDEX.size + count * _ENTRY_BYTES
    rest = places + _CHUNK_SIZES.pack(at - chunk_end, *_ZSTD, packed_size, size)
    length = _CHUNK_INDEX.size - _FRAMING_BYTES + len(rest)
    where = start_ns, end_ns, offset, chunk_end - offset
    return _CHUNK_INDEX.pack(Opcode.CHUNK_INDEX, length, *where, len(places)) + rest
