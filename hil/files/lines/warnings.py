"""What is allowed in a territory, but is likely to be a slip."""

from collections.abc import Iterator
from itertools import pairwise
from math import sqrt

from onboard.track.database import TrackDatabase
from onboard.track.features import Stretch
from onboard.track.territory import Territory

STEEP_PERCENT, SHARP_DEGREES = 4.0, 20.0  # beyond nearly every main line
GRADE_BREAK_PERCENT = 4.0
SLIVER_MILES = 0.05
_MOST_INCHES = 6 + 4  # of superelevation, and of unbalance


def warnings_about(territory: Territory) -> list[str]:
    checks = _gaps(territory), _overlaps(territory), _impossible(territory)
    return [each for check in checks for each in check]


def _span(stretch: Stretch) -> str:
    return f"from MP {stretch.from_mp:g} to {stretch.to_mp:g}"


def _gaps(territory: Territory) -> Iterator[str]:
    covered_mp = territory.from_mp
    limits = sorted((each.from_mp, each.to_mp) for each in territory.speed)
    for from_mp, to_mp in [*limits, (territory.to_mp, territory.to_mp)]:
        if from_mp > covered_mp + 1e-6:
            yield f"gap: no speed limit from MP {covered_mp:g} to {from_mp:g}"
        covered_mp = max(covered_mp, to_mp)
    for behind, ahead in pairwise(sorted(territory.grade, key=lambda each: each.from_mp)):
        if 1e-6 < ahead.from_mp - behind.to_mp < SLIVER_MILES:
            yield f"gap: no grade from MP {behind.to_mp:g} to {ahead.from_mp:g}, so it is level"


def _overlaps(territory: Territory) -> Iterator[str]:
    """A limit within another is usual. One that straddles the end of another is not."""
    plain = (
        e for e in territory.speed if not (e.track or e.direction or e.trains or e.head_end_only)
    )
    for behind, ahead in pairwise(sorted(plain, key=lambda each: (each.from_mp, -each.to_mp))):
        if behind.from_mp < ahead.from_mp < behind.to_mp < ahead.to_mp:
            yield (
                f"overlap: {behind.mph:g} and {ahead.mph:g} mph both hold from MP "
                f"{ahead.from_mp:g} to {behind.to_mp:g}, and the lower governs"
            )


def _impossible(territory: Territory) -> Iterator[str]:
    speeds, grades = TrackDatabase(territory).speeds, territory.grade
    for grade in (each for each in grades if abs(each.percent) > STEEP_PERCENT):
        yield f"unlikely: a grade of {grade.percent:g}% {_span(grade)}"
    for behind, ahead in pairwise(sorted(grades, key=lambda each: each.from_mp)):
        if (
            behind.to_mp == ahead.from_mp
            and abs(ahead.percent - behind.percent) > GRADE_BREAK_PERCENT
        ):
            yield f"unlikely: {behind.percent:g}% meets {ahead.percent:g}% at MP {ahead.from_mp:g}"
    for curve in (each for each in territory.curve if each.degrees):
        middle_mp, safe_mph = (curve.from_mp + curve.to_mp) / 2, _safe_mph(curve.degrees)
        mph = min((each.mph for each in speeds.listed(middle_mp, middle_mp)), default=0)
        if curve.degrees > SHARP_DEGREES:
            yield f"unlikely: a curve of {curve.degrees:g} degrees {_span(curve)}"
        elif mph > safe_mph:
            where = f"{curve.degrees:g} degrees {_span(curve)}"
            yield f"impossible: {mph:g} mph on {where}, which is good for {safe_mph:.0f}"
    for stretch in (*grades, *territory.curve, *territory.speed):
        if stretch.from_mp < territory.from_mp - 1e-3 or stretch.to_mp > territory.to_mp + 1e-3:
            yield f"impossible: the stretch {_span(stretch)} runs off the territory"


def _safe_mph(degrees: float) -> float:
    return sqrt(_MOST_INCHES / (0.0007 * degrees))
