"""Writes one run as a scenario, to be repeated through the wires or watched in the cab."""

from pathlib import Path

import tomli_w

from hal.files.bad_input import BadInput
from hil.files.consists.consist import Consist
from hil.lab.montecarlo.draw import LINE_TO_MP, START_MP, Draw
from hil.lab.montecarlo.study import Study
from hil.lab.montecarlo.trial import GIVE_UP_S, LIMIT_MARGIN_MPH, RELEASED_FROM_PSI, Outcome
from onboard.units import FT_PER_MILE


def export(study: Study, number: int, folder: Path) -> tuple[Path, Outcome]:
    if study.predictor_source is not None or study.matrix.earlier_reduction_psi:
        cause = "only the onboard's own runs, with no earlier application, can be scenarios"
        raise BadInput(cause, "Leave out --predictor and earlier_reduction_psi.")
    drawn, outcome = study.trial(number)
    name = f"run-{number}"
    files = {
        f"{name}-consist.csv": _consist_csv(drawn.consist),
        f"{name}-reported.csv": _consist_csv(drawn.reported),
        f"{name}-line.toml": tomli_w.dumps(_territory(drawn, outcome)),
        f"{name}.toml": tomli_w.dumps(_scenario(study, name, drawn, outcome)),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for file, text in files.items():
        (folder / file).write_text(text, encoding="utf-8")
    return folder / f"{name}.toml", outcome


def _consist_csv(consist: Consist) -> str:
    rows = (
        f"{each.kind},{each.tons},{each.length_ft},{each.role or ''},{'cut_out' * each.cut_out}\n"
        for each in consist.vehicles
    )
    return "kind,tons,length_ft,role,brakes\n" + "".join(rows)


def _territory(drawn: Draw, outcome: Outcome) -> dict[str, object]:
    return {
        "format": 1,
        "name": "Monte Carlo line",
        "note": "Invented.",
        "from_mp": 0.0,
        "to_mp": LINE_TO_MP,
        "grade": [
            dict(zip(("from_mp", "to_mp", "percent"), each, strict=True)) for each in drawn.grades
        ],
    } | _target(drawn.target_mph, outcome.target_mp)


def _target(mph: float, mp: float) -> dict[str, object]:
    if mph:
        return {"speed": [{"from_mp": mp, "to_mp": LINE_TO_MP, "mph": mph}]}
    return {"signal": [{"id": "T", "mp": mp, "direction": "increasing"}]}


def _scenario(study: Study, name: str, drawn: Draw, outcome: Outcome) -> dict[str, object]:
    cell, hold, matrix = drawn.cell, outcome.hold, study.matrix
    handles: dict[str, object] = {"throttle": hold.throttle, "dynamic": hold.dynamic}
    handles["automatic"] = RELEASED_FROM_PSI if matrix.released_s_ago else hold.reduction_psi
    if hold.remote_dynamic:
        handles |= {"fence": True, "remote_dynamic": hold.remote_dynamic}
    steps: list[dict[str, object]] = [
        {"at_s": t_s, "set": {"throttle": notch}} for t_s, notch in outcome.throttles
    ]
    if matrix.released_s_ago:
        steps.append({"at_s": 1, "set": {"automatic": "release"}})
    never = f"{'rear' if matrix.shove else 'head'}_mp > {outcome.target_mp}"
    if drawn.target_mph:
        never += f" and speed_mph > {drawn.target_mph + LIMIT_MARGIN_MPH:g}"
    else:
        steps.append({"at_s": outcome.target_set_s, "signal": {"id": "T", "aspect": "stop"}})
    did = "slowed" if drawn.target_mph else "stopped"
    return {
        "format": 1,
        "title": f"Seed {study.seed}, {name}: {cell.cars} {cell.train.name} cars, {cell.mph:g} mph",
        "briefing": f"Without the wires it {did} {outcome.short_ft:,.0f} ft short.",
        "territory": f"{name}-line.toml",
        "consist": f"{name}-consist.csv",
        "seed": outcome.conditions.seed,
        "duration_s": GIVE_UP_S,
        "until": "speed_mph == 0 and rear_speed_mph == 0",
        "start": {
            "milepost": START_MP - matrix.shove * drawn.consist.length_ft / FT_PER_MILE,
            "direction": "decreasing" if matrix.shove else "increasing",
            "shoving": matrix.shove,
            "speed_mph": cell.mph,
            "leakage_psi_per_min": outcome.conditions.leakage_psi_per_min,
            "set": handles,
        },
        "truth": drawn.truth.model_dump(exclude_none=True),
        "office": {"consist": f"{name}-reported.csv"},
        "step": steps,
        "expect": [{"never": never}],
    }
