"""A check ride's marks, by the four subjects of a skills test (49 CFR 240.127)."""

from collections.abc import Sequence
from typing import NamedTuple, get_args

from hil.examiner.check import CHECKS
from hil.examiner.examiner import Finding
from hil.files.scenario.ride import Ride, Subject

# Each names files of checks. A check that is named itself goes there, whatever its file.
COVERS: dict[Subject, str] = {
    "operating_practices": "speed signals restricted_speed radio slow_orders directed_moves "
    "coupling uncoupling "
    "left_without_full_service left_without_hand_brakes left_with_controls_live",
    "equipment_inspection": "air_setup brake_tests equipment telemetry leaving ptc_not_initialised",
    "train_handling": "automatic dynamic effort emergencies forces grades heavy_grades independent "
    "reductions releasing shoving standing switching_moves throttle unplanned_stops",
    "federal_safety_rules": "certificate horn ptc ptc_switching alerter_unanswered "
    "overspeed_unheeded cab_signal_unanswered overspeed_control_cut_out",
}
_SUBJECT_OF = {name: subject for subject, names in COVERS.items() for name in names.split()}


class Mark(NamedTuple):
    subject: Subject
    weight: int  # percent
    score: int
    findings: list[int]  # by their numbers in the verdict, from 1

    @property
    def title(self) -> str:
        return self.subject.replace("_", " ").capitalize()


def subject_of(check: str) -> Subject:
    return _SUBJECT_OF.get(check) or _SUBJECT_OF[CHECKS[check].test.__module__.rpartition(".")[2]]


def marks_of(ride: Ride, findings: Sequence[Finding]) -> list[Mark]:
    marks = []
    for subject in get_args(Subject):
        its = {n: each for n, each in enumerate(findings, 1) if subject_of(each.check) == subject}
        score = max(0, 100 - sum(each.points for each in its.values()))
        marks.append(Mark(subject, getattr(ride.weights, subject), score, list(its)))
    return marks


def weighted_score(marks: Sequence[Mark]) -> int:
    """Rounded down, so that nobody is rounded up to a pass."""
    return sum(each.weight * each.score for each in marks) // 100
