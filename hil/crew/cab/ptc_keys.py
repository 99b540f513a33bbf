"""How the automatic engineer answers PTC."""

from collections.abc import Mapping
from typing import NamedTuple

from firmware_bridge.office_messages import Position
from onboard.ptc.states import State
from onboard.track.features import DIRECTIONS
from onboard.view import CabView

_ALWAYS = ("ACKNOWLEDGE", "CONFIRM", "SUBMIT", "ACCEPT", "DEPART TEST", "YES")


class Bearings(NamedTuple):
    """What the crew can tell PTC."""

    track: str
    facing: int
    switches: Mapping[str, Position]  # those that have been seen


def key_to_cut_out(view: CabView) -> str | None:
    page = view.page
    wanted = ["YES"] * page.prompt.startswith("CUT OUT PTC")
    wanted += ["ACKNOWLEDGE", "CUT OUT", "MENU 1", "MAIN", "CANCEL", "NO"]
    return next((label for label in wanted if label in page.keys), None)


def key_for_switching(view: CabView, restricted: bool | None) -> str | None:
    """To turn restricted mode on or off, or to take a new consist (CSX PTC item 14)."""
    page = view.page
    wanted = [] if restricted is None else [f"RESTRICTED MODE {'ON' if restricted else 'OFF'}"]
    if page.prompt.startswith("NEW CONSIST") and view.speed_mph < 0.1:
        wanted.append("CONSIST")
    return next((label for label in wanted if label in page.keys), None)


def key_to_press(
    view: CabView, bearings: Bearings, initialise: bool, permitted: bool = False
) -> str | None:
    """It is `permitted` when the radio has given what PTC is asking about."""
    page = view.page
    wanted = [*_ALWAYS]
    if permitted:
        wanted.append("RECEIVED")
    if position := bearings.switches.get(page.switch):
        needed = view.ahead.outlook.needed if view.ahead else None
        wanted += [position.upper(), *["VERIFIED"] * (position == needed)]
    if page.prompt == "SELECT TRAIN ID":
        wanted += page.keys
    if view.state == State.DISENGAGED:
        direction = getattr(view.database.territory.timetable, DIRECTIONS[bearings.facing])
        wanted += [bearings.track.upper(), direction.upper(), "SELECT LOCATION"]
    if view.state == State.CUT_OUT and initialise and view.application is None:
        wanted += ["INIT", "MENU 1"]
    return next((label for label in wanted if label in page.keys), None)
