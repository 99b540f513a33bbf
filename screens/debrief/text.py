"""A verdict in plain words."""

from collections.abc import Iterable

from hil.examiner.verdict import Verdict
from screens.elapsed import elapsed


def findings_text(verdict: Verdict, certificates: Iterable[str], heading: str = "") -> str:
    findings = [
        f"{number}. {each.rule}, at {elapsed(each.t_s)} and MP {each.milepost:.2f} "
        f"(−{each.points})\n   {each.done}.\n   {each.asks}"
        for number, each in enumerate(verdict.findings, 1)
    ]
    return "\n\n".join(
        [f"{heading or verdict}.", *(findings or ["No rule was broken."]), *certificates]
    )
