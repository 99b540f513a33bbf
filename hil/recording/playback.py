"""Gives the view that the cab showed at any moment of a recording."""

from collections.abc import Iterator
from typing import Protocol

from hil.recording.container import Entry
from hil.recording.recording import Recording
from hil.recording.redrawn import Redrawn
from onboard.recorder import VIEW
from onboard.track.database import TrackDatabase
from onboard.view import CabView
from onboard.view_message import KEYS, decode_view

_LEAD_NS = 2 * 10**9  # far enough back to hold a view


class Playback(Protocol):
    def approach(self, to_s: float, most_messages: int) -> bool:
        """Returns whether it has got there."""

    def view(self) -> CabView: ...


def playback_of(recording: Recording) -> Playback:
    return _Recorded(recording) if recording.has_views else Redrawn(recording)


class _Recorded:
    _aim_ns: int
    _entries: Iterator[Entry]
    _next: Entry | None

    def __init__(self, recording: Recording) -> None:
        scenario, self._recording = recording.scenario, recording
        territories = scenario.territory, scenario.onboard_territory
        self._databases = {each.version: TrackDatabase(each) for each in territories}
        self._blank = CabView(database=self._databases[scenario.territory.version], unsaid=KEYS)
        self._payload: bytes | None = None
        self._view: CabView | None = None
        self._jump(0)

    def approach(self, to_s: float, most_messages: int) -> bool:
        to_ns = round(to_s * 1e9)
        if not self._aim_ns <= to_ns <= self._aim_ns + _LEAD_NS:
            self._jump(to_ns)
        self._aim_ns = to_ns
        for _ in range(most_messages):
            if self._next is None or self._next.time_ns > to_ns + 1000:
                return True
            if self._next.topic == VIEW:
                self._payload, self._view = self._next.data, None
            self._next = next(self._entries, None)
        return False

    def view(self) -> CabView:
        if self._view is None and self._payload is not None:
            with self._recording.reading():
                self._view = decode_view(self._payload, self._blank, self._databases)
        return self._view or self._blank

    def _jump(self, to_ns: int) -> None:
        self._aim_ns, self._entries = to_ns, self._recording.container.since(to_ns - _LEAD_NS)
        self._next = next(self._entries, None)
