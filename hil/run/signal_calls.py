"""Calling signals aloud in the cab (Frisco 34), whoever does it."""

from collections.abc import Sequence
from typing import Literal

from hil.files.rules.citations import falls_under
from hil.files.scenario.file import ScenarioFile
from onboard.events import Event, Log

_RULE = "Frisco 34"


class SignalCalls:
    def __init__(self, file: ScenarioFile, log: Log) -> None:
        self._log = log
        self._scripted = any(step.call_signal for step in file.step)
        self._vigilant = file.engineer != "none"
        taught = file.lesson is None or any(falls_under(_RULE, e) for e in file.lesson.teaches)
        self._conductor_calls = not taught
        self._in_sight: dict[str, str] = {}  # each signal's aspect, in the order seen
        self._called: dict[str, str] = {}

    def see(self, events: Sequence[Event], hands_off: bool) -> None:
        for event in events:
            if event.kind == "signal_passed":
                signal = event.text.removeprefix("Passed ").rpartition(" at ")[0]
                self._in_sight.pop(signal, None)
                self._called.pop(signal, None)
            elif event.kind == "signal_in_sight":
                signal, _, aspect = event.text.rpartition(" shows ")
                self._in_sight[signal] = aspect = aspect.replace("_", " ")
                if self._called_unasked(hands_off):
                    self._say(signal, aspect)

    def call(self, aspect: str | Literal[True]) -> None:
        """With True, whatever is shown. It is taken to be of the signal that it best fits."""
        shown = self._in_sight
        due = [each for each in shown if self._called.get(each) != shown[each]] or [*shown][::-1]
        if aspect is not True:
            aspect = aspect.replace("_", " ")
            fitting = (each for each in due if shown[each] == aspect)
            self._say(next(fitting, due[0] if due else ""), aspect)
        elif due:
            self._say(due[0], shown[due[0]])

    def _called_unasked(self, hands_off: bool) -> bool:
        if hands_off:
            return self._conductor_calls
        return not self._scripted and (self._vigilant or self._conductor_calls)

    def _say(self, signal: str, aspect: str) -> None:
        if signal:
            self._called[signal] = aspect
        self._log.add("signal_called", f"Called {aspect}" + f" at {signal}" * bool(signal))
