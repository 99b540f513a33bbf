"""Reads a track chart: a row for each milepost at which something changes."""

import math
import re
from itertools import pairwise
from pathlib import Path

from hal.files.bad_input import BadInput, quoted
from hal.files.toml_model import as_bad_input
from hil.files.lines.left_columns import refuse_left_columns
from hil.files.lines.stretches import Span, stretches
from hil.files.tables import vocabulary
from hil.files.tables.headings import Column
from hil.files.tables.loading import read_sheet
from hil.files.tables.sheet import Row, Sheet
from onboard.track.features import SHARPEST_DEGREES, STEEPEST_PERCENT
from onboard.track.territory import Territory
from onboard.units import FT_IN_EACH, FT_PER_MILE, MILES_IN_EACH, MPH_IN_EACH

COLUMNS = {
    "milepost": Column(
        "from_mp from_milepost begin_mp start_mp mp_from from begin start mile_post mp post "
        "mileage distance chainage _ bmp",
        MILES_IN_EACH,
        numeric=True,
        words=vocabulary.MILEPOST,
    ),
    "to_mp": Column(
        "to_milepost end_mp mp_to to end emp",
        MILES_IN_EACH,
        numeric=True,
        words=vocabulary.TO_MILEPOST,
    ),
    "grade": Column(
        "grade gradient slope",
        {"percent": 1, "pct": 1, "permille": 0.1},
        numeric=True,
        words=vocabulary.GRADE,
    ),
    "elevation": Column(
        "elevation elev altitude height top_rail",
        FT_IN_EACH,
        numeric=True,
        words=vocabulary.ELEVATION,
    ),
    "curve": Column(
        "curve curvature _",
        {"deg": 1, "degree": 1, "degrees": 1},
        numeric=True,
        words=vocabulary.CURVE,
    ),
    "radius": Column("radius curve_radius", FT_IN_EACH, numeric=True, words=vocabulary.RADIUS),
    "speed": Column(
        "speed speed_limit max_speed maximum_speed freight_speed track_speed limit _",
        MPH_IN_EACH,
        numeric=True,
        words=vocabulary.SPEED,
    ),
    "station": Column("location place name", words=vocabulary.STATION, label=True),
}
_UNLIKELY_MILES = 50  # between every two rows of a chart
_DEGREES_AND_MINUTES = re.compile(r"(\d{1,2})° ?([0-5]?\d)['′]? ?[LR]?", re.IGNORECASE)

Piece = tuple[float, float, Row]


def load_track_chart(path: Path) -> Territory:
    sheet = read_sheet(path, COLUMNS, ["milepost"])
    _refuse_guesses(sheet)
    points = [(row.number("milepost", -10_000, 10_000), row) for row in sheet.rows]
    _refuse_feet_as_miles(sheet, points)
    refuse_left_columns(sheet, points)
    pieces = _ranges(points) if "to_mp" in sheet.units else _between(sheet, points)
    if not pieces:
        raise BadInput("charts no line", "Give at least two mileposts.", path)
    grades = _held(pieces, "grade", -STEEPEST_PERCENT, STEEPEST_PERCENT)
    if "grade" in sheet.units:
        _compare(grades, points)
    else:
        grades = _rises(points)
    stations = [{"id": row.text("station"), "mp": mp} for mp, row in points if row.text("station")]
    with as_bad_input(path):
        return Territory.model_validate(
            {
                "format": 1,
                "name": path.stem,
                "from_mp": round(pieces[0][0], 6),
                "to_mp": round(pieces[-1][1], 6),
                "grade": stretches("percent", grades),
                "curve": stretches("degrees", ((*each[:2], _degrees(each[2])) for each in pieces)),
                "speed": stretches("mph", _held(pieces, "speed", 1, 150)),
                "station": stations,
            }
        )


def _refuse_guesses(sheet: Sheet) -> None:
    if not {"grade", "elevation", "curve", "radius", "speed"} & set(sheet.units):
        raise sheet.mistake("it charts nothing", "Add a grade, elevation, curve or speed column.")
    if {"to_mp", "elevation"} <= set(sheet.units) and "grade" not in sheet.units:
        cause = "an elevation could belong to either end of its row"
        raise sheet.mistake(cause, "Give grades, or one milepost to a row.")
    lengths = [name for name in ("elevation", "radius", "speed", "to_mp") if name in sheet.units]
    unit = sheet.units["milepost"]
    metric = unit.startswith(("k", "me")) or unit == "m"
    for name in (each for each in lengths if not sheet.units[each]):
        if metric or (name == "to_mp" and unit.startswith("f")):
            cause = f"the line is in {unit}, but {name} has no unit{sheet.under(name)}"
            raise sheet.mistake(cause, "Name it in the header, or with --column.")


def _refuse_feet_as_miles(sheet: Sheet, points: list[tuple[float, Row]]) -> None:
    """A distance or a chainage, unlike a milepost, could be in anything."""
    heading, steps = sheet.headings["milepost"], [abs(b[0] - a[0]) for a, b in pairwise(points)]
    could_be_feet = re.search("dist|chainage", heading, re.IGNORECASE)
    if could_be_feet and not sheet.units["milepost"] and min(steps, default=0) >= _UNLIKELY_MILES:
        cause = f"{quoted(heading)} has no unit, and does not look like miles"
        raise sheet.mistake(cause, "Name it in the header, or with --column.")


def _ranges(points: list[tuple[float, Row]]) -> list[Piece]:
    pieces = [(mp, row.number("to_mp", -10_000, 10_000), row) for mp, row in points]
    pieces.sort(key=lambda each: each[:2])
    for from_mp, to_mp, row in pieces:
        if to_mp <= from_mp:
            raise row.mistake(
                "this row does not end above its start", "Give the lower milepost first."
            )
    for (_, to_mp, behind), (from_mp, _, row) in pairwise(pieces):
        if from_mp < to_mp:
            raise row.mistake(
                f"this row overlaps line {behind.line}", "End one where the next begins."
            )
    return pieces


def _between(sheet: Sheet, points: list[tuple[float, Row]]) -> list[Piece]:
    """A row's values hold until the next row."""
    falling = len(points) > 1 and points[0][0] > points[-1][0]
    for (behind_mp, _), (mp, row) in pairwise(points):
        if mp == behind_mp or (mp < behind_mp) != falling:
            raise row.mistake(f"milepost {mp:g} is out of order", "List each once, in order.")
    if falling and {"grade", "curve", "radius", "speed"} & set(sheet.units):
        cause = "the mileposts fall, so each row could hold before or after its milepost"
        raise sheet.mistake(cause, "List them rising, with grades uphill that way as positive.")
    points.sort(key=lambda each: each[0])
    return [(mp, to_mp, row) for (mp, row), (to_mp, _) in pairwise(points)]


def _held(pieces: list[Piece], column: str, low: float, high: float) -> list[Span]:
    """A blank repeats the value before it."""
    spans, value = [], 0.0
    for from_mp, to_mp, row in pieces:
        value = 0.0 if row.word(column) == "level" else row.number(column, low, high, value)
        spans.append((from_mp, to_mp, round(value, 4)))
    return spans


def _rises(points: list[tuple[float, Row]]) -> list[Span]:
    known = sorted((each for each in points if each[1].text("elevation")), key=lambda e: e[0])
    heights = [(mp, row.number("elevation", -2000, 20_000), row) for mp, row in known]
    spans = []
    for (from_mp, from_ft, _), (to_mp, to_ft, row) in pairwise(heights):
        percent = 100 * (to_ft - from_ft) / max((to_mp - from_mp) * FT_PER_MILE, 1e-6)
        if abs(percent) > STEEPEST_PERCENT:
            raise row.mistake(
                f"this elevation makes a grade of {percent:.1f}%", "Check it, and its unit."
            )
        spans.append((from_mp, to_mp, round(percent, 4)))
    return spans


def _compare(grades: list[Span], points: list[tuple[float, Row]]) -> None:
    """Given both, the grades are used; but they must tell the same story as the elevations."""
    stated, rows = {each[:2]: each[2] for each in grades}, dict(points)
    for from_mp, to_mp, percent in _rises(points):
        slack = 0.1 + 100 * 2 / ((to_mp - from_mp) * FT_PER_MILE)  # heights are often whole feet
        if abs(stated.get((from_mp, to_mp), percent) - percent) > slack:
            cause = f"this grade disagrees with the elevations, which give {percent:.2f}%"
            raise rows[from_mp].mistake(cause, "Correct it, or keep only one of the two columns.")


def _degrees(row: Row) -> float:
    """A blank is straight track. Which way a curve turns does not matter."""
    if written := _DEGREES_AND_MINUTES.fullmatch(row.text("curve")):
        return round(int(written[1]) + int(written[2]) / 60, 4)
    if "curve" not in row.sheet.units and (radius_ft := abs(row.number("radius", -1e7, 1e7, 0))):
        if radius_ft < 194:
            raise row.mistake("this radius is too tight for a train", "Check it, and its unit.")
        return round(2 * math.degrees(math.asin(50 / radius_ft)), 4)  # over a 100 ft chord
    straight = row.word("curve") in ("tangent", "straight")
    return 0.0 if straight else abs(row.number("curve", -SHARPEST_DEGREES, SHARPEST_DEGREES, 0))
