"""Who is in the cab when no person is."""

from hil.crew.cab.controls import Keys
from hil.crew.cab.engineer import Engineer
from hil.crew.cab.ptc_keys import key_for_switching, key_to_cut_out, key_to_press
from hil.crew.cab.radio_work import RadioWork
from hil.files.scenario.file import ScenarioFile
from onboard.events import Event
from onboard.ptc.states import State
from onboard.view import CabView

TRIES_TO_REGAIN_PTC_S = 60  # at a stand, before asking to cut it out; ours


class Crew:
    def __init__(
        self, file: ScenarioFile, keys: Keys, radio: RadioWork, engineer: Engineer | None
    ) -> None:
        self._keys, self._radio, self._engineer = keys, radio, engineer
        self._vigilant, self._needs_ptc = file.engineer != "none", file.start.ptc != "cut_out"
        self.watching = False  # something has happened, so the display is worth a look
        self.drives = engineer is not None
        self._had_ptc = False
        self._stood_without_ptc_s = 0
        self._speed_mph = file.start.speed_mph

    def hear(self, events: list[Event]) -> None:
        self.watching = True
        if self._engineer:
            self._engineer.heard.hear(events, self._speed_mph)

    def answer_alerter(self, view: CabView) -> None:
        self.watching = self._vigilant and view.alerter == "warning"
        if self.watching:
            self._keys.press(["alerter"])

    def drive(self, view: CabView) -> None:
        """Called each second."""
        if (engineer := self._engineer) is None:
            return
        self._speed_mph = view.speed_mph
        giving_up = self._gives_up_on_ptc(view, engineer.wants_restricted is not None)
        engineer.step(view, self._needs_ptc)
        self._radio.ask(view, cut_out=giving_up, red_flag=engineer.sees_a_red_flag)
        if self._keys.busy:
            return
        if giving_up and self._radio.may_cut_out:
            key = key_to_cut_out(view)
        else:
            permitted = self._radio.may_confirm(view)
            key = key_for_switching(view, engineer.wants_restricted)
            key = key or key_to_press(view, engineer.bearings, self._needs_ptc, permitted)
        if key:
            self._keys.press([key])

    def _gives_up_on_ptc(self, view: CabView, switching: bool) -> bool:
        """It was lost on the way, and has not come back (CSX PTC item 11)."""
        self._had_ptc |= view.state == State.ACTIVE
        if self._had_ptc and view.state == State.CUT_OUT:
            self._needs_ptc = False
        lost = self._had_ptc and self._needs_ptc and view.state != State.ACTIVE
        lost &= not (switching and view.state == State.RESTRICTED)
        standing = lost and view.speed_mph < 0.1
        self._stood_without_ptc_s = self._stood_without_ptc_s + 1 if standing else 0
        failed = standing and view.state == State.FAILED
        return failed or self._stood_without_ptc_s > TRIES_TO_REGAIN_PTC_S
