"""The main screen's keys and what they lead to (CSX PTC items 8, 14, 16, 20 and 28)."""

from functools import partial

from onboard.ptc.dialog.initialisation import Initialisation
from onboard.ptc.dialog.page import SOFT_KEYS, Action, Page, Screen, leave, question
from onboard.ptc.dialog.paperwork import consist_lines, consist_review, directive_lines
from onboard.ptc.states import State, Trigger
from onboard.ptc.system import Ptc
from onboard.track.features import DIRECTIONS, SIGNS

DIRECTION_PROMPT = (
    "WHAT TIMETABLE DIRECTION WOULD YOUR TRAIN TRAVEL WITH THE REVERSER IN THE FORWARD POSITION?"
)
RESTRICTED_PROMPT = (
    "THIS WILL ONLY ALLOW TRAIN MOVEMENT AT RESTRICTED SPEED, DO YOU WANT TO CONTINUE?"
)
RESTRICTED_OFF_PROMPT = (
    "RESTRICTED MODE WILL NOT BE TURNED OFF UNTIL CONSIST DATA HAS BEEN MODIFIED OR ACCEPTED"
)


class Menus:
    def __init__(self, ptc: Ptc, employee: str) -> None:
        self._ptc, self._initialisation = ptc, Initialisation(ptc, employee)

    def main(self) -> Page:
        ptc = self._ptc
        keys: dict[str, Action] = {"MENU 1": lambda: self._menu}
        if self._may_locate and ptc.protection is None:
            keys["SELECT LOCATION"] = lambda: self._select_track
        if self._may(Trigger.RESTRICTED_ON):
            keys["RESTRICTED MODE ON"] = partial(
                self._confirm, RESTRICTED_PROMPT, Trigger.RESTRICTED_ON
            )
        if self._may(Trigger.RESTRICTED_OFF):
            keys["RESTRICTED MODE OFF"] = lambda: question(
                "DO YOU WANT TO TURN OFF RESTRICTED MODE?", self._review_consist
            )
        if ptc.train:
            keys["CONSIST"] = self._consist
            keys["DIRECTIVES"] = lambda: _reading("MANDATORY DIRECTIVES", directive_lines(ptc))
        if ptc.last_report:
            keys["REPORT"] = partial(_reading, "REPORT TO THE DISPATCHER", (ptc.last_report,))
        return Page("", keys)

    def _may(self, trigger: Trigger) -> bool:
        """Protection is given up only at a stand, and never to escape an enforcement."""
        ptc = self._ptc
        standing = ptc.stopped or ptc.state == State.FAILED
        return standing and ptc.allows(trigger) and ptc.enforcing is None

    @property
    def _slow(self) -> bool:
        return round(self._ptc.navigator.speed_mph) <= self._ptc.rules.select_location_mph

    @property
    def _may_locate(self) -> bool:
        return self._ptc.state == State.DISENGAGED and self._slow

    def _menu(self) -> Page:
        ptc = self._ptc
        keys: dict[str, Action] = {}
        if self._may(Trigger.INIT):
            keys["INIT"] = self._initialisation.begin
        if self._may_locate:
            keys["SELECT LOCATION/DIRECTION"] = lambda: self._location_menu
        if self._may(Trigger.CUT_OUT):
            prompt = "CUT OUT PTC? THE DISPATCHER'S PERMISSION IS REQUIRED"
            keys["CUT OUT"] = partial(self._confirm, prompt, Trigger.CUT_OUT, "cut out by the crew")
        if ptc.allows(Trigger.CUT_IN) and ptc.train and self._slow:
            keys["CUT IN"] = partial(ptc.fire, Trigger.CUT_IN)
        if ptc.employee and ptc.stopped and ptc.enforcing is None:
            keys["LOG OFF"] = lambda: question("LOG OFF?", self._log_off)
        return Page("", {**keys, "MAIN": leave})

    def _confirm(self, prompt: str, trigger: Trigger, reason: str = "") -> Screen:
        asking = question(prompt, partial(self._ptc.fire, trigger, reason))
        return lambda: asking() if self._may(trigger) else None

    def _log_off(self) -> None:
        ptc = self._ptc
        if ptc.stopped and ptc.enforcing is None:
            if ptc.allows(Trigger.CUT_OUT):
                ptc.fire(Trigger.CUT_OUT)
            ptc.log.add("ptc_log_off", f"Employee {ptc.employee} logged off")
            ptc.log_off()

    def _review_consist(self) -> Screen | None:
        ptc, off = self._ptc, Trigger.RESTRICTED_OFF
        return consist_review(
            ptc, RESTRICTED_OFF_PROMPT, partial(ptc.fire, off), leave, partial(self._may, off)
        )

    def _consist(self) -> Screen | None:
        """A new one is accepted only at a stand, and never during an enforcement."""
        ptc = self._ptc

        def standing() -> bool:
            return ptc.stopped and ptc.enforcing is None

        if ptc.consists.issued and standing():
            return consist_review(ptc, "VERIFY THE NEW CONSIST", leave, leave, standing)
        train = ptc.consists.newest
        return _reading("CONSIST", consist_lines(train)) if train else None

    def _location_menu(self) -> Page:
        keys: dict[str, Action] = {"SELECT LOCATION": lambda: self._select_track}
        if self._ptc.track:
            keys["SELECT DIRECTION"] = lambda: self._select_direction
        return Page("", {**keys, "MAIN": leave})

    def _select_track(self) -> Page | None:
        ptc, head_mp = self._ptc, self._ptc.navigator.head_mp
        if not self._may_locate:
            return None
        if head_mp is None or not (tracks := ptc.database.tracks_at(head_mp)):
            return Page("UNKNOWN LOCOMOTIVE POSITION", {"CANCEL": leave})
        keys: dict[str, Action] = {
            track.id.upper(): partial(self._take_track, track.id)
            for track in tracks[: SOFT_KEYS - 1]
        }
        return Page(f"SELECT TRACK AT MP {head_mp:.2f}", {**keys, "CANCEL": leave})

    def _take_track(self, track: str) -> Screen:
        self._ptc.forget_location()
        self._ptc.navigator.seen_facing, self._ptc.track = None, track
        self._ptc.log.add("ptc_track", f"Crew selected track {track}")
        return self._select_direction

    def _select_direction(self) -> Page | None:
        navigator, names = self._ptc.navigator, self._ptc.database.territory.timetable
        if not navigator.stopped or navigator.facing:
            return None  # a short move will show it
        keys: dict[str, Action] = {
            getattr(names, direction).upper(): partial(self._take_direction, sign)
            for direction, sign in SIGNS.items()
        }
        return Page(DIRECTION_PROMPT, {**keys, "CANCEL": leave})

    def _take_direction(self, sign: int) -> None:
        ptc = self._ptc
        ptc.navigator.facing = sign
        name = getattr(ptc.database.territory.timetable, DIRECTIONS[sign])
        ptc.log.add("ptc_direction", f"Crew selected direction {name}")


def _reading(prompt: str, lines: tuple[str, ...]) -> Screen:
    return lambda: Page(prompt, {"MAIN": leave}, lines)
