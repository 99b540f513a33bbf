"""`headend check`."""

from pathlib import Path
from typing import get_args

from hal.files.bad_input import BadInput, quoted, suggestion
from hal.files.toml_model import read_toml
from hal.rig import load_rig
from hil.library import Shelf, built_ins, is_file
from hil.train.consist_file import load_consist
from onboard.track.territory import load_territory
from screens.cli.output import console, print_json

Summary = dict[str, object]

_SCENARIO_KEYS = {"territory", "consist", "start", "step", "expect", "duration_s", "title"}
_RIG_KEYS = {"can", "mqtt", "devices"}


def check_file(name: str, as_json: bool) -> None:
    path = _find(name)
    summary = _summarise(path)
    if as_json:
        print_json(summary)
        return
    out = console()
    out.print(f"{name}: a valid {summary.pop('kind')}", style="bold", soft_wrap=True)
    for key, value in summary.items():
        shown = f"{value:,.10g}" if isinstance(value, float) else value
        out.print(
            f"  {key:<14}{', '.join(value) if isinstance(value, list) else shown}", soft_wrap=True
        )


def _find(name: str) -> Path:
    known = {each: path for shelf in get_args(Shelf) for each, path in built_ins(shelf).items()}
    path = Path(name)
    if is_file(path) or path.suffix or len(path.parts) > 1:
        return path
    if name not in known:
        raise BadInput(
            f"there is no file or built-in named {quoted(name)}", suggestion(name, known)
        )
    return known[name]


def _summarise(path: Path) -> Summary:
    if path.suffix.lower() != ".toml":
        return _consist(path)
    keys = set(read_toml(path))
    if keys & {"train", "speeds_mph", "grades"}:
        return _matrix(path)
    if keys & _SCENARIO_KEYS:
        return _scenario(path)
    if keys & _RIG_KEYS or keys == {"format"}:
        return {"kind": "rig", "outside": sorted(load_rig(path).outside)}
    return _territory(path)


def _consist(path: Path) -> Summary:
    consist = load_consist(path)
    return {
        "kind": "consist",
        "locomotives": consist.locomotives,
        "cars": consist.cars,
        "tons": round(consist.tons, 2),
        "length_ft": round(consist.length_ft, 2),
        "axles": consist.axles,
    }


def _territory(path: Path) -> Summary:
    territory = load_territory(path)
    return {
        "kind": "territory",
        "name": territory.name,
        "note": territory.note,
        "version": territory.version,
        "from_mp": territory.from_mp,
        "to_mp": territory.to_mp,
        "tracks": list(dict.fromkeys(track.id for track in territory.tracks)),
        "signals": len(territory.signal),
        "switches": len(territory.switch),
        "speeds": len(territory.speed),
        "steepest_pct": max((abs(grade.percent) for grade in territory.grade), default=0.0),
    }


def _matrix(path: Path) -> Summary:
    from hil.montecarlo.cells import cells_of
    from hil.montecarlo.matrix import load_matrix

    kept, left_out = cells_of(load_matrix(path))
    return {"kind": "matrix", "cells": len(kept), "left_out": len(left_out)}


def _scenario(path: Path) -> Summary:
    from hil.scenario.loading import load_scenario

    scenario = load_scenario(path)
    return {
        "kind": "scenario",
        "title": scenario.file.title,
        "territory": scenario.territory.name,
        "cars": scenario.consist.cars,
        "duration_s": scenario.file.duration_s,
        "steps": len(scenario.file.step),
        "expectations": sum(len(each.claims) for each in scenario.file.expect),
    }
