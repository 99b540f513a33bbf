"""Reads the events that tell of signals and flags. Aspects come back with spaces."""

import re

from onboard.events import Event


def signal_seen(event: Event) -> tuple[str, str]:
    signal, _, aspect = event.text.rpartition(" shows ")
    return signal, aspect.replace("_", " ")


def signal_passed(event: Event) -> tuple[str, str]:
    signal, _, aspect = event.text.removeprefix("Passed ").rpartition(" at ")
    return signal, aspect.replace("_", " ")


def aspect_called(event: Event) -> str:
    return event.text.removeprefix("Called ").partition(" at ")[0]


def away_ft(event: Event) -> float:
    found = re.search(r" at (\d+) ft$", event.text)
    return float(found[1]) if found else 0.0


def red_flag(event: Event) -> str:
    """The one seen or passed; blank if it is of another colour."""
    if event.kind == "flag_passed" and event.text.startswith("Passed red flag "):
        return event.text.removeprefix("Passed red flag ")
    if event.kind == "flag_in_sight" and event.text.startswith("Red flag "):
        return event.text.removeprefix("Red flag ").rpartition(" in sight")[0]
    return ""
