"""The permissions that have been given on the radio, and the use made of them."""

import re
from collections.abc import Sequence
from typing import Literal, get_args

from hil.examiner.spoken_calls import call_in
from hil.railroad.permission import PERMISSION, Permission, permission_in
from onboard.events import Event

Matter = Literal["work_zone", "stop_signal", "reverse_move", "enter_main", "cut_out", "overspeed"]

_ABOUT: dict[Matter, re.Pattern[str]] = {
    "work_zone": re.compile(r"foreman|in charge|\beic\b|work zone|\bgang\b|my limits"),
    "stop_signal": re.compile(r"signal"),
    "reverse_move": re.compile(r"reverse|\bback"),
    "enter_main": re.compile(r"(enter|occupy|onto) (the )?main"),
    "cut_out": re.compile(r"\bcut\w*[ -](\w+ ){0,3}out|without ptc"),
    "overspeed": re.compile(r"over[ -]?speed"),
}
_OTHER_DEVICE = re.compile(r"alerter|cab signal|dynamic|\bbrakes?\b|\bcar\b|motor")
_GRANTS = re.compile(
    r"\b(permission|permitted|may|can|proceed|pass|authori[sz]ed|authority|ok|okay|granted|approved"
    r"|clear(ed)? (to|through)|(come|go) (on|ahead|through|by)|highball|cut (\w+ )?out)\b"
)
_WITHHOLDS = re.compile(
    r"n['’]t\b|\b(not?|never|cannot|wait|stand by|until|before|denied|refused|withdrawn|cancell?ed"
    r"|expect|ask|call|request|need)\b"
)
_TAKES_BACK = re.compile(
    r"permission|\b(cancel\w*|withdraw\w*|disregard|(do|must|may) not|don['’]t)\b"
)
_A_LIMIT = re.compile(r"\bnot? (to )?(exceed\w*|more|faster|over|above|restrictions?)\b")
_PLEASANTRY = re.compile(
    r"good (morning|afternoon|evening|day|trip)|highball|no de(fects|lays)|radio check|thank"
)
_ALARM = re.compile(
    r"\b(stop|emergency|danger|warning|look out|watch|but|ahead|crossing|track|rail|fire|derail)"
)


def small_talk(words: str) -> bool:
    """Only what is plainly that. Any other call may be news of a danger."""
    return bool(_PLEASANTRY.search(words.lower())) and not _ALARM.search(words.lower())


def _spoken_of(words: str) -> list[str]:
    clauses = re.split(r"[.,;:!](?:\s|$)| but | and ", _A_LIMIT.sub("", words))
    return [each for each in clauses if _GRANTS.search(each)]


def grants(words: str) -> bool:
    if call_in(words):  # "Come ahead, 5 cars" is no permission
        return False
    return any(not _WITHHOLDS.search(each) for each in _spoken_of(words.lower()))


def names_a_reverse_move(words: str) -> bool:
    return grants(words) and bool(_ABOUT["reverse_move"].search(words.lower()))


def _matters_in(words: str) -> set[Matter]:
    matters = {matter for matter, about in _ABOUT.items() if about.search(words)}
    if not matters:  # a work zone is its foreman's to give
        return set(get_args(Matter)) - ({"work_zone"} if "dispatcher" in words else set())
    if "cut_out" in matters and "ptc" not in words:  # leave to cut out one device is for it alone
        if "overspeed" in matters or _OTHER_DEVICE.search(words):
            return matters - {"cut_out"}
        return matters | {"overspeed"}
    return matters


class Permissions:
    """A permission event serves for the place that it names, and no other.

    Free words are read as well: those that name no matter serve for any one, at one place.
    """

    def __init__(self) -> None:
        self._unused: list[tuple[set[Matter], str]] = []
        self._used: set[str] = set()
        self.granted: dict[tuple[str, str], Permission] = {}  # by matter and place
        self._flags_in_words = 0
        self._falsely_confirmed: set[str] = set()
        self.unfounded: tuple[Matter, Event] | None = None  # confirmed to PTC in this sample

    def see(self, events: Sequence[Event]) -> None:
        self.unfounded = None
        for event in events:
            if event.kind == "radio" and not call_in(event.text):
                self._hear(event.text.lower())
            elif event.kind == PERMISSION and (given := permission_in(event.text)):
                self.granted[given.matter, given.place] = given
            elif event.kind == "ptc_permission":
                self._confirm(event)

    def given(self, matter: Matter) -> bool:
        in_words = any(matter in matters for matters, _ in self._unused)
        return in_words or (matter, "") in self.granted

    def passes(self, signal: str) -> bool:
        """Whether this stop signal might be passed. That uses the permission up."""
        given = self.granted.pop(("stop_signal", signal), None)
        return given is not None or self._use("stop_signal", signal)

    def enters(self, zone: str) -> bool:
        """A zone whose permission was falsely confirmed has been marked already."""
        return zone in self._falsely_confirmed or self._use("work_zone", zone)

    def passes_flag(self, flag: str) -> bool:
        """In free words, a foreman's leave to enter serves for one red flag as well."""
        if ("red_flag", flag) in self.granted or f"red_flag {flag}" in self._used:
            return True
        if in_words := bool(self._flags_in_words):
            self._flags_in_words -= 1
            self._used.add(f"red_flag {flag}")
        return in_words

    def _hear(self, words: str) -> None:
        matters = _matters_in(words)
        if grants(words):
            self._unused.append((matters, words))
            self._flags_in_words += "flag" in words or "work_zone" in matters
        elif any(_TAKES_BACK.search(each) for each in _spoken_of(words)):
            self._unused = [each for each in self._unused if not each[0] & matters]
            self._flags_in_words *= "work_zone" not in matters

    def _confirm(self, event: Event) -> None:
        permission, _, place = event.text.partition(" (")
        matter = next((each for each, about in _ABOUT.items() if about.search(permission)), None)
        if matter and not self._use(matter, place.removesuffix(")")):
            self.unfounded = matter, event
            self._falsely_confirmed.add(place.removesuffix(")"))

    def _use(self, matter: Matter, place: str) -> bool:
        if (matter, place) in self.granted or f"{matter} {place}" in self._used:
            return True
        for matters, words in self._unused:
            if matter in matters:
                if not re.search(r"\b(both|zones|signals)\b", words):
                    matters -= {matter} if len(matters) < len(_ABOUT) - 1 else set(matters)
                self._used.add(f"{matter} {place}")
                return True
        return False
