"""The crew's answers to PTC, held against what can be seen from the cab."""

from collections.abc import Sequence

from hil.examiner.sample import Sample
from onboard.events import Event

_RULES = {"track": "CSX PTC item 8", "direction": "CSX PTC item 20", "switch": "CSX PTC item 22"}


class PtcAnswers:
    def __init__(self) -> None:
        self.just_wrong: tuple[str, str] | None = None  # the rule, and what was done
        self.uncorrected: dict[str, tuple[Sample, str]] = {}  # by what was asked

    def see(self, now: Sample, events: Sequence[Event], facing: str) -> None:
        """`facing` is the timetable's name for the way that the locomotive faces."""
        self.just_wrong = None
        for event in events:
            if event.kind == "ptc_track":
                self.uncorrected.pop("direction", None)  # it is asked afresh
                self._compare("track", now, event, now.track)
            elif event.kind == "ptc_direction":
                self._compare("direction", now, event, facing)
            elif event.kind == "ptc_switch":
                self.uncorrected.pop("switch", None)
            elif event.kind == "switch_misread":
                self._wrong("switch", now, event.text)

    def _compare(self, asked: str, now: Sample, answer: Event, truth: str) -> None:
        self.uncorrected.pop(asked, None)
        given = answer.text.removeprefix(f"Crew selected {asked} ")
        if given.lower() != truth.lower():
            self._wrong(asked, now, f"Told PTC that the {asked} was {given}, when it was {truth}")

    def _wrong(self, asked: str, now: Sample, done: str) -> None:
        self.just_wrong, self.uncorrected[asked] = (_RULES[asked], done), (now, done)
