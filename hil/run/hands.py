"""Makes a step's moves in the cab: its `set`, `press` and `ask`."""

from hil.files.scenario.columns import Row
from hil.files.scenario.condition import parse_condition
from hil.files.scenario.file import Step
from hil.run.buttons import Buttons
from hil.run.world import World

HELD_S = {"horn": 2.0, "bail": 10.0}  # the bail as long as the cab's key holds it
_BETWEEN_PRESSES_S = 1.0


class Hands:
    def __init__(self, world: World, buttons: Buttons) -> None:
        self._world, self._buttons = world, buttons
        self._planned: list[tuple[float, Step, int | None]] = []
        self.made: list[tuple[float, int]] = []  # each planned move of a numbered step, and when
        self._held_until_s: dict[str, float] = {}

    def move(self, step: Step) -> None:
        world = self._world
        world.log.now_s = world.now_s
        world.stand.set(**(step.set.given if step.set else {}))
        self._buttons.press(step.press)
        if step.call_signal:
            world.signal_calls.call(step.call_signal)
        if step.transmit:
            world.transmit(step.transmit)
        if step.ask:
            world.ground_crew.ask(step.ask)

    def plan(self, at_s: float, step: Step, number: int | None = None) -> None:
        """As a person at the keys would: a little later, and letting go of the horn and bail."""
        self._planned.append((at_s, step, number))

    def step(self, now_s: float, row: Row | None) -> None:
        if not self._planned and not self._held_until_s:
            return
        for control in [each for each, until_s in self._held_until_s.items() if until_s <= now_s]:
            del self._held_until_s[control]
            self._world.stand.set(**{control: False})
        due = [(step, number) for at_s, step, number in self._planned if at_s <= now_s]
        self._planned = [each for each in self._planned if each[0] > now_s]
        for step, number in due:
            if step.while_ and row is not None and not parse_condition(step.while_)(row):
                continue  # its prompt has gone meanwhile
            if number is not None:
                self.made.append((now_s, number))
            if len(step.press) > 1:
                rest = Step(at_s=0, press=step.press[1:])
                self.plan(now_s + _BETWEEN_PRESSES_S, rest)
            self.move(step.model_copy(update={"press": step.press[:1]}))
            for control, seconds in HELD_S.items():
                if getattr(step.set, control, None):
                    self._held_until_s[control] = now_s + seconds
