"""A debrief's figures, as JSON and CSV give them."""

import csv
from collections.abc import Iterable
from typing import TYPE_CHECKING, TextIO

from hil.examiner.examiner import Finding
from hil.files.tables.sheet import as_text
from onboard.units import FT_PER_MILE

if TYPE_CHECKING:
    from hil.recording.debrief import Debrief


def finding_json(finding: Finding) -> dict[str, object]:
    return finding._asdict() | {"text": finding.text}


def class_row(debrief: "Debrief") -> dict[str, object]:
    verdict, series = debrief.verdict, debrief.series
    return {
        "trainee": debrief.recording.trainee,
        "title": debrief.title,
        "passed": verdict.passed,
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
    }


def debrief_json(debrief: "Debrief") -> dict[str, object]:
    findings = list(map(finding_json, debrief.verdict.findings))
    return class_row(debrief) | {"findings": findings, "certificates": debrief.certificates}


def write_class_csv(debriefs: Iterable["Debrief"], file: TextIO) -> None:
    rows, writer = list(map(class_row, debriefs)), csv.writer(file)
    writer.writerow(rows[0])
    for row in rows:
        writer.writerow(as_text(each) if isinstance(each, str) else each for each in row.values())
