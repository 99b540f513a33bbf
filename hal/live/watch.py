"""Watches Headend's own side of a live run, so that no device is blamed for what Headend did."""

import time
from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import NamedTuple

from hal.live.link_state import LinkState, Mishap

STALL_S = 0.25  # between two cycles: half of what a valve's watchdog allows
_AFTERMATH_S = 2.0  # in which a device's frames may still be refused for their counter
_RETELL_S = 10.0
_WORDS: dict[Mishap, str] = {
    "error_frames": "Error frames on {name}: {count} so far",
    "refused_sends": "Sends refused by {name}: {count} so far",
    "garbled_lines": "Garbled messages from {name}: {count} so far",
    "fell_behind": "Headend fell behind the traffic on {name}",
}


class Tally(NamedTuple):
    stalls: int
    stalled_s: float
    missed_cycles: int
    links: dict[str, dict[Mishap, int]]

    def lines(self) -> Iterator[str]:
        """Only what went wrong."""
        if self.stalls or self.missed_cycles:
            stalled = f"{self.stalls} ({self.stalled_s:g} s)"
            yield f"Headend itself: stalls {stalled}, missed cycles {self.missed_cycles}"
        for name, counts in self.links.items():
            if told := [f"{what.replace('_', ' ')} {n}" for what, n in counts.items() if n]:
                yield f"On {name}: {', '.join(told)}"


class Watch:
    def __init__(
        self, links: Sequence[LinkState], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.links, self._clock = links, clock
        self.stalls, self.stalled_s = 0, 0.0
        self.deaf = ""  # why the bus may not have been heard of late
        self._looked_s, self._deaf_s = inf, -inf
        self._seen: dict[tuple[str, Mishap], int] = {}
        self._told: dict[tuple[str, Mishap], tuple[int, float]] = {}
        self._down: set[str] = set()

    @property
    def deaf_now(self) -> str:
        """Why it has not been heard since the look before this one."""
        return self.deaf if self._deaf_s == self._looked_s else ""

    def excuse(self) -> None:
        """The time since the last look was a pause, and not a stall."""
        self._looked_s = inf

    def tally(self, missed_cycles: int) -> Tally:
        links = {link.name: link.counts.copy() for link in self.links}
        return Tally(self.stalls, round(self.stalled_s, 2), missed_cycles, links)

    def look(self) -> list[str]:
        """Call it each cycle. Returns what is new."""
        now_s, news = self._clock(), []
        gap_s, self._looked_s = now_s - self._looked_s, now_s
        if now_s > self._deaf_s + _AFTERMATH_S:
            self.deaf = ""
        if gap_s > STALL_S:
            self.stalls, self.stalled_s = self.stalls + 1, self.stalled_s + gap_s
            self.deaf, self._deaf_s = "Headend stalled", now_s
            news.append(f"Headend stalled for {gap_s:.1f} s")
        for link in self.links:
            news += self._losses(link, now_s)
            news += self._mishaps(link, now_s)
        return news

    def _rose(self, link: LinkState, mishap: Mishap) -> bool:
        was, count = self._seen.get((link.name, mishap), 0), link.counts[mishap]
        self._seen[link.name, mishap] = count
        return count > was

    def _losses(self, link: LinkState, now_s: float) -> Iterator[str]:
        if self._rose(link, "lost"):
            self._down.add(link.name)
            yield f"Lost {link.name} ({link.down or 'it failed'})"
        if link.name in self._down:
            if link.is_can:
                self.deaf, self._deaf_s = "CAN adapter lost", now_s
            if not link.down:
                self._down.remove(link.name)
                yield f"Reopened {link.name}"

    def _mishaps(self, link: LinkState, now_s: float) -> Iterator[str]:
        if self._rose(link, "fell_behind") and self.deaf != "Headend stalled":
            self.deaf, self._deaf_s = "Headend behind the bus", now_s
        for mishap, words in _WORDS.items():
            count = link.counts[mishap]
            told, told_s = self._told.get((link.name, mishap), (0, -inf))
            if count > told and now_s >= told_s + _RETELL_S:
                self._told[link.name, mishap] = count, now_s
                if mishap != "fell_behind" or self.deaf != "Headend stalled":
                    yield words.format(name=link.name, count=count)
