"""Reads an MCAP file from the front, as far as it is whole."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

import zstandard
from mcap.records import Attachment, Channel, Chunk, Message, Metadata
from mcap.stream_reader import StreamReader, breakup_chunk
from mcap.writer import MCAP0_MAGIC

from hal.files.bad_input import BadInput

MOST_RECORD_BYTES = 64_000_000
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

    def __iter__(self) -> Iterator[Entry]:
        try:
            file = self._path.open("rb")
        except OSError as error:
            cause = f"cannot be read ({error.strerror})"
            raise BadInput(cause, "Check the path.", self._path) from None
        with file:
            reader = StreamReader(file, emit_chunks=True, record_size_limit=MOST_RECORD_BYTES)
            try:
                yield from self._entries(reader)
            except Exception:  # the reader lets out whatever its parts raise
                file.seek(max(0, self._path.stat().st_size - len(MCAP0_MAGIC)))
                self.condition = "damaged" if file.read() == MCAP0_MAGIC else "cut short"

    def _entries(self, reader: StreamReader) -> Iterator[Entry]:
        topics: dict[int, str] = {}
        for outer in reader.records:
            for record in _opened(outer) if isinstance(outer, Chunk) else [outer]:
                if isinstance(record, Message):
                    yield Entry(topics[record.channel_id], record.log_time, record.data)
                elif isinstance(record, Channel):
                    topics[record.id] = record.topic
                elif isinstance(record, Attachment):
                    self.attachments[record.name] = record.data
                elif isinstance(record, Metadata) and record.name == "headend":
                    self.metadata |= record.metadata


def _opened(chunk: Chunk) -> list[object]:
    claimed = zstandard.frame_content_size(chunk.data) if chunk.compression == "zstd" else 0
    if max(claimed, chunk.uncompressed_size) > MOST_RECORD_BYTES:
        raise ValueError("too large a chunk")
    return [*breakup_chunk(chunk, validate_crc=True)]
