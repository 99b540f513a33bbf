"""The breaches that a safety device or the railroad itself makes plain, each with its rule."""

from collections.abc import Iterable
from typing import NamedTuple

from onboard.events import Event
from onboard.rules.profile import Rules


class Finding(NamedTuple):
    t_s: float
    rule: str
    text: str


def findings_in(events: Iterable[Event], rules: Rules) -> list[Finding]:
    # An event's kind and the start of its text; the rule; and what the rule asks.
    breaches = (
        (
            "penalty",
            "Penalty brake: alerter",
            rules.cite("alerter_warning_s"),
            "Answer the alerter in time.",
        ),
        (
            "ptc_enforcement",
            "PTC enforced: degraded",
            rules.cite("acknowledge_s"),
            "Acknowledge in time.",
        ),
        ("ptc_enforcement", "", "CSX PTC item 12", "Brake soon enough that PTC need not."),
        ("ptc_horn", "", "CSX PTC item 15", "Sound the horn yourself."),
        ("knuckle", "", "CSX 5501", "Change the slack gently."),
    )
    findings = []
    for event in events:
        for kind, begins, rule, asks in breaches:
            if event.kind == kind and event.text.startswith(begins):
                findings.append(Finding(event.t_s, rule, f"{event.text}. {asks}"))
                break
    return findings
