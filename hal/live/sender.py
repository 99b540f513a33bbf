"""Sends from a thread of its own, since drivers block even when asked not to wait."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Generic, TypeVar

from hal.live.link_state import LinkState

_MOST_UNSENT = 64  # a few cycles' worth: anything older is no use to its receiver
_LAST_WORDS_S = 0.2

Item = TypeVar("Item")


class Sender(Generic[Item]):
    def __init__(self, write: Callable[[Item], None], state: LinkState) -> None:
        self._write, self._state = write, state
        self._unsent: deque[Item] = deque(maxlen=_MOST_UNSENT)
        self._woken = threading.Event()

    def put(self, items: Iterable[Item]) -> None:
        for item in items:
            self._state.counts["refused_sends"] += len(self._unsent) == _MOST_UNSENT
            self._unsent.append(item)
        if self._unsent:
            self._woken.set()

    @contextmanager
    def running(self) -> Iterator[None]:
        closing = threading.Event()

        def speak() -> None:
            while not closing.is_set():
                self._woken.wait()
                self._woken.clear()
                with suppress(IndexError):
                    while True:
                        self._write(self._unsent.popleft())

        (thread := threading.Thread(target=speak, daemon=True)).start()
        try:
            yield
        finally:
            closing.set()
            self._woken.set()
            thread.join(_LAST_WORDS_S)
            self._unsent.clear()
