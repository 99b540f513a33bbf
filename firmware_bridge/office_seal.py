"""The MQTT topics, and the authentication of the office's payloads."""

import hmac
import zlib
from functools import lru_cache

import msgspec
from pydantic import ValidationError

from firmware_bridge.office_messages import Envelope

MAX_PAYLOAD_BYTES = 8_000_000
_TAG_MODULUS = 1 << 30
_LONGEST_REASON = _LONGEST_SESSION = 200


class Rejected(Exception):
    """A message that must not be acted on, and why."""


def report_topic(locomotive: str) -> str:
    return f"headend/1/{locomotive}/to-office"


def office_topic(locomotive: str) -> str:
    return f"headend/1/{locomotive}/to-train"


def view_topic(locomotive: str) -> str:
    """It only shows, and governs nothing, so its messages are not signed."""
    return f"headend/1/{locomotive}/view"


def seal(key: bytes, topic: str, envelope: Envelope) -> bytes:
    text = envelope.model_dump_json().encode()
    return _signature(key, topic, text) + b" " + text


def unseal(key: bytes, topic: str, payload: bytes) -> Envelope:
    if len(payload) > MAX_PAYLOAD_BYTES:
        raise Rejected("too long")
    if not is_sealed(key, topic, payload):
        raise Rejected("its seal does not match the rig's key: altered, or not signed with it")
    try:
        return Envelope.model_validate_json(payload.partition(b" ")[2])
    except ValidationError as error:
        raise Rejected(f"malformed: {fault_in(error, tagged='body')}") from None


def is_sealed(key: bytes, topic: str, payload: bytes) -> bool:
    signature, _, text = payload.partition(b" ")
    return hmac.compare_digest(signature, _signature(key, topic, text))


def fault_in(error: ValidationError, tagged: str = "") -> str:
    """The first key at fault, and why. Under a `tagged` key, pydantic also names the kind."""
    first = error.errors()[0]
    path = [str(each) for each in first["loc"]]
    if path[:1] == [tagged]:
        path[1:2] = ["kind"] * first["type"].startswith("union_tag")
    reason = f"{'.'.join(path) or 'the message'}: {first['msg']}"[:_LONGEST_REASON]
    return "".join(each if each.isprintable() else " " for each in reason)


class _Addressed(msgspec.Struct):
    session: str


def session_of(payload: bytes) -> str | None:
    """The session that a payload claims, under any key or none. It is not to be believed."""
    try:
        session = msgspec.json.decode(payload.partition(b" ")[2], type=_Addressed).session
    except (ValueError, msgspec.DecodeError, RecursionError):
        return None
    return session[:_LONGEST_SESSION]


def session_tag(session: str) -> int:
    """A session in few enough bits for a CAN frame."""
    return zlib.crc32(session.encode()) % _TAG_MODULUS


def resealed(old_key: bytes, new_key: bytes, topic: str, payload: bytes) -> bytes:
    """Under another key, so that it can be kept without the secret. A bad seal stays bad."""
    if not is_sealed(old_key, topic, payload):
        return b"x" + payload
    text = payload.partition(b" ")[2]
    return _signature(new_key, topic, text) + b" " + text


def _signature(key: bytes, topic: str, text: bytes) -> bytes:
    signing = _begun(key, topic).copy()
    signing.update(text)
    return signing.hexdigest().encode()


@lru_cache(maxsize=8)
def _begun(key: bytes, topic: str) -> hmac.HMAC:
    return hmac.new(key, topic.encode() + b" ", "sha256")
