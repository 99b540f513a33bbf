"""Each CAN frame's signals as JSON, on a topic named for its message in the DBC."""

from functools import lru_cache
from typing import Literal, get_args, get_origin

import msgspec
from msgspec.structs import asdict, fields

from firmware_bridge.frame import FRAME_BYTES, sealed_counter
from firmware_bridge.frames import FRAMES
from hal.ports import RawFrame

BUS = "/bus/"
UNREADABLE = f"{BUS}unreadable"
TOPICS = {kind: BUS + kind.__name__ for kind in FRAMES}
# The signals whose values have names. They are written as the DBC's numbers, which can be plotted.
CHOICES = {
    kind: {
        each.name: get_args(each.type) for each in fields(kind) if get_origin(each.type) is Literal
    }
    for kind in FRAMES
}
_KINDS = {kind.ID: kind for kind in FRAMES}


@lru_cache(maxsize=512)  # a steady frame goes round its counter
def decoded(frame_id: int, data: bytes) -> tuple[str, bytes]:
    """The topic and the message."""
    if (kind := _KINDS.get(frame_id)) is None:
        return _unreadable((frame_id, data), "identifier")
    if len(data) != FRAME_BYTES:
        return _unreadable((frame_id, data), "length")
    if kind.SEALED and sealed_counter(frame_id, data) is None:
        return _unreadable((frame_id, data), "checksum")
    try:
        signals = asdict(kind.unpack(int.from_bytes(data, "little")))
    except ValueError:
        return _unreadable((frame_id, data), "range")
    for name, choices in CHOICES[kind].items():
        signals[name] = choices.index(signals[name])
    return TOPICS[kind], msgspec.json.encode(signals)


def _unreadable(frame: RawFrame, wrong: str) -> tuple[str, bytes]:
    return UNREADABLE, msgspec.json.encode({"id": frame[0], "data": frame[1].hex(), "wrong": wrong})
