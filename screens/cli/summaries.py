"""Tells which of our files a path is, reads it, and gives its main figures."""

from pathlib import Path
from typing import Any

from hal.files.toml_model import load, read_toml
from hal.foreign.lever_travel import LEVERS, LeverTravel
from hal.rig_file import load_rig
from hil.files.consists import loading as consist_file
from hil.files.consists.descriptions import descriptions
from hil.files.library import built_ins
from hil.files.lines import track_chart
from hil.files.rules.differences import differences_of, doubts_about_rules
from hil.files.rules.file import RulesFile
from hil.files.rules.rule_set import RuleSet
from hil.files.tables.grid import read_grid
from hil.files.tables.headings import matches
from onboard.track.territory import Territory, load_territory

Summary = dict[str, Any]

_SCENARIO_KEYS = {"territory", "consist", "start", "step", "expect", "duration_s", "title"}
_RULES_KEYS = {"base", "onboard", "limits", "cites"}
_RIG_KEYS = {"can", "mqtt", "devices"}


def summarise(path: Path, grade_percent: float, railroad: RuleSet) -> Summary:
    if path.suffix.lower() == ".mcap":
        return _recording(path)
    if path.suffix.lower() != ".toml":
        if _is_a_track_chart(path):
            return _territory(track_chart.load_track_chart(path))
        return _consist(path, grade_percent, railroad)
    keys = set(read_toml(path))
    if keys & {"train", "speeds_mph", "grades"}:
        return _matrix(path)
    if keys & _SCENARIO_KEYS:
        return _scenario(path)
    if keys & _RIG_KEYS or keys == {"format"}:
        return _rig(path)
    if keys & _RULES_KEYS:
        return _rules(load(RulesFile, path))
    if keys & LEVERS.keys():
        return {
            "kind": "lever calibration",
            **load(LeverTravel, path).model_dump(include={*LEVERS}),
        }
    return _territory(load_territory(path))


def _rules(file: RulesFile) -> Summary:
    changes = [each._asdict() for each in differences_of(file)]
    return {
        "kind": "rules file",
        **file.model_dump(include={"name", "base"}, exclude_none=True),
        "differences": len(changes),
        "changes": changes,
        "warnings": doubts_about_rules(file),
    }


def _rig(path: Path) -> Summary:
    from hal.live.can_driver import doubts_about  # python-can is slow to import

    rig = load_rig(path)
    warnings = [f"can: {text}" for text in doubts_about(rig.can)] if rig.can else []
    warnings += [f"{each.name}: {text}" for each in rig.foreign for text in each.warnings]
    doubts = {
        "caution": [each.caution for each in rig.foreign if each.caution],
        "warnings": warnings,
    }
    return {"kind": "rig", "outside": sorted(rig.outside)} | {k: v for k, v in doubts.items() if v}


def _is_a_track_chart(path: Path) -> bool:
    def lead(cells: list[str]) -> int:
        return len(matches(cells, track_chart.COLUMNS)) - len(matches(cells, consist_file.COLUMNS))

    _, header = next(read_grid(path, lambda cells: abs(lead(cells))).lines, (1, []))
    as_a_consist = matches(header, consist_file.COLUMNS)
    if "tons" not in as_a_consist and "milepost" in matches(header, track_chart.COLUMNS):
        return lead(header) > 0 or len(as_a_consist.keys() & consist_file.REQUIRED) < 2
    return lead(header) > 0 and "kind" not in as_a_consist


def _consist(path: Path, grade_percent: float, railroad: RuleSet) -> Summary:
    try:
        consist = consist_file.load_consist(path)
    except consist_file.NotLed as error:
        if path in built_ins("consists").values():
            return summarise_cut(path)
        error.remedy += " If these cars are for a [[cut]], add --cut."
        raise

    from hil.rulebook.makeup import Makeup
    from hil.rulebook.restrictions import restrictions_of

    train = Makeup(consist)
    cut_out = sum(each.cut_out for each in consist.vehicles)
    return {
        "kind": "consist",
        "locomotives": consist.locomotives,
        "cars": consist.cars,
        "tons": round(consist.tons, 2),
        "length_ft": round(consist.length_ft, 2),
        "axles": consist.axles,
        "operative_pct": round(train.operative_percent(cut_out), 1),
        "tons_per_brake": round(train.tons_per_brake, 1),
        "horsepower": round(train.all_horsepower),
        "powered_axles": train.powered_axles,
        "dynamic_axles": train.all_dynamic_axles,
        "max_mph": train.most_mph,
        **({"described": described} if (described := descriptions(consist)) else {}),
        "restrictions": [e._asdict() for e in restrictions_of(train, railroad, grade_percent)],
    }


def summarise_cut(path: Path) -> Summary:
    cut = consist_file.load_consist(path, led=False)
    return {
        "kind": "cut",
        "locomotives": cut.locomotives,
        "cars": cut.cars,
        "tons": round(cut.tons, 2),
        "length_ft": round(cut.length_ft, 2),
        "axles": cut.axles,
    }


def _territory(territory: Territory) -> Summary:
    from hil.files.lines.warnings import warnings_about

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
        "warnings": warnings_about(territory),
        "drawn": territory,
    }


def _matrix(path: Path) -> Summary:
    from hil.lab.montecarlo.cells import cells_of
    from hil.lab.montecarlo.matrix import load_matrix

    kept, left_out = cells_of(load_matrix(path))
    return {"kind": "matrix", "cells": len(kept), "left_out": len(left_out)}


def _scenario(path: Path) -> Summary:
    from hil.files.scenario.loading import load_scenario

    scenario = load_scenario(path)
    summary: Summary = {
        "kind": "scenario",
        "title": scenario.file.title,
        "territory": scenario.territory.name,
        "cars": scenario.consist.cars,
        "duration_s": scenario.file.duration_s,
        "steps": len(scenario.file.step),
        "expectations": sum(
            len(each.claims + each.finding_claims) for each in scenario.file.expect
        ),
    }
    counts = {"cuts": len(scenario.file.cut), "work": len(scenario.file.work)}
    summary |= {name: count for name, count in counts.items() if count}
    if lesson := scenario.file.lesson:
        from hil.training.lesson_warnings import warnings_about

        summary |= {
            "pass_mark": lesson.pass_mark,
            "warnings": warnings_about(scenario.file, scenario.rules),
        }
    return summary


def _recording(path: Path) -> Summary:
    from hil.recording.recording import Recording

    recording = Recording(path)
    simulated_s = max((float(row["t_s"] or 0) for row, _ in recording.rows()), default=0.0)
    return {
        "kind": "recording",
        "title": recording.scenario.file.title,
        "trainee": recording.trainee,
        "simulated_s": simulated_s,
        "condition": recording.container.condition,
    }
