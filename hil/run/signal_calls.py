"""Calling signals aloud in the cab (Frisco 34), whoever does it."""

from collections.abc import Sequence
from typing import Literal

from hil.files.scenario.file import ScenarioFile
from onboard.events import Event, Log

_RULE = "Frisco 34"


class SignalCalls:
    def __init__(self, file: ScenarioFile, log: Log) -> None:
        self._log = log
        self._scripted = any(step.call_signal for step in file.step)
        self._vigilant = file.engineer != "none"
        taught = file.lesson is None or file.lesson.leaves_to_the_trainee(_RULE)
        self._conductor_calls = not taught
        self._signal = self._aspect = ""  # the next, once it has been seen

    def see(self, events: Sequence[Event], hands_off: bool) -> None:
        for event in events:
            if event.kind == "signal_passed":
                if event.text.startswith(f"Passed {self._signal} at "):
                    self._signal = self._aspect = ""
            elif event.kind == "signal_in_sight":
                self._signal, _, self._aspect = event.text.rpartition(" shows ")
                if self._called_unasked(hands_off):
                    self.call(True)

    def call(self, aspect: str | Literal[True]) -> None:
        """With True, whatever the signal in sight shows, and nothing if there is none."""
        if words := (self._aspect if aspect is True else aspect).replace("_", " "):
            place = f" at {self._signal}" if self._signal else ""
            self._log.add("signal_called", f"Called {words}{place}")

    def _called_unasked(self, hands_off: bool) -> bool:
        if hands_off:
            return self._conductor_calls
        return not self._scripted and (self._vigilant or self._conductor_calls)
