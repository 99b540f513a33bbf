"""`headend debrief`."""

import sys
from pathlib import Path

import numpy as np
import plotext
from rich import box
from rich.table import Column, Table

from hal.files.bad_input import BadInput
from hil.recording.debrief import Debrief, debrief_of
from screens.cli.output import console, plot, print_json, progress
from screens.cli.records import created, keep_apart
from screens.debrief.axes import round_step, time_ticks
from screens.debrief.figures import class_rows, debriefs_json, reason_of, write_class_csv
from screens.debrief.page import debrief_page
from screens.debrief.progress import progress_of
from screens.debrief.text import findings_text
from screens.elapsed import elapsed

_POINTS = 300


def show_debriefs(given: list[Path], html: Path | None, csv: Path | None, as_json: bool) -> None:
    paths = [each for path in given for each in _recordings_at(path)]
    keep_apart([html, csv], paths)
    debriefs, unread = [], []
    with progress() as bar:
        for path in bar.track(paths, description="Examining"):
            try:
                debriefs.append(debrief_of(path))
            except BadInput as error:  # one bad file must not cost the class its table
                unread.append(error)
    if debriefs:
        _show(debriefs, html, csv, as_json)
    for left_out in unread[:-1]:
        print(f"headend: {left_out}", file=sys.stderr)
    if unread:
        raise unread[-1]


def _show(debriefs: list[Debrief], html: Path | None, csv: Path | None, as_json: bool) -> None:
    if html:
        with created(html) as file:
            file.write(debrief_page(debriefs))
    if csv:
        with created(csv) as file:
            write_class_csv(debriefs, file)
    if as_json:
        runs, so_far = debriefs_json(debriefs), [each._asdict() for each in progress_of(debriefs)]
        print_json({**(runs[0] if len(runs) == 1 else {}), "runs": runs, "progress": so_far})
    elif len(debriefs) == 1:
        _print_one(debriefs[0])
    else:
        _print_class(debriefs)


def _recordings_at(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if not (found := sorted(path.glob("*.mcap"))):
        raise BadInput("holds no recordings", "Give .mcap files, or their folder.", path)
    return found


def _print_one(debrief: Debrief) -> None:
    out, recording, series = console(), debrief.recording, debrief.series
    out.print(" · ".join(filter(None, (recording.trainee, debrief.title))), style="bold")
    if recording.container.condition != "whole":
        out.print(f"The recording is {recording.container.condition}; this covers what is left.")
    every = max(1, len(series["t_s"]) // _POINTS)
    minutes, mph, limit = series["t_s"] / 60, series["speed_mph"], series["limit_mph"]
    with plot("Speed and limit against minutes, with each finding's number"):
        posted = np.flatnonzero(np.isfinite(limit))[::every]
        plotext.scatter(
            minutes[posted].tolist(), limit[posted].tolist(), marker="-", color="yellow"
        )
        plotext.plot(
            minutes[::every].tolist(), mph[::every].tolist(), marker="braille", color="cyan"
        )
        plotext.ylim(0, most_mph := max(mph.max(), limit[posted].max(initial=1.0)))
        plotext.yticks(np.arange(0, most_mph * 1.001, round_step(most_mph / 5)).tolist())
        shares, labels = zip(*time_ticks(series["t_s"][-1]), strict=True)
        plotext.xticks([share * minutes[-1] for share in shares], list(labels))
        for number, each in enumerate(debrief.verdict.findings, 1):
            at = min(each.t_s / 60, minutes[::every][-1])
            plotext.text(str(number), at, float(np.interp(at, minutes, mph)), color="red")
    heading = "" if debrief.finished else f"UNFINISHED. {reason_of(debrief)}, so it has no mark"
    out.print(findings_text(debrief.verdict, debrief.certificates, heading), soft_wrap=True)
    if wreck := debrief.wreck:
        out.print(f"WRECKED at {elapsed(wreck.t_s)}. {wreck.text}.", soft_wrap=True)
    for event in debrief.from_the_desk:
        out.print(f"From the desk, at {elapsed(event.t_s)}: {event.text}", soft_wrap=True)


def _print_class(debriefs: list[Debrief]) -> None:
    table = _table("Date", "Trainee", "Lesson", "Try", "Result", "Score", "Why, or rules broken")
    for row in class_rows(debriefs):
        result = "FAILED" if row["result"] == "failed" else row["result"]
        score = "" if result == "unfinished" else row["score"]
        cells = row["date"], row["trainee"] or row["file"], row["title"], row["attempt"], result
        table.add_row(*map(str, (*cells, score, row["reason"] or row["rules"])))
    console().print(table)
    table = _table("Trainee", "Lessons passed", "Attempts", "Latest", "Tried, and still to pass")
    for each in progress_of(debriefs):
        passed, left = f"{each.lessons_passed} of {each.lessons_tried}", "; ".join(each.to_pass)
        table.add_row(each.trainee, passed, str(each.attempts), each.last_date, left)
    if table.rows:
        console().print(table)


def _table(*headings: str) -> Table:
    columns = (Column(each, overflow="fold") for each in headings)
    return Table(*columns, box=box.SIMPLE_HEAD, padding=(0, 1, 0, 0), pad_edge=False)
