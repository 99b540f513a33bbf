"""A run's couplings, and the conductor's calls with a line to each move."""

import re
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from hil.railroad.collisions import COUPLED
from hil.railroad.switching_calls import CAR_FT, SWITCHING_CALL, Call, heard, words
from onboard.events import Event

_COUPLED = re.compile(r"Coupled to (.+) at (\d{1,3}\.\d) mph")


class Coupling(NamedTuple):
    t_s: float
    to: str
    mph: float
    damage: bool


class Move(NamedTuple):
    t_s: float
    counts: str  # blank for the calls that come before the first move
    then: str  # the calls up to the next move


def couplings_of(events: Iterable[Event]) -> list[Coupling]:
    couplings: list[Coupling] = []
    for event in events:
        if event.kind == COUPLED and (told := _COUPLED.match(event.text)):
            couplings.append(Coupling(event.t_s, told[1], float(told[2]), False))
        elif event.kind == "coupling_damage" and couplings and couplings[-1].t_s == event.t_s:
            couplings[-1] = couplings[-1]._replace(damage=True)
    return couplings


def moves_of(events: Iterable[Event]) -> list[Move]:
    calls = [(e.t_s, call) for e in events if e.kind == SWITCHING_CALL and (call := heard(e.text))]
    moves: list[Move] = []
    for way, group in groupby(calls, lambda each: each[1].cars is not None and each[1].name):
        times_s, said = zip(*group, strict=True)
        if way:
            moves.append(Move(times_s[0], _counted(said), ""))
        else:
            move = moves.pop() if moves else Move(times_s[0], "", "")
            then = (text for text, _ in groupby(map(_briefly, said)))
            moves.append(move._replace(then=" · ".join(then)))
    return moves


def is_a_call(event: Event) -> bool:
    return event.kind == SWITCHING_CALL or (event.kind == "radio" and bool(heard(event.text)))


def _briefly(call: Call) -> str:
    if call.name == "set_brakes":
        return f"set {call.number:.0f} psi"
    return {"stop": "that will do", "three_step": "three-step"}.get(call.name, call.name)


def _counted(calls: tuple[Call, ...]) -> str:
    """Such as `Back up to a joint: 10, 5, 2, 1 cars, 25 ft`."""
    spans = []
    for whole, counts in groupby((each.cars or 0.0 for each in calls), lambda cars: cars >= 1):
        numbers = [f"{cars if whole else cars * CAR_FT:.0f}" for cars, _ in groupby(counts)]
        unit = "ft" if not whole else "car" if numbers == ["1"] else "cars"
        spans.append(f"{', '.join(numbers)} {unit}")
    way = words(calls[0]).partition(",")[0] + " to a joint" * any(each.joint for each in calls)
    return f"{way}: {'; '.join(spans)}"
