"""The signals that each CAN device of ours sends and hears."""

from functools import cache
from typing import Literal, NamedTuple, get_args, get_origin, get_type_hints

from firmware_bridge import frames
from firmware_bridge.frame import Frame
from hal.ports import Part

Way = Literal["from", "to"]

# A bare name is looked for in this order, so the onboard's frames come before the train's.
FRAMES_OF: dict[Part, dict[Way, tuple[type[Frame], ...]]] = {
    "control_stand": {"from": (frames.StandControls, frames.StandSwitches), "to": ()},
    "brake_valve": {
        "from": (frames.BrakeStatus, frames.PlantValve),
        "to": (frames.BrakeCommand, frames.PlantAir, frames.StandControls),
    },
    "locomotive": {
        "from": (frames.LocomotiveStatus, frames.RemoteStatus, frames.PlantTraction),
        "to": (frames.LocomotiveCommand, frames.PlantMotion),
    },
    "alerter": {"from": (frames.AlerterStatus,), "to": (frames.AlerterCommand,)},
}
STAND_BUTTONS: tuple[str, ...] = get_args(frames.Button)[1:]
_BUTTONS_OF: dict[Part, tuple[str, ...]] = {
    "control_stand": (*STAND_BUTTONS, "alerter"),
    "alerter": ("alerter",),
}
_BEYOND_ANY_RANGE = 1e12


class OurSignal(NamedTuple):
    """One of a frame's; or a button, which is pressed as it goes to 1; or a message's counter."""

    frame: type[Frame]
    name: str
    kind: Literal["flag", "whole", "number", "choice", "button", "counter"]
    low: float = 0
    high: float = 1
    choices: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.frame.__name__}.{self.name}"


@cache
def signals_in(frame: type[Frame]) -> tuple[OurSignal, ...]:
    def limit(name: str, value: float) -> float:
        return float(getattr(frame.unpack(frame(**{name: value}).pack()), name))

    def signal(name: str, hint: object) -> OurSignal:
        if get_origin(hint) is Literal:
            choices = get_args(hint)
            return OurSignal(frame, name, "choice", 0, len(choices) - 1, choices)
        if hint is bool:
            return OurSignal(frame, name, "flag")
        if name == "presses":
            return OurSignal(frame, name, "whole", -_BEYOND_ANY_RANGE, _BEYOND_ANY_RANGE)
        low, high = limit(name, -_BEYOND_ANY_RANGE), limit(name, _BEYOND_ANY_RANGE)
        return OurSignal(frame, name, "whole" if hint is int else "number", low, high)

    hints = get_type_hints(frame)
    return tuple(signal(name, hints[name]) for name in frame.__struct_fields__)


@cache
def signals_of(device: Part, way: Way) -> dict[str, OurSignal]:
    """By each name that a rig may give it: bare, or after its frame's."""
    kinds = FRAMES_OF[device][way]
    signals = [each for kind in kinds for each in signals_in(kind)]
    signals += [OurSignal(kind, "counter", "counter") for kind in kinds]
    if way == "from":
        signals += [OurSignal(kinds[-1], name, "button") for name in _BUTTONS_OF.get(device, ())]
    named: dict[str, OurSignal] = {}
    for each in signals:
        named.setdefault(each.name, each)
    return named | {str(each): each for each in signals}


def stand_controls() -> frozenset[str]:
    """What a step can `set`."""
    names = {*frames.StandControls.__struct_fields__, *frames.StandSwitches.__struct_fields__}
    return frozenset(names - {"button", "presses"})
