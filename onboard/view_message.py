"""The view as a message: a JSON object, on MQTT and in recordings."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any

import msgspec
import numpy as np
from msgspec import Meta, Struct
from msgspec.structs import asdict, fields, replace

from firmware_bridge.frame import FRAME_BYTES, Frame
from firmware_bridge.frames import FRAMES
from hal.files.toml_model import printable
from onboard.ptc.enforcement import Curve
from onboard.track.database import TrackDatabase
from onboard.view import Bus, CabView, LazyCurve

FORMAT = 1
MOST_BYTES, MOST_CHARACTERS, LARGEST = 256_000, 1000, 1e9

_KINDS = {kind.ID: kind for kind in FRAMES}
TYPES = {
    each.name: each.type for each in fields(CabView) if each.name not in ("database", "unsaid")
}
KEYS = frozenset(TYPES)


class BadView(ValueError):
    """A message that is not a view, and why."""


class _CurveMessage(Struct):
    stopping_ft: Annotated[float, Meta(ge=0)]
    warning_ft: Annotated[float, Meta(ge=0)]
    path: Annotated[list[tuple[float, float]], Meta(min_length=1, max_length=1000)]


class _FrameMessage(Struct):
    id: int
    data: str  # its signals, in hex, without the counter and checksum
    lost: bool = False


# How the parts of a view that are not plain data are written.
PLAIN_TYPES: dict[type, object] = {LazyCurve: _CurveMessage, Bus: list[_FrameMessage]}


def encode_view(view: CabView, session_tag: int | None = None) -> bytes:
    said = asdict(view)
    for key in "database", "unsaid", *view.unsaid:
        del said[key]
    head = {"format": FORMAT, "track_version": view.database.territory.version}
    if session_tag is not None:
        head["session_tag"] = session_tag
    return _ENCODER.encode(head | said)


def decode_view(payload: bytes, blank: CabView, databases: Mapping[str, TrackDatabase]) -> CabView:
    """What the message leaves out is taken from `blank`. `databases` are by their versions."""
    if len(payload) > MOST_BYTES:
        raise BadView(f"it is over the limit of {MOST_BYTES:,} bytes")
    try:
        message = _harmless(msgspec.json.decode(payload, type=dict[str, Any]))
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        raise BadView("it is not a JSON object") from None
    if message.get("format") != FORMAT:
        raise BadView(f"its format is not {FORMAT}")
    said = {key: _typed(key, value) for key, value in message.items() if key in KEYS}
    if said.get("events") and "event_count" not in said:
        raise BadView("events: they need event_count")
    database = blank.database
    with suppress(KeyError):
        database = databases[str(message["track_version"])]
    return replace(blank, **said, database=database, unsaid=blank.unsaid - said.keys())


def _harmless(value: Any) -> Any:
    """Another program wrote it, so it may not steer a terminal or overflow a drawing."""
    if isinstance(value, dict):
        return {key: _harmless(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_harmless(each) for each in value]
    if isinstance(value, str):
        return printable(value[:MOST_CHARACTERS]).replace("\n", " ")
    return value if value is None or abs(value) <= LARGEST else LARGEST * (1 if value > 0 else -1)


def _typed(key: str, value: object) -> object:
    try:
        typed = msgspec.convert(value, TYPES[key], dec_hook=_from_plain)
    except msgspec.ValidationError as error:
        raise BadView(f"{key}: {printable(str(error))[:MOST_CHARACTERS]}") from None
    if isinstance(typed, FRAMES):  # hold each signal within its range
        return type(typed).unpack(typed.pack())
    return typed


def _from_plain(kind: type, value: object) -> object:
    if kind is LazyCurve:
        sent = msgspec.convert(value, _CurveMessage)
        return LazyCurve(lambda: Curve(sent.stopping_ft, sent.warning_ft, np.array(sent.path)))
    listed = msgspec.convert(value, list[_FrameMessage])
    known = [(_KINDS[each.id], each) for each in listed if each.id in _KINDS]
    return Bus(
        tuple(_unpacked(kind, each.data) for kind, each in known),
        tuple(kind for kind, each in known if each.lost),
    )


def _unpacked(kind: type[Frame], data: str) -> Frame:
    return kind.unpack(int.from_bytes(bytes.fromhex(data), "little"))


def _to_plain(value: LazyCurve | Bus) -> object:
    if isinstance(value, LazyCurve):
        stopping_ft, warning_ft, path = value()
        return _CurveMessage(stopping_ft, warning_ft, path.tolist())
    return [
        _FrameMessage(frame.ID, frame.pack().to_bytes(FRAME_BYTES, "little").hex(), lost)
        for frame, lost in value.listed()
    ]


_ENCODER = msgspec.json.Encoder(enc_hook=_to_plain)
