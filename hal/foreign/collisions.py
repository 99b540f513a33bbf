"""Refuses a rig in which one identifier would have to mean two things on the bus."""

from collections.abc import Collection, Sequence
from typing import Literal

from firmware_bridge.frame import Frame
from firmware_bridge.frames import DEVICE_OF, FRAMES
from hal.files.toml_model import Mistake
from hal.foreign.mapping import ForeignDevice
from hal.foreign.our_signals import FRAMES_OF
from hal.ports import Part

_Native = Part | Literal["train"]


def check_collisions(devices: Sequence[ForeignDevice], native: Collection[_Native]) -> None:
    """`native` is whatever else is outside. A frame that none of them needs stays off the bus."""
    needed = {kind.ID: (kind, part) for part in sorted(native) for kind in _frames_of(part)}
    read = {tie.message.frame_id for d in devices for tie in d.ties["from"] if tie.message}
    writers: dict[int, Part] = {}
    for device in devices:
        for message in device.dbc.messages if device.dbc else ():
            if message.frame_id in needed:
                kind, part = needed[message.frame_id]
                cause = f"{message} has the identifier of our {kind.__name__}"
                remedy = "Change it, or take it out of the DBC if the device does not use it."
                at = ("devices", device.name, "dbc")
                raise Mistake(f"{cause}, which the outside {part} needs", remedy, at)
        for tie in device.ties["to"]:
            assert tie.message is not None
            place = ("devices", device.name, "signals", tie.key)
            if tie.message.frame_id in read:
                remedy = "A message has one sender: use from, or to, for all of its signals."
                raise Mistake(f"{tie.message} is both read and written", remedy, place)
            if writers.setdefault(tie.message.frame_id, device.name) != device.name:
                cause = f"{tie.message} is written to two devices"
                raise Mistake(cause, "Give each a message of its own.", place)


def _frames_of(part: _Native) -> list[type[Frame]]:
    if part == "train":
        return list(FRAMES)
    if part == "onboard":
        return [kind for kind in FRAMES if kind.ID in DEVICE_OF]
    return [kind for kinds in FRAMES_OF.get(part, {}).values() for kind in kinds]
