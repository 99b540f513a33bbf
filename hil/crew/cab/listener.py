"""What an engineer keeps in mind of the detectors and the ground crew (CSX 4300 to 4304)."""

import re
from collections.abc import Iterable
from math import inf

from hil.crew.cab.calls import Calls
from hil.files.consists.switched import MAKEUP
from hil.files.scenario.jobs import TESTS, TestName
from hil.railroad.permission import PERMISSION, permission_in
from hil.railroad.switching_calls import INDEPENDENT_OFF, SWITCHING_CALL, TEST_DUE, heard
from onboard.events import Event

SLOWEST_FOR_A_DETECTOR_MPH = 8.0  # CSX 4304 A
_CAR_LIMIT = re.compile(r"([\d.]+) mph at most")
_FULLEST: tuple[TestName, ...] = "class_1", "class_1a", "class_2", "transfer", "class_3"
_BAD_ORDER = re.compile("Inspected: .* mph at most|Repairs are made. Cut out and tagged")


class Listener:
    def __init__(self) -> None:
        self.inspection_due = self.after_silence = False
        self.car_mph = inf  # for a defective car
        self.certificates: list[str] = []
        self.unanswered: list[str] = []  # words on the radio, while a brake test is in hand
        self.noting = False
        self.calls = Calls()
        self.makeup = ""  # a new list of the train, until it has been read
        self.test_due: TestName | None = None  # after switching: the fullest, if several are
        self.bad_order = False
        self._greeting = self._doubt = ""

    def hear(self, events: Iterable[Event], speed_mph: float) -> None:
        for event in events:
            if event.kind == "radio":
                self._hear_words(event.text)
            elif event.kind == "certificate":
                self.certificates.append(event.text)
                if self.test_due and event.text.startswith(TESTS[self.test_due].title):
                    self.test_due = None
            elif event.kind == SWITCHING_CALL and (call := heard(event.text)):
                self.calls.hear(call)
            elif event.kind == PERMISSION and (given := permission_in(event.text)):
                self.calls.may_pass |= {given.place} if given.matter == "stop_signal" else set()
            elif event.kind == MAKEUP:
                self.makeup = event.text
            elif event.kind == TEST_DUE:
                due = (each for each in _FULLEST if re.match(rf"{each}\b", event.text))
                self.test_due = min(
                    filter(None, (self.test_due, *due)), key=_FULLEST.index, default=None
                )
            elif event.kind == "detector_alarm":
                self.inspection_due, self.after_silence = True, False
            elif event.kind == "detector_silent":
                self.after_silence = True
                self.inspection_due |= event.text.partition(":")[0] == self._greeting
                self._doubt_it("silent")
            elif event.kind == "detector":
                self.after_silence = False
                self._doubt_it("slow" if speed_mph < SLOWEST_FOR_A_DETECTOR_MPH else "")

    def _hear_words(self, words: str) -> None:
        if self.noting:
            self.unanswered.append(words)
        self.calls.independent_off |= words.endswith(INDEPENDENT_OFF)
        self.bad_order |= bool(_BAD_ORDER.match(words))
        if words.startswith("Detector"):
            self._greeting = words.removesuffix(".")
        elif words.startswith("Inspected"):
            self.inspection_due = self.after_silence = False
            self._doubt = ""
            self.car_mph = min([self.car_mph, *map(float, _CAR_LIMIT.findall(words))])

    def _doubt_it(self, doubt: str) -> None:
        """Two in a row that are doubtful in the same way call for an inspection."""
        self.inspection_due |= bool(doubt) and doubt == self._doubt
        self._doubt = doubt
