"""Reads a consist from CSV."""

import re
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import cast, get_args

from hal.files.bad_input import BadInput, quoted, suggestion
from hal.files.sheet import Row, read_sheet
from hil.train.consist import Consist, Role, Vehicle
from hil.train.equipment import LocomotiveKind, kind_named, kinds

MAX_VEHICLES = 2000
REQUIRED = ("kind", "tons", "length_ft")
COLUMNS = (*REQUIRED, "count", "id", "axles", "brakes", "role", "equipment", "format")


def load_consist(path: Path) -> Consist:
    vehicles: list[Vehicle] = []
    for row in read_sheet(path, REQUIRED, partial(_column, path)):
        if re.fullmatch(r"(grand |sub)?totals?:?", row.first_text.lower()):
            continue
        if row.number("format", 0, 1e9, default=1) != 1:
            raise row.mistake("this format is newer than this release reads", "Upgrade Headend.")
        count = row.whole("count", 1, MAX_VEHICLES, default=1)
        if len(vehicles) + count > MAX_VEHICLES:
            limit = f"the train is over the limit of {MAX_VEHICLES:,} vehicles"
            raise row.mistake(limit, "Use fewer.")
        for _ in range(count):
            vehicles.append(_vehicle(row, vehicles))
    if not vehicles:
        raise BadInput("lists no vehicles", "Add a row for each, head end first.", path)
    return Consist(tuple(vehicles))


def _column(path: Path, heading: str, line: int) -> str | None:
    """A column of the user's own is passed over, unless it looks like a slip for one of ours."""
    if heading in COLUMNS:
        return heading
    if get_close_matches(heading, COLUMNS, cutoff=0.72):
        raise BadInput(
            f"unknown column {quoted(heading)}", suggestion(heading, COLUMNS), path, line
        )
    return None


def _vehicle(row: Row, ahead: list[Vehicle]) -> Vehicle:
    kind = kind_named(row.text("kind"))
    if kind is None:
        remedy = suggestion(row.text("kind").lower(), kinds())
        raise row.mistake(f"unknown kind {quoted(row.text('kind'))}", remedy)
    spec = kinds()[kind]
    role = _locomotive_role(row, ahead) if isinstance(spec, LocomotiveKind) else None
    if role is None and not ahead:
        raise row.mistake("the first vehicle is a car", "Put the lead locomotive first.")
    if role is None and row.text("role"):
        raise row.mistake("a car cannot have a role", "Leave role empty for cars.")
    return Vehicle(
        kind=kind,
        tons=row.number("tons", 10, 1000),
        length_ft=row.number("length_ft", 20, 400),
        axles=row.whole("axles", 2, 36, default=spec.axles),
        role=role,
        cut_out=row.choice("brakes", ("cut_in", "cut_out")) == "cut_out",
        id=row.text("id"),
        equipment=row.word("equipment"),
    )


def _locomotive_role(row: Row, ahead: list[Vehicle]) -> Role:
    given = cast("Role | None", row.choice("role", get_args(Role)))
    if not ahead:
        if given not in (None, "lead"):
            raise row.mistake(f"the first locomotive cannot be {given}", "Make its role lead.")
        return "lead"
    behind_cars = ahead[-1].role is None
    if given == "lead" and any(vehicle.role is None for vehicle in ahead):
        raise row.mistake("a locomotive behind cars cannot lead", "Make it remote or helper.")
    if given in (None, "lead", "trail"):
        return "remote" if behind_cars else "trail"
    return given
