"""The MQTT topics, and the authentication of the office's payloads."""

import hmac
from functools import lru_cache

from pydantic import ValidationError

from firmware_bridge.office_messages import Envelope

MAX_PAYLOAD_BYTES = 8_000_000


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
    signature, _, text = payload.partition(b" ")
    if not hmac.compare_digest(signature, _signature(key, topic, text)):
        raise Rejected("altered, or not signed with our key")
    try:
        return Envelope.model_validate_json(text)
    except ValidationError:
        raise Rejected("malformed") from None


def resealed(old_key: bytes, new_key: bytes, topic: str, payload: bytes) -> bytes:
    """Under another key, so that it can be kept without the secret. A bad seal stays bad."""
    signature, _, text = payload.partition(b" ")
    if not hmac.compare_digest(signature, _signature(old_key, topic, text)):
        return b"x" + payload
    return _signature(new_key, topic, text) + b" " + text


def _signature(key: bytes, topic: str, text: bytes) -> bytes:
    signing = _begun(key, topic).copy()
    signing.update(text)
    return signing.hexdigest().encode()


@lru_cache(maxsize=8)
def _begun(key: bytes, topic: str) -> hmac.HMAC:
    return hmac.new(key, topic.encode() + b" ", "sha256")
