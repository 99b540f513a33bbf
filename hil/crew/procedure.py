"""Work that takes many seconds, held as a list of the steps still to be done.

A checkpoint pickles the crews in mid-job, which a generator would not allow. So a step is one of:

- `SECOND`, which lets a second pass;
- a callable, which is called in its turn and may return a step to be done next;
- a tuple of steps, done in order;
- `Finally(action)`, done in its turn, or sooner if the procedure is dropped;
- `None`, which does nothing.

A tuple is built before any of it is done, so whatever in it looks or acts must be a callable.
Pass what changes as an argument, since a pickle does not keep a `nonlocal` shared.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from math import inf
from typing import TypeAlias


class _Pause(Enum):  # an enum, so that it is still itself when unpickled
    SECOND = auto()


@dataclass(frozen=True)
class Finally:
    """It is owed from the moment that the tuple which holds it is begun."""

    action: Callable[[], None]


Step: TypeAlias = "_Pause | Callable[[], Step] | tuple[Step, ...] | Finally | None"
SECOND = _Pause.SECOND


class Procedure:
    def __init__(self, *steps: Step) -> None:
        self._to_do: list[Step] = [steps]  # the next is last

    def advance(self) -> bool:
        """Does one second's steps, and returns whether it is still under way."""
        while self._to_do:
            step = self._to_do.pop()
            if isinstance(step, _Pause):
                return True
            if isinstance(step, Finally):
                step.action()
            elif callable(step):
                self._to_do.append(step())
            elif step is not None:
                self._to_do += reversed(step)
        return False

    def drop(self) -> None:
        """Gives up what is left, but for each `Finally` that is owed."""
        while self._to_do:
            if isinstance(step := self._to_do.pop(), Finally):
                step.action()


def wait(seconds: float, each_second: Step = SECOND) -> Step:
    return (each_second,) * round(seconds)


def until(
    done: Callable[[], bool],
    each_second: Step = SECOND,
    most_s: float = inf,
    otherwise: Step = None,
) -> Step:
    """Looks before each second, and does `otherwise` if `most_s` go by."""
    return partial(_look, done, each_second, most_s, otherwise)


def _look(done: Callable[[], bool], each_second: Step, left_s: float, otherwise: Step) -> Step:
    if left_s <= 0:
        return otherwise
    return None if done() else (each_second, until(done, each_second, left_s - 1, otherwise))
