"""Puts an onboard that has no train of its own behind the cab display."""

import asyncio
import time
from collections.abc import Mapping
from typing import cast

from firmware_bridge.frames import Button, StandControls, StandSwitches
from hil.bench.lone_onboard import LoneOnboard
from hil.files.scenario.file import ScenarioFile
from hil.run.horn_keys import BLASTS_S, HornKeys
from onboard.process import Pacer
from onboard.view import CabView
from screens.cab.session import Paper, Words


class OnboardSession:
    notice = None

    def __init__(self, onboard: LoneOnboard, file: ScenarioFile) -> None:
        self._onboard, self._stand, self._file, self.pacer = onboard, onboard.stand, file, Pacer()
        self._letting_go: dict[str, asyncio.TimerHandle] = {}
        self._horn = HornKeys(self._stand) if self._stand else None

    @property
    def controls(self) -> StandControls:
        heard = self.view().stand
        return self._stand.as_seen(self._stand.controls, heard) if self._stand else heard

    @property
    def switches(self) -> StandSwitches:
        heard = self.view().switches
        return self._stand.as_seen(self._stand.switches, heard) if self._stand else heard

    @property
    def outside_controls(self) -> frozenset[str]:
        return self._onboard.outside_controls

    def view(self) -> CabView:
        return self._onboard.view()

    def scene(self) -> None:
        """The line is with the train."""

    def feel(self) -> None:
        """The train is in another process."""

    def words(self) -> Words:
        if self._onboard.waiting:
            return Words(self._file.title, "Waiting for a train on the CAN bus.", pace="NO TRAIN")
        advice = "" if self._stand else "The control stand is outside, so the keys move nothing."
        return Words(self._file.title, advice)

    def papers(self) -> Paper:
        return Paper(self._file.title, self._file.briefing or "There is no briefing.")

    def set_pace(self, paused: bool, compression: int) -> None:
        """The train keeps the time."""

    def set(self, **settings: object) -> None:
        if self._stand:
            self._stand.set(**settings)

    def hold(self, control: str, seconds: float) -> None:
        self.set(**{control: True})
        if earlier := self._letting_go.get(control):
            earlier.cancel()
        later = asyncio.get_running_loop().call_later
        self._letting_go[control] = later(seconds, lambda: self.set(**{control: False}))

    def press(self, button: str) -> None:
        if button == "alerter":
            self._onboard.press_alerter()
        elif self._horn and button in BLASTS_S:
            self._horn.press(button, time.monotonic())
        elif self._stand and button != "eot_test":
            self._stand.press(cast("Button", button))

    def ask(self, job: str) -> None:
        """There is no job to ask for."""

    def call_signal(self, aspect: str) -> None:
        """Nobody is there to hear it."""

    def calls(self) -> Mapping[str, Mapping[str, str]]:
        return {}

    def transmit(self, call: str) -> None:
        """There is nobody to call."""

    def go_back(self) -> None:
        """A real train cannot be taken back."""

    def change_view(self) -> str:
        return "The onboard alone has no window."

    async def run(self) -> None:
        await self.pacer.run(self._cycle)

    def _cycle(self) -> bool:
        if self._horn:
            self._horn.step(time.monotonic())
        return self._onboard.cycle() is not None
