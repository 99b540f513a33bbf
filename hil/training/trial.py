"""Puts a lesson on trial: its demonstration, a trainee who follows it, and every spoilt run."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import takewhile
from math import inf
from random import Random
from typing import NamedTuple

from hil.examiner.live import LiveExaminer
from hil.examiner.verdict import verdict_of
from hil.files.scenario.loading import Scenario
from hil.railroad.switching_calls import SWITCHING_CALL
from hil.run.checkpoints import Checkpoints
from hil.run.run import CYCLES_PER_ROW, virtual_run
from hil.training.follower import QUICKEST_S, SLOWEST_S, Follower
from hil.training.loss import loss_of
from hil.training.spoils import LATE_S, Demonstration, spoils_of
from onboard.process import CYCLES_PER_S

DRAWN_FOLLOWERS = 3
_PATIENCE_S = 120.0  # beyond the demonstration's longest wait at a stand
_UNANSWERED_S = 2 * LATE_S


class Outcome(NamedTuple):
    kind: str  # "demonstration", "prompted", or the kind of spoil
    name: str
    passed: bool
    score: int
    why: str  # it failed; or else the rules of its findings

    @property
    def spoilt(self) -> bool:
        return self.kind not in ("demonstration", "prompted")


class _Attempt:
    def __init__(self, scenario: Scenario, hands_off: bool = False) -> None:
        live = LiveExaminer(scenario)
        self.run, self._examiner = virtual_run(scenario, live, hands_off=hands_off), live.examiner
        self.longest_wait_s = self._stood_s = 0.0

    def judged(
        self, kind: str, name: str, look: Callable[[], None] | None = None, patience_s: float = inf
    ) -> Outcome:
        """It stops once it is lost, or has stood for `patience_s` with nothing happening.

        With any patience at all, it also stops when the conductor has long called in vain.
        """
        run, file, findings = self.run, self.run.world.scenario.file, self._examiner.findings
        claims, stirred_s, seen, loss = run.expectations.claims, run.world.now_s, (0, 0), None
        while not loss and run.world.now_s - stirred_s <= patience_s and run.cycle():
            if look and run.world.cycles % CYCLES_PER_ROW == 0:
                look()
            if run.world.cycles % CYCLES_PER_S == 0:
                loss = loss_of(file, findings, claims)
                news = len(run.events), len(run.script.moved_s)
                if news != seen or run.row["speed_mph"]:
                    stirred_s, seen = run.world.now_s, news
                self.longest_wait_s = max(self.longest_wait_s, run.world.now_s - stirred_s)
                if patience_s < inf and self._unanswered_s() >= _UNANSWERED_S:
                    break
        run.conclude()
        verdict = verdict_of(file, findings, claims)
        marked = [f"{each.rule}: {each.done}" for each in verdict.findings]
        missed = [loss.why] if loss else [f"Goal missed: {each}" for each in verdict.missed]
        return Outcome(kind, name, verdict.passed, verdict.score, "; ".join([*missed, *marked]))

    def _unanswered_s(self) -> float:
        """For how long the conductor has been repeating one call, with no motion or move."""
        run = self.run
        if run.row["speed_mph"] or not run.row["ground_call"]:
            self._stood_s = run.world.now_s
        elif made := run.script.hands.made:
            self._stood_s = max(self._stood_s, made[-1][0])
        calls = []
        for event in takewhile(lambda each: each.t_s >= self._stood_s, reversed(run.events)):
            if event.kind == SWITCHING_CALL:
                calls.append(event)
        same = list(takewhile(lambda each: each.text == calls[0].text, calls))
        return same[0].t_s - same[-1].t_s if same else 0.0


class _Onlooker:
    """Notes what the demonstration had to choose from, and keeps checkpoints of it."""

    def __init__(self, attempt: _Attempt) -> None:
        self._attempt, self._run, self._alerter_warned = attempt, attempt.run, False
        self.checkpoints = Checkpoints[_Attempt]()
        self._choices: dict[str, list[str]] = {}

    def look(self) -> None:
        self.checkpoints.offer(self._run.world.cycles, self._attempt)
        view = self._run.world.view()
        self._alerter_warned |= view.alerter == "warning"
        if view.page.prompt:
            keys = [each for each in view.page.keys if each]
            for key in keys:
                self._choices.setdefault(key, [each for each in keys if each != key])

    @property
    def seen(self) -> Demonstration:
        script = self._run.script
        return Demonstration(script.moved_s, self._choices, self._alerter_warned, script.hands.made)


def prompted(scenario: Scenario, delays: Random | float, name: str = "") -> Outcome:
    attempt = _Attempt(scenario, hands_off=True)
    return attempt.judged("prompted", name, Follower(attempt.run, delays).look)


def prompted_runs(scenario: Scenario, drawn: int = DRAWN_FOLLOWERS) -> Iterator[Outcome]:
    for late_s in QUICKEST_S, SLOWEST_S:
        yield prompted(scenario, late_s, f"follows the prompts {late_s:g} s late")
    for seed in range(1, drawn + 1):
        name = f"follows the prompts {QUICKEST_S:g} to {SLOWEST_S:g} s late, draw {seed}"
        yield prompted(scenario, Random(f"{scenario.file.seed} {seed}"), name)


def trial_of(scenario: Scenario, drawn: int = DRAWN_FOLLOWERS) -> Iterator[Outcome]:
    """A demonstration that fails is not worth spoiling."""
    good = _Attempt(scenario)
    onlooker = _Onlooker(good)
    yield (outcome := good.judged("demonstration", "the demonstration", onlooker.look))
    if not outcome.passed:
        return
    yield from prompted_runs(scenario, drawn)
    for kind, name, file, same_until_s in spoils_of(scenario.file, onlooker.seen):
        if kept := onlooker.checkpoints.before(int(same_until_s * CYCLES_PER_S) - 1):
            attempt = kept[1].thaw()
            attempt.run.script.rewrite(file.step)
        else:
            attempt = _Attempt(replace(scenario, file=file))
        yield attempt.judged(kind, name, patience_s=good.longest_wait_s + _PATIENCE_S)
