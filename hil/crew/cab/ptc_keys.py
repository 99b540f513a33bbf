"""How the automatic engineer answers PTC."""

from hil.crew.cab.surroundings import Surroundings
from onboard.ptc.states import State
from onboard.track.features import DIRECTIONS
from onboard.view import CabView

_ALWAYS = ("ACKNOWLEDGE", "CONFIRM", "SUBMIT", "ACCEPT", "DEPART TEST", "YES")


def key_to_press(
    view: CabView, surroundings: Surroundings, initialise: bool, permitted: bool = False
) -> str | None:
    """It is `permitted` when the radio has given what PTC is asking about."""
    page = view.page
    wanted = [*_ALWAYS]
    if permitted:
        wanted.append("RECEIVED")
    if page.switch:
        position = surroundings.switch_position(page.switch)
        needed = view.ahead.outlook.needed if view.ahead else None
        wanted += [position.upper(), *["VERIFIED"] * (position == needed)]
    if page.prompt == "SELECT TRAIN ID":
        wanted += page.keys
    if view.state == State.DISENGAGED:
        direction = getattr(view.database.territory.timetable, DIRECTIONS[surroundings.facing])
        wanted += [surroundings.track.upper(), direction.upper(), "SELECT LOCATION"]
    if view.state == State.CUT_OUT and initialise and view.application is None:
        wanted += ["INIT", "MENU 1"]
    return next((label for label in wanted if label in page.keys), None)
