"""What an engineer knows of the true train without the onboard: its feel, and the chart."""

from collections.abc import Sequence
from itertools import pairwise

from msgspec import Struct


class Slack(Struct, frozen=True):
    """No real cab shows this. The two lists are head end first, and empty if they are not known."""

    draft_klb: float  # the greatest in the train
    buff_klb: float
    couplers_klb: tuple[float, ...] = ()  # draft is positive
    cylinders_psi: tuple[float, ...] = ()  # by vehicle


def greatest_by_part(values: Sequence[float], parts: int) -> list[float]:
    """The train in so many equal parts, each with its value that is farthest from zero."""
    edges = [len(values) * each // parts for each in range(parts + 1)] if parts > 0 else []
    return [max(values[first : max(last, first + 1)], key=abs) for first, last in pairwise(edges)]


class Chart(Struct, frozen=True):
    """What the track chart and the timetable say of where the train is."""

    grade_percent: float  # at the head end; uphill, the way that the cab faces, is positive
    limit_mph: float
    restricted: bool = False


class Feel(Struct, frozen=True):
    counter_mp: float  # moves as the locomotive does, whatever is coupled to it or cut off
    length_ft: float
    mph_per_min: float  # gaining speed is positive
    chart: Chart
    slack: Slack | None = None  # None: it is hidden
    cars: int = 0
