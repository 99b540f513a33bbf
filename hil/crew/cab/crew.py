"""Who is in the cab when no person is."""

from hil.crew.cab.controls import Keys, Stand
from hil.crew.cab.engineer import Engineer
from hil.crew.cab.ptc_keys import key_to_press
from hil.crew.cab.radio_work import RadioWork
from hil.crew.cab.surroundings import Surroundings
from hil.files.scenario.loading import Scenario
from onboard.view import CabView


class Crew:
    def __init__(
        self,
        scenario: Scenario,
        stand: Stand,
        keys: Keys,
        surroundings: Surroundings,
        radio: RadioWork,
    ) -> None:
        file, self._radio = scenario.file, radio
        self._keys, self._surroundings = keys, surroundings
        self._vigilant, self._needs_ptc = file.engineer != "none", file.start.ptc != "cut_out"
        self.watching = False  # something has happened, so the display is worth a look
        self._engineer = None
        self.drives = file.engineer == "auto"
        if self.drives:
            self._engineer = Engineer(
                stand, scenario.reported_consist, surroundings, scenario.rules
            )

    def answer_alerter(self, view: CabView) -> None:
        self.watching = self._vigilant and view.alerter == "warning"
        if self.watching:
            self._keys.press(["alerter"])

    def drive(self, view: CabView) -> None:
        """Called each second."""
        if self._engineer:
            self._radio.ask(view)
            self._engineer.step(view, self._needs_ptc)
            if not self._keys.busy and (
                key := key_to_press(
                    view, self._surroundings, self._needs_ptc, self._radio.may_confirm(view)
                )
            ):
                self._keys.press([key])
