"""A verdict in plain words."""

from collections.abc import Iterable

from hil.examiner.verdict import Verdict
from screens.elapsed import elapsed

QUALIFIES_NOBODY = "This is practice on an emulator of no approved type. It qualifies nobody."


def findings_text(verdict: Verdict, certificates: Iterable[str], heading: str = "") -> str:
    findings = [
        f"{number}. {each.rule}, at {elapsed(each.t_s)} and MP {each.milepost:.2f} "
        f"(−{each.points})\n   {each.done}.\n   {each.asks}"
        for number, each in enumerate(verdict.findings, 1)
    ]
    subjects = [
        f"{each.title + ':':<22}{each.score:>3} of 100, weighing {each.weight}%"
        for each in verdict.subjects
    ]
    record = ["\n".join([*subjects, QUALIFIES_NOBODY])] * bool(subjects)
    return "\n\n".join(
        [f"{heading or verdict}.", *record, *(findings or ["No rule was broken."]), *certificates]
    )
