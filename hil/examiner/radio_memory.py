"""What the crew owes on the radio: reports, and its part in copying a directive."""

from collections.abc import Sequence

from hil.examiner.permissions import grants
from hil.examiner.sample import Sample
from hil.files.scenario.calls import Call
from hil.railroad.directive import BY_THE_CONDUCTOR, DIRECTIVE
from hil.railroad.occurrences import OCCURRENCES, REPORT_DUE, REPORT_LAPSED, REPORTED
from hil.railroad.permission import PERMISSION, permission_in
from onboard.events import Event


class RadioMemory:
    def __init__(self) -> None:
        self.unreported: dict[Call, Sample] = {}  # each since when
        self.held = False  # by an enforcement
        self.at_enforced_stop: Sample | None = None
        self.directive, self.stage, self.by_the_conductor = "", "", False
        self.at_stage: Sample | None = None

    def see(self, now: Sample, events: Sequence[Event]) -> None:
        for _, kind, text in events:
            if kind in (REPORT_DUE, REPORTED, REPORT_LAPSED):
                self._note(now, text, due=kind == REPORT_DUE)
            elif kind == DIRECTIVE:
                self.directive, _, stage = text.rpartition(": ")
                self.stage, self.at_stage = stage.removesuffix(BY_THE_CONDUCTOR), now
                if self.stage == "ready":
                    self.by_the_conductor = stage.endswith(BY_THE_CONDUCTOR)
            elif kind == PERMISSION and (given := permission_in(text)):
                self.held &= given.matter != "enforcement"
            elif kind == "radio" and self.held and _lets_it_move(text):
                self.held = False
                self.unreported.pop("enforcement", None)
        if not self.held:
            self.at_enforced_stop = None
        elif self.at_enforced_stop is None and not now.moving:
            self.at_enforced_stop = now

    def _note(self, now: Sample, text: str, due: bool) -> None:
        for call in (call for call, words in OCCURRENCES.items() if text.endswith(words)):
            if due:
                self.unreported[call] = now
                self.held |= call == "enforcement"
            else:
                self.unreported.pop(call, None)


def _lets_it_move(words: str) -> bool:
    """A scenario, or an instructor, may give the dispatcher's word in free words."""
    return grants(words) and not words.lower().startswith(("foreman", "detector"))
