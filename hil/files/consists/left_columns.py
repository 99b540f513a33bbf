"""Refuses a column of a consist that is not read, but whose cells change the train."""

import re
from collections.abc import Sequence

from hil.files.consists.consist import Vehicle
from hil.files.tables.sheet import Sheet
from hil.files.tables.words import phrase, word

_DEAD = re.compile(r"_(dead(_tow|_consist)?|di[tc]|isolated|off_?line|shut_?down)_")
_WORKING = re.compile(r"_(on_?line|working|running)_")
_DYNAMIC_OUT = re.compile(r"_((db|dyn|dynamics?)(_brakes?)?_(cutout|inop[a-z]*)|dbco)_")
_AIR_OUT = re.compile(r"_(air|air_brakes?|brakes?)_(cutout|inop[a-z]*)_")
_YES, _NO = ("y", "yes", "x", "true"), ("n", "no", "false")


def refuse_left_columns(sheet: Sheet, vehicles: Sequence[Vehicle]) -> None:
    """`vehicles` has one for each row."""
    for heading, cells in sheet.left.items():
        name = phrase(heading)
        counts = name in ("_loads_", "_empties_", "_lds_", "_mtys_") and "count" not in sheet.units
        if counts and all(not each or each.isdigit() for each in cells):
            if any(each.lstrip("0") not in ("", "1") for each in cells):
                remedy = "Give loads and empties a row each, with a count"
                raise sheet.matters(heading, "how many cars there are", remedy)
        for row, cell, vehicle in zip(sheet.rows, cells, vehicles, strict=True):
            if missed := cell and _missed(name, cell, vehicle):
                raise sheet.matters(heading, *missed, row.line)


def _missed(name: str, cell: str, vehicle: Vehicle) -> tuple[str, str] | None:
    """What the cell says that the vehicle does not have, and how to write it."""
    said = name if word(cell) in _YES else phrase(cell)
    if vehicle.role not in (None, "dead"):
        if _DEAD.fullmatch(said) or (_WORKING.fullmatch(name) and word(cell) in _NO):
            return "that this unit is not working", "Write dead in a role column"
        if _DYNAMIC_OUT.fullmatch(said) and not vehicle.dynamic_cut_out:
            return "that a dynamic brake is cut out", "Write cut_out in a dynamic_brake column"
    if not vehicle.cut_out and any(map(_AIR_OUT.fullmatch, (said, name + said[1:]))):
        return "that an air brake is cut out", "Write cut_out in a brakes column"
    return None
