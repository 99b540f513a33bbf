"""What a check is: given the trip and its limit, it says what was done wrong, if anything."""

from collections.abc import Callable
from typing import NamedTuple

from hil.examiner.order import Act
from hil.examiner.trip import Trip
from onboard.events import Event

MINOR, SERIOUS, GRAVE = 5, 25, 100  # the points that a finding costs


class Cited(NamedTuple):
    """A breach whose rule depends on the case."""

    rule: str
    done: str


Breach = str | Event | Cited | None
Test = Callable[[Trip, float], Breach]


class Check(NamedTuple):
    test: Test
    asks: str
    points: int
    lasting_s: float
    marks_down: Act | None
    settles: bool


CHECKS: dict[str, Check] = {}


def check(
    asks: str,
    points: int = MINOR,
    lasting_s: float = 0.0,
    marks_down: Act | None = None,
    settles: bool = False,
) -> Callable[[Test], Test]:
    """`asks` is the rule in our words, with `{limit}` for its figure.

    The breach counts only once it has lasted `lasting_s`, and not while a rule orders the act
    that it `marks_down`. It is dated and worded as it began, unless it tells of a pressure that
    was still moving then and `settles`.
    """

    def register(test: Test) -> Test:
        CHECKS[test.__name__] = Check(test, asks, points, lasting_s, marks_down, settles)
        return test

    return register
