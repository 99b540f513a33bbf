"""Fires a scenario's steps."""

from collections import deque

from hil.files.scenario.actions import GroundWork
from hil.files.scenario.columns import Row
from hil.files.scenario.condition import Condition, parse_condition
from hil.files.scenario.file import Step
from hil.railroad.dispatch import dispatch
from hil.run.buttons import Buttons
from hil.run.faults import Faults
from hil.run.world import World
from hil.train import ground_work


class Script:
    def __init__(self, world: World, buttons: Buttons, hands_off: bool = False) -> None:
        """With `hands_off` a person is driving, so steps leave the controls alone."""
        self._world, self._buttons, self._hands_off = world, buttons, hands_off
        self.faults, self._steps = Faults(world), world.scenario.file.step
        first = [n for n, step in enumerate(self._steps) if step.after_s is None or n == 0]
        times = {n: max(self._steps[n].at_s or 0, self._steps[n].after_s or 0) for n in first}
        self._timed = deque(sorted((at_s, number) for number, at_s in times.items()))
        self._armed: dict[int, tuple[float, Condition | None]] = {}
        self.advice = "" if world.scenario.file.lesson else world.scenario.file.briefing

    def step(self, row: Row | None) -> None:
        """There is a row if any step has a condition."""
        now_s = self._world.now_s + 1e-6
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
                self._fire(number)

    def _arm(self, at_s: float, number: int) -> None:
        when = self._steps[number].when
        self._armed[number] = at_s, parse_condition(when) if when else None

    def _fire(self, number: int) -> None:
        self.do(self._steps[number])
        for following in self._steps[number + 1 : number + 2]:
            if following.after_s is not None:
                at_s = max(self._world.now_s + following.after_s, following.at_s or 0)
                self._arm(at_s, number + 1)

    def do(self, step: Step, by_hand: bool = False) -> None:
        """A step that a person gives `by_hand` may always work the controls."""
        world = self._world
        world.log.now_s = world.now_s
        if by_hand or not self._hands_off:
            world.stand.set(**(step.set.given if step.set else {}))
            self._buttons.press(step.press)
            if step.ask:
                world.ground_crew.ask(step.ask)
        dispatch(world.railroad, step)
        if step.ground:
            self._work(step.ground)
        if step.clear:
            self.faults.clear(step.clear)
        if step.fault:
            self.faults.inject(step.fault)
        if step.radio:
            world.radio.say(step.radio)
        if step.say is not None:
            self.advice = step.say

    def _work(self, work: GroundWork) -> None:
        train = self._world.train
        if work.hand_brakes is not None:
            ground_work.set_hand_brakes(train, work.hand_brakes)
        if work.retainers:
            ground_work.set_retainers(train, work.retainers, work.retainer_cars)
        if work.cut_out_car:
            ground_work.cut_out_brake(train, train.consist.car_indexes[work.cut_out_car - 1])
        if work.cut_in_car:
            ground_work.cut_in_brake(train, train.consist.car_indexes[work.cut_in_car - 1])
        if work.change_ends:
            self._world.change_ends()
