"""Refuses a column of a chart that is not read, but whose cells change one that is."""

import re
from itertools import pairwise

from hil.files.tables.numbers import readings, signed
from hil.files.tables.sheet import Row, Sheet
from hil.files.tables.words import spelling, word
from onboard.units import FT_PER_MILE

_FALLING = {"down", "dn", "downhill", "downgrade", "descending", "desc", "falling", "fall"}
_RISING = {"up", "uphill", "upgrade", "ascending", "asc", "rising", "rise"}
_LEVEL = {"", "level", "lvl", "flat", "l"}
_SLACK_MILES = 0.011  # mileposts are often rounded to hundredths

Points = list[tuple[float, Row]]


def refuse_left_columns(sheet: Sheet, points: Points) -> None:
    for heading, cells in sheet.left.items():
        name = spelling(heading)
        if _gives_signs(sheet, name, cells):
            raise sheet.matters(heading, "which grades fall", "Give those a minus sign")
        if _gives_minutes(sheet, name, cells):
            raise sheet.matters(heading, "the curves' minutes", "Write each curve as 2° 30'")
        if _gives_feet(name, cells, points):
            raise sheet.matters(heading, "feet past the milepost", "Write decimal mileposts")
        if "to_mp" not in sheet.units and _gives_lengths(name, cells, points):
            raise sheet.matters(heading, "where the last row ends", "Add a row for that milepost")


def _value(text: str) -> float:
    return next(iter(readings(signed(text)).values()), 0.0)


def _gives_signs(sheet: Sheet, name: str, cells: list[str]) -> bool:
    grades = [row.text("grade") for row in sheet.rows]
    if any(signed(each).startswith(("-", "−")) for each in grades):
        return False
    said = {word(each) or each.strip() for each in cells}
    lettered = bool(re.search(r"^[au]_d$|dir|grade|sign|sense|up|asc", name))
    falling = _FALLING | ({"d", "-"} if lettered or "+" in said else set())
    return said <= falling | _RISING | _LEVEL | {"a", "u", "+"} and any(
        (word(cell) or cell.strip()) in falling and re.search("[1-9]", grade)
        for cell, grade in zip(cells, grades, strict=True)
    )


def _gives_minutes(sheet: Sheet, name: str, cells: list[str]) -> bool:
    """Unlike running times, they are under 60 and stand only beside whole degrees."""
    beside = [(row.text("curve"), _value(e)) for row, e in zip(sheet.rows, cells, strict=True)]
    given = [(curve, minutes) for curve, minutes in beside if minutes]
    return bool(re.fullmatch(r"(curve_)?min(ute)?s?", name) and given) and all(
        curve.isdigit() and minutes < 60 for curve, minutes in given
    )


def _gives_feet(name: str, cells: list[str], points: Points) -> bool:
    return (
        bool(re.fullmatch(r"(plus_|offset_|mp_)?(feet|ft|footage)|plus|offset", name))
        and all(mp.is_integer() for mp, _ in points)
        and 0 < max(map(_value, cells), default=0) < FT_PER_MILE
    )


def _gives_lengths(name: str, cells: list[str], points: Points) -> bool:
    """Each is the distance to the next row, so the last runs on past the last milepost."""
    if not re.search(r"len|dist|miles", name) or len(points) < 2 or not _value(cells[-1]):
        return False
    steps = [b[0] - a[0] for a, b in pairwise(points)]
    return any(
        all(abs(_value(e) / per - mi) < _SLACK_MILES for e, mi in zip(cells, steps, strict=False))
        for per in (1, FT_PER_MILE)
    )
