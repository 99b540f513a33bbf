"""Puts a scenario's run behind the cab display."""

from typing import cast

from firmware_bridge.frames import Button, StandControls, StandSwitches
from hil.crew.surroundings import Surroundings
from hil.scenario.run import Run
from onboard.process import Pacer
from onboard.view import CabView, view_of


class RunSession:
    def __init__(self, run: Run, keeps_wall_time: bool = False) -> None:
        """Outside devices have their own clocks, so with them time cannot be paused or hurried."""
        self._run, self._stand, self._keeps_wall_time = run, run.bench.stand, keeps_wall_time
        self.pacer = Pacer()
        self._held_until_s: dict[str, float] = {}
        run.never_end()

    @property
    def title(self) -> str:
        return self._run.bench.scenario.file.title

    @property
    def advice(self) -> str:
        return self._run.script.advice

    @property
    def controls(self) -> StandControls:
        return self._stand.controls

    @property
    def switches(self) -> StandSwitches:
        return self._stand.switches

    def view(self) -> CabView:
        if self._keeps_wall_time:
            self.pacer.paused, self.pacer.compression = False, 1
        return view_of(self._run.bench.onboard)

    def set(self, **settings: object) -> None:
        self._stand.set(**settings)

    def hold(self, control: str, seconds: float) -> None:
        self._stand.set(**{control: True})
        self._held_until_s[control] = self._run.bench.now_s + seconds

    def press(self, button: str) -> None:
        if button.startswith("soft_"):
            self._stand.press(cast("Button", button))
        else:
            self._run.buttons.press([button])

    def set_hand_brakes(self, on: bool) -> None:
        Surroundings(self._run.bench).set_hand_brakes(on)

    def cycle(self) -> bool:
        for control, until_s in list(self._held_until_s.items()):
            if self._run.bench.now_s >= until_s:
                del self._held_until_s[control]
                self._stand.set(**{control: False})
        self._run.events.clear()  # nobody will read them, and the run has no end
        return self._run.cycle()

    async def run(self) -> None:
        await self.pacer.run(self.cycle)
