"""What was made of a table's columns, for whoever will tell the user."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple


class Usage(NamedTuple):
    path: Path
    used: dict[str, str]  # each heading as written, and its column with any unit
    unread: list[str]
    notes: list[str]


Listener = Callable[[Usage], None]
_listeners = ContextVar[tuple[Listener, ...]]("listeners", default=())


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listeners.set((*_listeners.get(), listener))
    try:
        yield
    finally:
        _listeners.reset(token)


def announce(usage: Usage) -> None:
    for listener in _listeners.get():
        listener(usage)
