"""A run's mark."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from hil.examiner.check import SERIOUS
from hil.examiner.examiner import Finding
from hil.examiner.revocable import revocable
from hil.examiner.subjects import Mark, marks_of, weighted_score
from hil.files.rules.citations import falls_under
from hil.files.scenario.file import Lesson, ScenarioFile
from hil.files.scenario.ride import Ride
from hil.run.expectations import Claim


class Verdict(NamedTuple):
    score: int
    pass_mark: int
    findings: list[Finding]
    missed: list[str]  # the goals that were not met
    claims: Sequence[Claim] = ()  # all that was expected, of the trace and of the findings
    subjects: Sequence[Mark] = ()  # these two are a check ride's
    bars: Sequence[str] = ()  # what fails it, whatever the score

    @property
    def passed(self) -> bool:
        return self.score >= self.pass_mark and not self.missed and not self.bars

    def __str__(self) -> str:
        marks = f"{self.score} of 100, with {self.pass_mark} to pass"
        if self.bars:
            return f"FAILED. {'. '.join(self.bars)}. Marks: {marks}"
        if self.missed:
            return f"FAILED. Not done: {'; '.join(self.missed)}. Marks: {marks}"
        return f"{'PASSED' if self.passed else 'FAILED'}: {marks}"


def verdict_of(
    file: ScenarioFile, findings: Iterable[Finding], claims: Sequence[Claim], over: bool = True
) -> Verdict:
    """A breach of a rule that the lesson teaches is never a minor one.

    Until the run is `over`, only the goals that can no longer be met count against it.
    """
    lesson = file.lesson or Lesson()
    weighed = [
        each._replace(points=max(each.points, SERIOUS))
        if any(falls_under(each.rule, rule) for rule in lesson.teaches)
        else each
        for each in sorted(findings)
    ]
    claims = [*claims, *_claims_on(weighed, file)]
    claims = [each for each in claims if over or each.settled_at_s is not None]
    missed = (each.goal or f"{each.kind} {each.text}" for each in claims if not each.met)
    score = max(0, 100 - sum(each.points for each in weighed))
    verdict = Verdict(score, lesson.pass_mark, weighed, list(dict.fromkeys(missed)), claims)
    return _as_a_ride(verdict, lesson.ride) if lesson.ride else verdict


def _as_a_ride(verdict: Verdict, ride: Ride) -> Verdict:
    marks = marks_of(ride, verdict.findings)
    errors = dict.fromkeys(filter(None, map(revocable, verdict.findings)))
    bars = [f"Disqualifying error (49 CFR 240.117(e)): {each}" for each in errors] or [
        f"{each.title} is under {ride.least_in_a_subject}"
        for each in marks
        if each.score < ride.least_in_a_subject
    ]
    return verdict._replace(score=weighted_score(marks), subjects=marks, bars=bars)


def _claims_on(findings: Sequence[Finding], file: ScenarioFile) -> Iterator[Claim]:
    for expect in file.expect:
        for kind, rule in expect.finding_claims:
            times_s = (each.t_s for each in findings if not rule or falls_under(each.rule, rule))
            text = rule or "any rule"
            goal = f"{'Get a' if kind == 'finding' else 'Get no'} finding under {text}"
            yield Claim(kind, text, expect.goal or goal, min(times_s, default=None))
