"""Keeps the prompts that are still to be obeyed, and says which the cab shows."""

from typing import NamedTuple

from hil.files.scenario.columns import Row
from hil.files.scenario.file import Step

ANSWER_THE_ALERTER = Step(at_s=0, say="The alerter is flashing. Press space.", press=["alerter"])


class Prompt(NamedTuple):
    step: Step
    number: int | None  # in the scenario; None for one from outside it
    given_s: float


class Prompts:
    def __init__(self, minds_the_alerter: bool) -> None:
        self._minds_the_alerter = minds_the_alerter
        self._given: list[Prompt] = []
        self._alerter: Prompt | None = None

    @property
    def showing(self) -> list[Prompt]:
        """The alerter's, and the latest. When that goes, an earlier one not yet obeyed is back."""
        return ([self._alerter] if self._alerter else []) + self._given[-1:]

    def give(self, prompt: Prompt) -> None:
        """One that has no `done` or `while` lasts only until the next."""
        self._given = [*(each for each in self._given if each.step.awaits_the_trainee), prompt]

    def obeyed(self, number: int) -> None:
        self._given = [each for each in self._given if each.number != number]

    def see(self, now_s: float, row: Row) -> None:
        if not self._minds_the_alerter or row["alerter"] != "warning":
            self._alerter = None
        elif self._alerter is None:
            self._alerter = Prompt(ANSWER_THE_ALERTER, None, now_s)
