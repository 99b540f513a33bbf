"""Which signals were seen, and how each was called (Frisco 34)."""

from collections.abc import Sequence
from math import inf

from hil.examiner.sightings import aspect_called, signal_passed, signal_seen
from onboard.events import Event

TO_CALL_S = 8.0  # ours: to read a signal and say it
_EARLY_S = 2.0  # the window may show a signal just before the log has it


class CallMemory:
    """`missed` and `wrong` are of the present sample."""

    def __init__(self) -> None:
        self.missed: Event | None = None
        self.wrong: Event | None = None
        self._signal = self._aspect = ""
        self._uncalled_from_s = inf
        self._lately: dict[str, float] = {}  # when each aspect went out of sight
        self._early: Event | None = None

    def see(self, events: Sequence[Event]) -> None:
        self.missed = self.wrong = None
        for event in events:
            if event.kind == "signal_in_sight":
                self._sight(event)
            elif event.kind == "signal_called":
                self._call(event)
            elif event.kind == "signal_passed" and signal_passed(event)[0] == self._signal:
                if event.t_s - self._uncalled_from_s > TO_CALL_S:
                    done = f"Passed {self._signal} at {self._aspect} without calling it"
                    self.missed = event._replace(text=done)
                self._lately[self._aspect] = event.t_s
                self._signal, self._aspect, self._uncalled_from_s = "", "", inf

    def _sight(self, event: Event) -> None:
        signal, aspect = signal_seen(event)
        if (signal, aspect) == (self._signal, self._aspect):
            return
        self._lately[self._aspect] = event.t_s
        still_uncalled_s = self._uncalled_from_s if signal == self._signal else inf
        self._signal, self._aspect = signal, aspect
        self._uncalled_from_s = min(still_uncalled_s, event.t_s)
        early, self._early = self._early, None
        if early and event.t_s - early.t_s <= _EARLY_S:
            self._call(early)

    def _call(self, event: Event) -> None:
        called = aspect_called(event)
        if not self._signal:
            self._early = event
        elif called == self._aspect:
            self._uncalled_from_s = inf
        elif event.t_s - self._lately.get(called, -inf) > TO_CALL_S:  # else it was only late
            done = f"Called {called} when {self._signal} showed {self._aspect}"
            self.wrong, self._uncalled_from_s = event._replace(text=done), inf
