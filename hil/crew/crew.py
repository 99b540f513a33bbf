"""Who is in the cab when no person is."""

from typing import Literal

from hil.bench.bench import Bench
from hil.bench.buttons import Buttons
from onboard.process import CYCLES_PER_S


class Crew:
    def __init__(
        self, bench: Bench, buttons: Buttons, engineer: Literal["none", "vigilant", "auto"]
    ) -> None:
        self._bench, self._buttons, self._vigilant = bench, buttons, engineer != "none"

    def step(self) -> None:
        bench = self._bench
        if self._vigilant and bench.onboard.alerter.state == "warning":
            self._buttons.press(["alerter"])
