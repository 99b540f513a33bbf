"""The DBC file, for the generators."""

from pathlib import Path

import cantools
from cantools.database.can import Database, Message, Signal

DBC = Path(__file__).with_name("headend.dbc")


def database() -> Database:
    loaded = cantools.database.load_file(DBC)
    assert isinstance(loaded, Database)
    return loaded


def payload(message: Message) -> list[Signal]:
    """Its signals, but for the two that seal it."""
    return [each for each in message.signals if each.name not in ("counter", "checksum")]


def sealed(message: Message) -> bool:
    return len(payload(message)) < len(message.signals)


def raw_range(signal: Signal) -> tuple[int, int]:
    return round((signal.minimum or 0) / signal.scale), round((signal.maximum or 0) / signal.scale)


def bounded(signal: Signal) -> bool:
    """Its bits can hold a value that it may not have."""
    low, high = raw_range(signal)
    return bool(high - low < 2**signal.length - 1)
