"""Who is in the cab when no person is."""

from hil.crew.cab.engineer import Engineer
from hil.crew.cab.ptc_keys import key_to_press
from hil.crew.cab.surroundings import Surroundings
from hil.files.scenario import file
from hil.run.buttons import Buttons
from hil.run.world import World
from onboard.process import CYCLES_PER_S
from onboard.view import view_of


class Crew:
    def __init__(self, world: World, buttons: Buttons, engineer: file.Engineer) -> None:
        self._world, self._buttons, self._vigilant = world, buttons, engineer != "none"
        self._surroundings = Surroundings(world)
        self._engineer = None
        if engineer == "auto":
            self._engineer = Engineer(
                world.stand, world.scenario.reported_consist, self._surroundings
            )

    def step(self) -> None:
        world = self._world
        if self._vigilant and world.onboard.alerter.state == "warning":
            self._buttons.press(["alerter"])
        if self._engineer and world.cycles % CYCLES_PER_S == 0 and not world.onboard_dead:
            view = view_of(world.onboard)
            initialising = world.scenario.file.start.ptc != "cut_out"
            self._engineer.step(view, needs_ptc=initialising)
            if not self._buttons.busy and (
                key := key_to_press(view, self._surroundings, initialising)
            ):
                self._buttons.press([key])
