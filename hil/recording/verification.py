"""Gives a recording's inputs to a new onboard, and compares what it says with what was said."""

from collections.abc import Callable
from typing import NamedTuple

from hil.recording.container import Condition, Container
from hil.recording.recording import Recording
from onboard.recorder import HEARD, SAID, Seal, pack_traffic, unpack_traffic


class Verification(NamedTuple):
    cycles: int
    t_s: float  # how far it agreed
    condition: Condition
    difference: str | None


def verify(recording: Recording, reached: Callable[[float], object] = float) -> Verification:
    (onboard, cab), container, seal = recording.new_onboard(), Container(recording.path), Seal()
    cycles, now_s, answer = 0, 0.0, None
    for name, data in recording.container.attachments.items():
        seal.add(name, 0, data)
    with recording.reading():
        for topic, time_ns, data in container:
            seal.add(topic, time_ns, data)
            if topic == HEARD and answer is None:
                now_s = time_ns / 1e9
                answer = pack_traffic(onboard.step(now_s, unpack_traffic(data)))
                cab.news()
                if cycles % 200 == 0:
                    reached(now_s)
            elif topic == SAID and data == answer:
                cycles, answer = cycles + 1, None
            elif topic in (HEARD, SAID):
                difference = "the onboard's outputs differ from those recorded"
                return Verification(cycles, now_s, container.condition, difference)
    fault = None
    if container.condition == "damaged":
        fault = "the file is damaged from here on"
    elif container.condition == "whole" and "sealed" in container.metadata:
        if container.metadata.get("sha256") != seal.digest:
            fault = "the outputs agree, but something in the file has been altered"
    return Verification(cycles, now_s, container.condition, fault)
