"""`headend montecarlo`."""

import sys
import time
from concurrent.futures import BrokenExecutor
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from hal.files.bad_input import BadInput, quoted
from hal.files.text import read_text
from hil.files.library import find
from hil.lab.montecarlo import baseline
from hil.lab.montecarlo.enforcers import maker_of
from hil.lab.montecarlo.export import export
from hil.lab.montecarlo.journal import journal_at
from hil.lab.montecarlo.matrix import load_matrix
from hil.lab.montecarlo.report import write_report
from hil.lab.montecarlo.score import score, scores_by
from hil.lab.montecarlo.study import Result, Study
from hil.lab.montecarlo.workers import cores, dask_workers, local_workers, work_through
from screens.cli.output import print_json, progress
from screens.cli.records import writing
from screens.cli.warm_up import warm_up

_INTERRUPTED = 130


def study_of(matrix_name: str, seed: int, predictor: str) -> Study:
    path, source = find("matrices", matrix_name), None
    matrix = load_matrix(path)
    if predictor == "baseline":
        predictor, source = "baseline:Baseline", read_text(Path(baseline.__file__))
    elif predictor != "onboard":
        if ":" not in predictor:
            raise BadInput(
                f"there is no predictor {quoted(predictor)}",
                "Give onboard, baseline or FILE.py:CLASS.",
            )
        source = read_text(Path(predictor.rpartition(":")[0]))
    maker_of(predictor, source)
    warm_up()
    study = Study.of(matrix, seed, predictor, source)
    if not study.cells:
        raise BadInput(
            "no train could be in any of its cells", "Ease a grade, or raise a max_mph.", path
        )
    return study


def run_study(
    study: Study,
    runs: int,
    workers: int | None,
    scheduler: str | None,
    out: Path | None,
    as_json: bool,
) -> None:
    path = (out or user_cache_path("headend")) / f"unfinished-{study.fingerprint}.runs"
    with writing(path), journal_at(path) as journal:
        left = np.setdiff1d(np.arange(runs), journal.results(runs)["run"])
        pool = (
            dask_workers(scheduler) if scheduler else local_workers(min(workers or cores(), runs))
        )
        try:
            # The bar's thread must not be running when the workers are forked.
            with pool as (executor, count), (bar := _Bar(runs, runs - len(left))):

                def finished(result: Result) -> None:
                    journal.add(result)
                    bar.advance()

                began_s = time.perf_counter()
                work_through(study, left.tolist(), executor, count, finished)
                wall_s = time.perf_counter() - began_s
        except (KeyboardInterrupt, BrokenExecutor):
            kept = len(journal.results(runs))
            print(
                f"Interrupted with {kept:,} runs kept. Repeat the command to go on.",
                file=sys.stderr,
            )
            sys.exit(_INTERRUPTED)
        results = journal.results(runs)
        if out:
            write_report(study, results, out)
    path.unlink(missing_ok=True)
    figures = score(results, study.cells) | {
        "wall_s": round(wall_s, 2),
        "runs_per_s": round(len(left) / wall_s, 1),
        "resumed": runs - len(left),
    }
    if as_json:
        print_json(figures | {"by": scores_by(results, study.cells)})
        return
    for name, value in figures.items():
        print(f"{name:<24}{value:>12,.6g}")
    if out:
        print(f"Report: {out / 'report.html'}")


class _Bar:
    """A progress bar that starts with the first result."""

    def __init__(self, runs: int, done: int) -> None:
        self._progress = progress()
        self._task = self._progress.add_task("Stopping trains", total=runs, completed=done)

    def __enter__(self) -> "_Bar":
        return self

    def __exit__(self, *error: object) -> None:
        self._progress.stop()

    def advance(self) -> None:
        self._progress.start()
        self._progress.advance(self._task)


def export_run(study: Study, number: int, folder: Path, as_json: bool) -> None:
    with writing(folder):
        path, outcome = export(study, number, folder)
    if as_json:
        print_json({"scenario": str(path), "short_ft": outcome.short_ft, "run_ft": outcome.run_ft})
    else:
        print(f"Run {number} stops {outcome.short_ft:,.0f} ft short. Watch it: headend cab {path}")
