"""Takes out of a failing case whatever the failure does not need."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from hil.lab.hunt.case import Case
from hil.lab.hunt.referee import Failure
from hil.lab.hunt.trial import judge, refereed


def shrink(case: Case, failure: Failure) -> tuple[Case, Failure]:
    tried = 0
    while simpler := next(islice(_simpler(case), tried, None), None):
        verdict = judge(simpler, refereed(simpler))
        if verdict.failure and verdict.failure.kind == failure.kind and not verdict.unavoidable:
            case, failure = simpler, verdict.failure
        else:
            tried += 1
    return case, failure


def _simpler(case: Case) -> Iterator[Case]:
    if case.faults:
        yield replace(case, faults=[])
    if case.recovery:
        yield replace(case, recovery=[])
    for number in range(len(case.acts) * (not case.well_handled)):
        yield replace(case, acts=case.acts[:number] + case.acts[number + 1 :])
    if switching := case.switching:
        for number in range(len(extras := switching.extras) * (not case.well_handled)):
            fewer = extras[:number] + extras[number + 1 :]
            yield replace(case, switching=replace(switching, extras=fewer))
    if case.tunnel_mp and isinstance(case.line, dict):
        yield replace(case, line=case.line | {"limit": []}, tunnel_mp=None)
    if case.truth:
        yield replace(case, truth={})
    if case.start["rail"] != "dry":
        yield replace(case, start=case.start | {"rail": "dry", "temperature_f": 68})
    if case.rules != "csx":
        yield replace(case, rules="csx")
