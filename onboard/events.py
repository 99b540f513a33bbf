"""Things that happened, in words."""

from typing import NamedTuple

RECENT_EVENTS = 20


class Event(NamedTuple):
    t_s: float
    kind: str
    text: str


class Log:
    """Collects events until they are taken, and remembers the latest for a display."""

    def __init__(self) -> None:
        self.now_s = 0.0
        self.recent: tuple[Event, ...] = ()
        self.count = 0
        self._new: list[Event] = []

    def add(self, kind: str, text: str) -> None:
        event = Event(round(self.now_s, 2), kind, text)
        self._new.append(event)
        self.recent, self.count = (*self.recent[1 - RECENT_EVENTS :], event), self.count + 1

    def take(self) -> list[Event]:
        events, self._new = self._new, []
        return events
