"""Says when a lesson can no longer be passed, and why."""

from collections.abc import Sequence
from typing import NamedTuple

from hil.examiner.examiner import Finding
from hil.examiner.verdict import verdict_of
from hil.files.scenario.file import ScenarioFile
from hil.run.expectations import Claim


class Loss(NamedTuple):
    t_s: float  # when it went wrong
    why: str


def loss_of(
    file: ScenarioFile, findings: Sequence[Finding], claims: Sequence[Claim]
) -> Loss | None:
    """The first thing that no later driving can mend: a goal broken, or too many points gone."""
    if file.lesson and file.lesson.ride:  # the supervisor says nothing until the end
        return None
    verdict, score = verdict_of(file, findings, claims, over=False), 100
    losses = [
        Loss(each.settled_at_s, f"Goal missed: {each.goal or f'{each.kind} {each.text}'}")
        for each in verdict.claims
        if each.settled_at_s is not None and not each.met
    ]
    for each in verdict.findings:
        score -= each.points
        if max(score, 0) < verdict.pass_mark:
            why = f"{each.rule} took the score under {verdict.pass_mark}"
            losses.append(Loss(each.t_s, why))
            break
    return min(losses, default=None)
