"""Who is in the cab when no person is."""

from hil.crew.cab.engineer import Engineer
from hil.crew.cab.ptc_keys import key_to_press
from hil.crew.cab.surroundings import Surroundings
from hil.files.scenario import file
from hil.run.buttons import Buttons
from hil.run.world import Bench
from onboard.process import CYCLES_PER_S
from onboard.view import view_of


class Crew:
    def __init__(self, bench: Bench, buttons: Buttons, engineer: file.Engineer) -> None:
        self._bench, self._buttons, self._vigilant = bench, buttons, engineer != "none"
        self._surroundings = Surroundings(bench)
        self._engineer = None
        if engineer == "auto":
            self._engineer = Engineer(
                bench.stand, bench.scenario.reported_consist, self._surroundings
            )

    def step(self) -> None:
        bench = self._bench
        if self._vigilant and bench.onboard.alerter.state == "warning":
            self._buttons.press(["alerter"])
        if self._engineer and bench.cycles % CYCLES_PER_S == 0 and not bench.onboard_dead:
            view = view_of(bench.onboard)
            initialising = bench.scenario.file.start.ptc != "cut_out"
            self._engineer.step(view, needs_ptc=initialising)
            if not self._buttons.busy and (
                key := key_to_press(view, self._surroundings, initialising)
            ):
                self._buttons.press([key])
