"""A debrief's figures, as JSON and CSV give them."""

import csv
from collections.abc import Sequence
from typing import TYPE_CHECKING, TextIO

from hil.examiner.examiner import Finding
from hil.examiner.verdict import Verdict
from hil.files.tables.sheet import as_text
from onboard.units import FT_PER_MILE
from screens.debrief.progress import attempts_of, date_of
from screens.debrief.switching import couplings_of
from screens.elapsed import elapsed

if TYPE_CHECKING:
    from hil.recording.debrief import Debrief


def finding_json(finding: Finding) -> dict[str, object]:
    return finding._asdict() | {"text": finding.text}


def ride_json(verdict: Verdict) -> dict[str, object]:
    subjects = [each._asdict() for each in verdict.subjects]
    return {"subjects": subjects, "failed_outright": verdict.bars} if subjects else {}


def class_rows(debriefs: Sequence["Debrief"]) -> list[dict[str, object]]:
    return list(map(_row, debriefs, attempts_of(debriefs)))


def _row(debrief: "Debrief", attempt: int) -> dict[str, object]:
    verdict, series = debrief.verdict, debrief.series
    return {
        "trainee": debrief.recording.trainee,
        "title": debrief.title,
        "passed": debrief.result == "passed",
        "score": verdict.score,
        "pass_mark": verdict.pass_mark,
        "finding_count": len(verdict.findings),
        "rules": ", ".join(dict.fromkeys(each.rule for each in verdict.findings)),
        "not_done": "; ".join(verdict.missed),
        "simulated_s": float(series["t_s"][-1]),
        "miles": round(float(series["head_ft"][-1]) / FT_PER_MILE, 2),
        "fuel_gal": float(series["fuel_gal"][-1]),
        "max_draft_klb": float(series["max_draft_klb"].max()),
        "max_buff_klb": float(series["max_buff_klb"].max()),
        "file": debrief.recording.path.name,
        "condition": debrief.recording.container.condition,
        "date": date_of(debrief),
        "attempt": attempt,
        "result": debrief.result,
        "reason": reason_of(debrief),
    }


def reason_of(debrief: "Debrief") -> str:
    """Why it did not pass."""
    verdict = debrief.verdict
    if not debrief.finished:
        return f"Left at {elapsed(debrief.last.t_s)}"
    reasons = [*verdict.bars, *(f"Not done: {each}" for each in verdict.missed)]
    if verdict.score < verdict.pass_mark:
        worst = max(verdict.findings, key=lambda each: each.points)
        reasons.append(f"Under {verdict.pass_mark}, chiefly for {worst.rule}: {worst.done}")
    return "; ".join(reasons)


def debriefs_json(debriefs: Sequence["Debrief"]) -> list[dict[str, object]]:
    return [
        row
        | {
            "findings": list(map(finding_json, each.verdict.findings)),
            "certificates": each.certificates,
            "desk": [{"t_s": event.t_s, "text": event.text} for event in each.from_the_desk],
            "couplings": [coupling._asdict() for coupling in couplings_of(each.events)],
        }
        | ride_json(each.verdict)
        for each, row in zip(debriefs, class_rows(debriefs), strict=True)
    ]


def write_class_csv(debriefs: Sequence["Debrief"], file: TextIO) -> None:
    rows, writer = class_rows(debriefs), csv.writer(file)
    writer.writerow(rows[0])
    for row in rows:
        writer.writerow(as_text(each) if isinstance(each, str) else each for each in row.values())
