"""What the defect detectors have said, and whether that calls for an inspection."""

from collections.abc import Sequence

from hil.examiner.sample import Sample
from onboard.events import Event

_SLOWEST_MPH = 8.0  # CSX 4304 A


class DetectorMemory:
    def __init__(self) -> None:
        self.stop_due: Sample | None = None  # until the train has been inspected
        self.rule = self.cause = ""
        self._greeting = self._doubt = ""

    def see(self, now: Sample, events: Sequence[Event]) -> None:
        for event in events:
            place = event.text.partition(":")[0]
            if event.kind == "inspected":
                self.stop_due, self._doubt = None, ""
            elif event.kind == "radio" and event.text.startswith("Detector"):
                self._greeting = event.text.removesuffix(".")
            elif event.kind == "detector_alarm":
                self._call_for_a_stop(now, "CSX 4304", "the alarm")
            elif event.kind == "detector_silent" and place and place == self._greeting:
                self._call_for_a_stop(now, "CSX 4303", "a greeting with no result")
            elif event.kind == "detector_silent":
                self._doubt_it(now, "that said nothing")
            elif event.kind == "detector":
                self._doubt_it(now, "passed under 8 mph" if now.speed_mph < _SLOWEST_MPH else "")

    def _doubt_it(self, now: Sample, doubt: str) -> None:
        if doubt and doubt == self._doubt:
            self._call_for_a_stop(now, "CSX 4304 A", f"a second detector {doubt}")
        self._doubt = doubt

    def _call_for_a_stop(self, now: Sample, rule: str, cause: str) -> None:
        if self.stop_due is None:
            self.stop_due, self.rule, self.cause = now, rule, cause
