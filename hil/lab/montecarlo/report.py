"""A study's page and its table of runs."""

import csv
from pathlib import Path

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from hil.files.tables.sheet import as_text
from hil.lab.montecarlo.journal import Results
from hil.lab.montecarlo.score import GROUPINGS, score, scores_by, split, too_early
from hil.lab.montecarlo.study import Study

_BIN_FT, _FROM_FT, _TO_FT = 50, -200, 2000
_WORST = 10


def write_report(study: Study, results: Results, folder: Path) -> None:
    _write_runs(study, results, folder / "runs.csv")
    cells, order = study.cells, np.argsort(results["short_ft"], kind="stable")
    edges_ft = np.arange(_FROM_FT, _TO_FT + 1, _BIN_FT)
    counts, _ = np.histogram(np.clip(results["short_ft"], _FROM_FT, _TO_FT - 1), edges_ft)
    heat = {
        train: {
            grade: {
                mph: score(each, cells)
                for mph, each in split(row, cells, GROUPINGS["speed_mph"]).items()
            }
            for grade, row in split(part, cells, GROUPINGS["grade"]).items()
        }
        for train, part in split(results, cells, GROUPINGS["train"]).items()
    }
    templates = Environment(
        loader=PackageLoader("hil.lab.montecarlo", "."), autoescape=True, undefined=StrictUndefined
    )
    page = templates.get_template("report.html").render(
        study=study,
        score=score(results, cells),
        by=scores_by(results, cells),
        bins=list(zip(edges_ft.tolist(), counts.tolist(), strict=False)),
        heat=heat,
        speeds=[f"{mph:g}" for mph in sorted(set(study.matrix.speeds_mph))],
        worst={
            "Nearest the target": results[order[:_WORST]],
            "Furthest short": results[order[::-1][:_WORST]],
        },
    )
    (folder / "report.html").write_text(page, encoding="utf-8")


def _write_runs(study: Study, results: Results, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(
            [
                "run",
                "train",
                "cars",
                "speed_mph",
                "grade",
                "short_ft",
                "run_ft",
                "emergency",
                "too_early",
            ]
        )
        for result, early in zip(results, too_early(results, study.cells), strict=True):
            run, number, short_ft, run_ft, emergency = result.item()
            cell = study.cells[number]
            train = as_text(cell.train.name), cell.cars, cell.mph, cell.grade
            table.writerow([run, *train, short_ft, run_ft, int(emergency), int(early)])
