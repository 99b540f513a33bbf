"""A trainee who does what the prompts say, a little late, and nothing else."""

from random import Random

from hil.files.scenario.file import Step
from hil.run.prompts import Prompt
from hil.run.run import Run
from hil.training.lesson_warnings import is_told_by_the_step_before

QUICKEST_S, SLOWEST_S = 1.0, 5.0


class Follower:
    def __init__(self, run: Run, delays: Random | float) -> None:
        """`delays` draws how late each move is, or is that many seconds."""
        self._run, self._delays = run, delays
        self._read: set[tuple[int | None, float]] = set()

    def look(self) -> None:
        script, delays = self._run.script, self._delays
        for prompt in script.prompts.showing:
            if (prompt.number, prompt.given_s) in self._read:
                continue
            self._read.add((prompt.number, prompt.given_s))
            late_s = delays.uniform(QUICKEST_S, SLOWEST_S) if isinstance(delays, Random) else delays
            script.hands.plan(self._run.world.now_s + late_s, self._meant_by(prompt))

    def _meant_by(self, prompt: Prompt) -> Step:
        steps = self._run.world.scenario.file.step
        if prompt.number is not None and is_told_by_the_step_before(steps, prompt.number + 1):
            return steps[prompt.number + 1]
        return prompt.step
