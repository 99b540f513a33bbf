"""What the conductor's calls ask of the engineer at a moment, for a run and its replay alike."""

from collections.abc import Iterable
from typing import NamedTuple

from hil.railroad.switching_calls import SWITCHING_CALL, Call, heard
from onboard.events import Event


class Direction(NamedTuple):
    call: Call
    t_s: float  # when it was heard
    three_step: bool  # it has been asked for, and not yet given up


def direction_after(was: Direction | None, news: Iterable[Event]) -> Direction | None:
    for event in news:
        if event.kind == SWITCHING_CALL and (call := heard(event.text)):
            held = bool(was and was.three_step) and call.name in ("set_brakes", "release")
            was = Direction(call, event.t_s, held or call.name == "three_step")
    return was
