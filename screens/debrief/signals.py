"""The signals of a run: each that was passed, and the one that it ended in front of."""

from typing import NamedTuple

from hil.recording.debrief import Debrief
from onboard.track.aspects import indication_of
from onboard.track.database import TrackDatabase
from onboard.units import FT_PER_MILE

_IN_FRONT_MILES = 0.5


class SignalMet(NamedTuple):
    t_s: float
    id: str
    aspect: str  # the basic one, which gives its colour; blank if it was not passed
    words: str


def signals_met(debrief: Debrief) -> list[SignalMet]:
    met = []
    for event in debrief.events:
        if event.kind == "signal_passed":
            name, _, aspect = event.text.removeprefix("Passed ").rpartition(" at ")
            met.append(
                SignalMet(event.t_s, name, indication_of(aspect).basic, aspect.replace("_", " "))
            )
    end, line = debrief.last, TrackDatabase(debrief.recording.scenario.territory)
    sign = 1 if end.head_mp > end.rear_mp else -1
    ahead = line.signals_facing(end.track, end.head_mp, end.head_mp + sign * _IN_FRONT_MILES, sign)
    for signal in ahead[:1]:
        short_ft = abs(signal.mp - end.head_mp) * FT_PER_MILE
        met.append(SignalMet(end.t_s, signal.id, "", f"{short_ft:,.0f} ft ahead"))
    return met
