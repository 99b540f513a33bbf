"""Which attempt each run was, and how far each trainee has come."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from hil.recording.debrief import Debrief


class Progress(NamedTuple):
    trainee: str
    lessons_passed: int
    lessons_tried: int
    attempts: int
    last_date: str
    to_pass: list[str]  # tried, and not yet passed


def date_of(debrief: "Debrief") -> str:
    return f"{debrief.recording.date:%Y-%m-%d %H:%M}"


def attempts_of(debriefs: Sequence["Debrief"]) -> list[int]:
    """Each run's number among that trainee's runs of that lesson, from the earliest."""
    tried, numbers = Counter[tuple[str, str]](), [0] * len(debriefs)
    for at in sorted(range(len(debriefs)), key=lambda at: _when(debriefs[at])):
        tried[key := (_who(debriefs[at]), debriefs[at].title)] += 1
        numbers[at] = tried[key]
    return numbers


def progress_of(debriefs: Sequence["Debrief"]) -> list[Progress]:
    by_trainee: dict[str, list[Debrief]] = {}
    for each in sorted(debriefs, key=_when):
        if each.recording.trainee:
            by_trainee.setdefault(_who(each), []).append(each)
    return [_progress(runs) for _, runs in sorted(by_trainee.items())]


def _progress(runs: list["Debrief"]) -> Progress:
    tried = dict.fromkeys(each.title for each in runs)
    passed = {each.title for each in runs if each.result == "passed"}
    left = [title for title in tried if title not in passed]
    name = runs[-1].recording.trainee
    return Progress(name, len(passed), len(tried), len(runs), date_of(runs[-1]), left)


def _who(debrief: "Debrief") -> str:
    """People do not type their own name the same way twice."""
    return " ".join(debrief.recording.trainee.casefold().split())


def _when(debrief: "Debrief") -> tuple[float, bool]:
    """A try that was given up by going back began at the same moment as the one after it."""
    return debrief.recording.date.timestamp(), debrief.finished
