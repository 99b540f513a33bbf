"""The events that tell of work on the ground. The examiner reads them back."""

import re
from typing import NamedTuple

ANGLE_COCK, HOSES, KNUCKLE_REPLACED = "angle_cock", "hoses", "knuckle_replaced"
DEVICE_MOVED = "device_moved"
BETWEEN_THE_EQUIPMENT = ANGLE_COCK, HOSES, KNUCKLE_REPLACED, DEVICE_MOVED
UNCOUPLED = "uncoupled"  # the pin is lifted from the side
BLED = "bled"
AIR_CUT_IN = "air_cut_in"  # the brake pipe now runs through a joint of the train
CUT_LEFT = "cut_left"  # as a cut is left, and again after any work on it
CUT_ROLLING, CUT_STOPPED = "cut_rolling", "cut_stopped"  # the second word is its name
BLED_WHOLE = "Bled every car"
OF_A_CUT = " of cut "  # in the words of an act that was not on the train

_LEFT = re.compile(
    r"Cut (\S+) has (\d+) cars?, (\d+) locomotives? and (\d+) hand brakes? on; its air is (\w+)"
)


class Left(NamedTuple):
    name: str
    cars: int
    locomotives: int
    hand_brakes: int
    bottled: bool


def left_words(cut: Left) -> str:
    cars, units = _some(cut.cars, "car"), _some(cut.locomotives, "locomotive")
    brakes, air = _some(cut.hand_brakes, "hand brake"), "bottled" if cut.bottled else "out"
    return f"Cut {cut.name} has {cars}, {units} and {brakes} on; its air is {air}"


def left_told(words: str) -> Left | None:
    if not (found := _LEFT.fullmatch(words)):
        return None
    name, cars, locomotives, hand_brakes, air = found.groups()
    return Left(name, int(cars), int(locomotives), int(hand_brakes), air == "bottled")


def joint_told(words: str) -> int:
    """The car ahead of the joint at which an act was done; 0 for the locomotives."""
    found = re.search(r"(behind|ahead of) car (\d{1,4})", words)
    return int(found[2]) - (found[1] == "ahead of") if found else 0


def _some(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"
