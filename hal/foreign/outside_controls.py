"""What cannot be set or pressed from inside, since it is on somebody's bench."""

from collections.abc import Collection, Iterable

from hal.foreign.mapping import ForeignDevice
from hal.foreign.our_signals import STAND_BUTTONS, stand_controls
from hal.ports import Part


def outside_controls(outside: Collection[Part], foreign: Iterable[ForeignDevice]) -> frozenset[str]:
    """A foreign device shares its buttons. `soft_1` to `soft_8` stand for every soft key."""
    devices, names = {each.name: each for each in foreign}, set[str]()
    if stand := devices.get("control_stand"):
        names |= stand.controls
    elif "control_stand" in outside:
        names |= {*stand_controls(), *STAND_BUTTONS}
    if "alerter" in outside and "alerter" not in devices and "radio" in names:
        names.add("alerter")  # else the radio is keyed in its place
    if "htd" in outside:
        names.add("eot_test")
    return frozenset(names)
