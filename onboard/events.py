"""Things that happened, in words."""

from collections import deque
from typing import NamedTuple

RECENT_EVENTS = 50


class Event(NamedTuple):
    t_s: float
    kind: str
    text: str


class Log:
    """Collects events until they are taken, and remembers the latest for a display."""

    def __init__(self) -> None:
        self.now_s = 0.0
        self.recent: deque[Event] = deque(maxlen=RECENT_EVENTS)
        self._new: list[Event] = []

    def add(self, kind: str, text: str) -> None:
        event = Event(round(self.now_s, 2), kind, text)
        self._new.append(event)
        self.recent.append(event)

    def take(self) -> list[Event]:
        events, self._new = self._new, []
        return events
