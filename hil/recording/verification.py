"""Gives a recording's inputs to a new onboard, and compares what it says with what was said."""

import json
from collections.abc import Callable
from typing import NamedTuple

from hil.recording.bus_signals import BUS
from hil.recording.container import Condition, Container
from hil.recording.recording import Recording
from hil.recording.swapped_commands import Comparison
from onboard.recorder import DEAF, HEARD, SAID, Seal, pack_traffic, unpack_traffic
from onboard.release import release


class Verification(NamedTuple):
    cycles: int
    t_s: float  # how far it agreed
    condition: Condition
    difference: str | None


def verify(recording: Recording, reached: Callable[[float], object] = float) -> Verification:
    """An outside onboard cannot be run again, so for its recording only the seal is checked."""
    (onboard, cab), container, seal = recording.new_onboard(), Container(recording.path), Seal()
    comparison = Comparison(recording.release == release())
    cycles, now_s, answer, differs, deaf = 0, 0.0, None, False, ""
    for name, data in recording.container.attachments.items():
        seal.add(name, 0, data)
    with recording.reading():
        for topic, time_ns, data in container.everything():
            seal.add(topic, time_ns, data)
            if differs or topic.startswith(BUS):
                continue
            if recording.onboard_outside:
                now_s = time_ns / 1e9
            elif topic == DEAF:
                deaf = str(json.loads(data)["why"])
            elif topic == HEARD and answer is None:
                now_s, heard = time_ns / 1e9, unpack_traffic(data)
                heard.deaf = deaf
                answer = pack_traffic(onboard.step(now_s, heard))
                cab.news()
                if cycles % 200 == 0:
                    reached(now_s)
            elif topic == SAID and answer is not None and comparison.agrees(data, answer):
                cycles, answer = cycles + 1, None
            elif topic in (HEARD, SAID):
                differs = True
    sealed = container.condition == "whole" and "sealed" in container.metadata
    digest = container.metadata.get("sha256")  # it comes before the summary, which may be cut off
    intact = digest == seal.digest if sealed or digest else None
    difference = _difference(recording, container.condition, differs, intact)
    return Verification(cycles, now_s, container.condition, difference)


def _difference(
    recording: Recording, condition: Condition, differs: bool, intact: bool | None
) -> str | None:
    if differs and recording.release != release() and intact is not False:
        return (
            f"it was made by another release, {recording.release}, and this one, {release()}, "
            "would have answered otherwise from here. "
            + ("Its seal is intact. " if intact else "")
            + "Verify it with the release that made it"
        )
    if differs:
        return "the onboard's outputs differ from those recorded"
    if condition == "damaged":
        return "the file is damaged from here on"
    if intact is False:
        agree = "" if recording.onboard_outside else "the outputs agree, but "
        return f"{agree}something in the file has been altered"
    if intact is None and recording.onboard_outside:
        return (
            "its onboard was outside, and it was cut short of its seal, so nothing can be checked"
        )
    return None
