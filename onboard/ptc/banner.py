"""The one line that tells the engineer what PTC is about to do."""

from math import ceil
from typing import Literal

from msgspec import Struct

from onboard.ptc.system import Ptc

Urgency = Literal["none", "warning", "approach", "braking"]


class Banner(Struct, frozen=True):
    text: str = ""
    urgency: Urgency = "none"


_BLANK = Banner()


def banner_of(ptc: Ptc) -> Banner:
    if ptc.enforcing:
        return Banner(f"{'EMERGENCY ' * ptc.emergency}BRAKING IN PROGRESS", "braking")
    if ptc.active and ptc.protection and ptc.protection.enforcement.warning:
        enforcement = ptc.protection.enforcement
        if enforcement.emergency_in_ft is not None:  # CSX PTC item 29
            return Banner(
                f"EMERGENCY BRAKING IN {enforcement.emergency_in_ft:.0f} FEET", "approach"
            )
        return Banner(f"WARNING: BRAKING IN {ceil(enforcement.due_s - ptc.now_s)} SEC", "warning")
    if (limit := ptc.limit) and ptc.navigator.speed_mph >= limit.mph:
        warning_mph, _ = ptc.rules.margins_mph(limit.kind == "restricted")
        if ptc.navigator.speed_mph >= limit.mph + warning_mph:
            return Banner(f"WARNING: MAXIMUM SPEED IS {limit.mph:g} MPH", "warning")
    return _BLANK
