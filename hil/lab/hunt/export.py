"""Writes a failing case as a scenario, which fails in the same way, to watch in the cab."""

from itertools import groupby
from math import ceil
from pathlib import Path

import tomli_w

from hil.files.consists.consist import Consist
from hil.lab.hunt.case import Case, Keys
from hil.lab.hunt.referee import SPEED_READS_WITHIN_MPH, Failure

_RUNS_ON_S = 20
_WHAT = {
    "passed_stop": "It passes its stop target by {by:,.0f} ft.",
    "entered_too_fast": "It enters the limit {by:.1f} mph beyond the margin.",
    "unenforced_speed": "It runs beyond the limit's margin, and nothing enforces it.",
    "released_by_fault": "A fault releases a brake.",
    "needless_penalty": "It is handled well, and gets a penalty.",
    "unrecoverable": "The crew cannot reset the brakes.",
    "not_active": "The crew turns restricted mode off by the book, and PTC does not go active.",
}


def export(case: Case, failure: Failure, folder: Path, name: str) -> Path:
    line = case.line if isinstance(case.line, str) else f"{name}-line.toml"
    keys = case.scenario_keys(line, consist := f"{name}-consist.csv") | {
        "briefing": f"At {failure.t_s:.0f} s: {_WHAT[failure.kind].format(by=failure.by)}",
        "duration_s": min(case.duration_s, ceil(failure.t_s) + _RUNS_ON_S),
        "expect": [_expectation(case, failure)],
    }
    files = {f"{name}.toml": tomli_w.dumps(keys), consist: _table(case.consist)}
    files |= {each.named(consist): _table(each.cars) for each in case.cuts}
    if isinstance(case.line, dict):
        files[line] = tomli_w.dumps(case.line)
    folder.mkdir(parents=True, exist_ok=True)
    for file, text in files.items():
        (folder / file).write_text(text, encoding="utf-8")
    return folder / f"{name}.toml"


def _table(consist: Consist) -> str:
    return "kind,count,tons,length_ft,role\n" + "".join(
        f"{each.kind},{len([*alike])},{each.tons},{each.length_ft},{each.role or ''}\n"
        for each, alike in groupby(consist.vehicles)
    )


def _expectation(case: Case, failure: Failure) -> Keys:
    just_then = f"t_s >= {failure.t_s - 0.01:.2f} and t_s < {failure.t_s + 0.15:.2f}"
    if failure.kind == "passed_stop":
        beyond = f"{'>' if case.stops[0].sign > 0 else '<'} {case.stops[0].mp}"
        return {"never": f"head_mp {beyond} or rear_mp {beyond}"}
    if failure.kind in ("entered_too_fast", "unenforced_speed"):
        mph = case.limits[0].mph + case.limits[0].margin_mph + SPEED_READS_WITHIN_MPH
        unenforced = " and penalty == 0" * (failure.kind == "unenforced_speed")
        return {"never": f"{just_then} and speed_mph >= {mph:g}{unenforced}"}
    if failure.kind == "needless_penalty":
        return {"never": "penalty == 1 or emergency == 1"}
    if failure.kind == "not_active":
        return {"never": f"{just_then} and ptc_state != active"}
    if failure.kind == "unrecoverable":
        return {"finally": "penalty == 0 and emergency == 0"}
    return {"never": f"{just_then} and penalty == 0"}
