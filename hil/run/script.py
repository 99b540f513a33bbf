"""Fires a scenario's steps."""

from collections import deque

from hil.files.scenario.columns import Row
from hil.files.scenario.condition import Condition, parse_condition
from hil.files.scenario.file import Step
from hil.railroad.dispatch import dispatch
from hil.run.buttons import Buttons
from hil.run.faults import Faults
from hil.run.hands import Hands
from hil.run.prompts import Prompt, Prompts
from hil.run.world import World

READING_S = 2.0  # a demonstration leaves a prompt up this long before it obeys
_AGAIN_AFTER_S = 1.0


def _no_longer(text: str) -> Condition:
    holds = parse_condition(text)
    return lambda row: not holds(row)


class Script:
    def __init__(self, world: World, buttons: Buttons, hands_off: bool = False) -> None:
        """With `hands_off` a person is driving, so steps leave the controls alone."""
        file = world.scenario.file
        self._world, self._hands_off = world, hands_off
        self.faults, self._steps = Faults(world), file.step
        self.hands, self.prompts = Hands(world, buttons), Prompts(file.lesson is not None)
        self._moved_s: dict[int, float] = {}
        first = [n for n, step in enumerate(self._steps) if step.after_s is None or n == 0]
        times = {n: max(self._steps[n].at_s or 0, self._steps[n].after_s or 0) for n in first}
        self._timed = deque(sorted((at_s, number) for number, at_s in times.items()))
        self._armed: dict[int, tuple[float, Condition | None]] = {}
        self._awaited: dict[int, Condition] = {}
        self._finished: set[int] = set()
        self._briefing = "" if file.lesson else file.briefing

    @property
    def moved_s(self) -> dict[int, float]:
        """When each step's moves were first made. A standing prompt may go before they are."""
        return {number: at_s for at_s, number in reversed(self.hands.made)} | self._moved_s

    @property
    def advice(self) -> str:
        showing = self.prompts.showing
        return " ".join(each.step.say or "" for each in showing) if showing else self._briefing

    def step(self, row: Row | None) -> None:
        """There is a row if any step has a condition."""
        now_s = self._world.now_s + 1e-6
        if row is not None:
            self.prompts.see(now_s, row)
            for number in [number for number, done in self._awaited.items() if done(row)]:
                del self._awaited[number]
                self.prompts.obeyed(number)
                self._finish(number)
        while self._timed and self._timed[0][0] <= now_s:
            self._arm(*self._timed.popleft())
        while self._armed and (
            due := [
                number
                for number, (at_s, condition) in self._armed.items()
                if at_s <= now_s and (condition is None or (row is not None and condition(row)))
            ]
        ):
            for number in sorted(due):
                del self._armed[number]
                self._fire(number, row)
        self.hands.step(now_s, row)

    def rewrite(self, steps: list[Step]) -> None:
        """Go on with other steps. Only a standing one may have fired; any added are timed."""
        added, self._steps = range(len(self._steps), len(steps)), steps
        for number, (at_s, _) in list(self._armed.items()):
            self._arm(at_s, number)
        for number in added:
            self._arm(steps[number].at_s or 0, number)

    def _arm(self, at_s: float, number: int) -> None:
        when = self._steps[number].when or self._steps[number].while_
        self._armed[number] = at_s, parse_condition(when) if when else None

    def _fire(self, number: int, row: Row | None) -> None:
        step, now_s = self._steps[number], self._world.now_s
        if not step.awaits_the_trainee:
            if step.has_moves and not self._hands_off:
                self._moved_s.setdefault(number, now_s)
            self.do(step, number=number)
            self._finish(number)
            return
        self._happen(step)
        done = parse_condition(step.done) if step.done else _no_longer(step.while_ or "")
        if row is not None and done(row):  # the trainee is ahead of the prompt
            self._finish(number)
            return
        self._awaited[number] = done
        self._say(step, number)
        if step.has_moves and not self._hands_off:
            if step.done:
                self._moved_s.setdefault(number, now_s + READING_S)
            self.hands.plan(now_s + READING_S, step, number)

    def _finish(self, number: int) -> None:
        now_s = self._world.now_s
        if self._steps[number].again or self._steps[number].while_:
            self._arm(now_s + _AGAIN_AFTER_S, number)
        if number in self._finished:
            return
        self._finished.add(number)
        for following in self._steps[number + 1 : number + 2]:
            if following.after_s is not None:
                self._arm(max(now_s + following.after_s, following.at_s or 0), number + 1)

    def do(self, step: Step, by_hand: bool = False, *, number: int | None = None) -> None:
        """A step that a person gives `by_hand` may always work the controls."""
        if by_hand or not self._hands_off:
            self.hands.move(step)
        self._happen(step)
        passing = {"done": None, "while_": None}
        self._say(step.model_copy(update=passing) if step.awaits_the_trainee else step, number)

    def _say(self, step: Step, number: int | None) -> None:
        if step.say is not None:
            self.prompts.give(Prompt(step, number, self._world.now_s))

    def _happen(self, step: Step) -> None:
        """The railroad's part of a step, whoever is driving."""
        world = self._world
        world.log.now_s = world.now_s
        world.channel.order(step)
        dispatch(world.railroad, step)
        if step.visibility_ft:
            world.outlook.visibility_ft = (
                None if step.visibility_ft == "clear" else step.visibility_ft
            )
        if step.ground:
            world.work(step.ground)
        if step.clear:
            self.faults.clear(step.clear)
        if step.fault:
            self.faults.inject(step.fault)
        if step.radio:
            world.radio.say(step.radio)
