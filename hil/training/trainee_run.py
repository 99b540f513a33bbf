"""One person's time in the cab: the run in step with the clock, its examiner, and going back."""

import asyncio
from collections.abc import Callable
from typing import NamedTuple

from hal.files.bad_input import BadInput
from hal.memory import MemoryWiring
from hil.examiner.examiner import Examiner
from hil.examiner.live import LiveExaminer
from hil.examiner.verdict import Verdict, verdict_of
from hil.run.checkpoints import Checkpoints
from hil.run.run import Run
from hil.run.snapshot import Reopen
from hil.training.actions import DESK, Action, Ask, Hold, Move, Note
from hil.training.earpiece import Earpiece
from onboard.process import CYCLES_PER_S, Pacer

OPENING_S = 0.5  # run before a lesson's briefing, so that its first steps show
_CYCLES_BETWEEN_BREATHS = 200


class Rewind(NamedTuple):
    """What going back needs of whoever keeps the run's files."""

    set_aside: Callable[[], Reopen]  # keeps the attempt that is given up
    again: Callable[[], Run]  # starts afresh, for a run over real links, which has no checkpoint


class TraineeRun:
    run: Run
    examiner: Examiner
    earpiece: Earpiece

    def __init__(self, run: Run, trainee: str = "", rewind: Rewind | None = None) -> None:
        """Without `rewind` it keeps the wall's time, as it must with outside devices."""
        self.trainee, self._rewind, self.pacer = trainee, rewind, Pacer()
        self.checkpoints = Checkpoints[tuple[Run, Examiner, Earpiece]]()
        self._actions: list[tuple[int, Action]] = []
        self._held_until_s: dict[str, float] = {}
        self._back_to: int | None = None
        self._why_back: Note | None = None
        self.waiting = False  # for its trainee, whatever the pace
        self._take(run)
        self._open()

    @property
    def going_back(self) -> bool:
        return self._back_to is not None

    @property
    def can_go_back(self) -> bool:
        return self._rewind is not None and not self.going_back

    @property
    def verdict(self) -> Verdict:
        file, claims = self.run.world.scenario.file, self.run.expectations.claims
        return verdict_of(file, self.examiner.findings, claims, self.run.over)

    def act(self, action: Action) -> None:
        """Everything that a person does comes through here, so that it can be done again."""
        if not self.going_back and not self.run.over:
            self._actions += [(self.run.world.cycles, action)] * (self._rewind is not None)
            action(self.run)

    def hold(self, control: str, seconds: float) -> None:
        self._held_until_s[control] = self.run.world.now_s + seconds
        self.act(Hold(control, self._held_until_s[control]))

    def set_pace(self, paused: bool, compression: int) -> None:
        if self._rewind:
            self.pacer.paused, self.pacer.compression = paused, compression
            if self.run.world.watch:
                self.run.world.watch.excuse()

    def go_back(self, to_s: float, by_the_desk: bool = False) -> None:
        if self._rewind is None:
            raise BadInput("outside devices cannot be taken back", "Start the run again.")
        if self.going_back or not 0 <= to_s <= self.run.world.now_s:
            raise BadInput("the run is not past that moment", "Give an earlier one.")
        self._back_to, self.pacer.paused = round(to_s * CYCLES_PER_S), False
        words = f"The desk took the run back to here, from {self.run.world.now_s - to_s:.0f} s on"
        self._why_back = Note(DESK, words) if by_the_desk else None

    def cycle(self) -> bool:
        """Returns False when it is time to go back."""
        if self.waiting:
            return not self.going_back
        for control, until_s in self._held_until_s.items():
            if self.run.world.now_s >= until_s and getattr(self.run.world.stand.controls, control):
                self.act(Move({control: False}))
        if not self.run.over:
            hails = self.earpiece.hails
            self._run_on()
            if self.earpiece.hails != hails and self._is_driven and self.pacer.compression > 1:
                self.set_pace(self.pacer.paused, 1)
        return not self.going_back

    async def keep_time(self) -> None:
        while True:
            await self.pacer.run(self.cycle)
            await self.catch_up()

    async def catch_up(self) -> None:
        """The run is seeded, so the same actions at the same cycles bring it to the same place."""
        assert self._rewind is not None and self._back_to is not None
        self.run.close()
        reopen = self._rewind.set_aside()
        self._turn_back(self._back_to)
        if kept := self.checkpoints.before(self._back_to):
            self.run, self.examiner, self.earpiece = kept[1].thaw(reopen)
        else:
            self._take(self._rewind.again())
        since = [each for each in self._actions if each[0] >= self.run.world.cycles]
        for cycle, action in [*since, (self._back_to, None)]:
            while self.run.world.cycles < cycle and self._run_on():
                if self.run.world.cycles % _CYCLES_BETWEEN_BREATHS == 0:
                    await asyncio.sleep(0)
            if action:
                action(self.run)
        self._held_until_s = dict.fromkeys(self._held_until_s, 0.0)
        self._back_to, self.pacer.paused = None, True
        if self._why_back:
            self.act(self._why_back)

    @property
    def _is_driven(self) -> bool:
        """By a person, who must answer the conductor; and not only watched."""
        return self.run.hands_off or any(isinstance(e, Move | Ask) for _, e in self._actions)

    def _open(self) -> None:
        if self.run.world.scenario.file.lesson:
            self.run.advance(OPENING_S)

    def _turn_back(self, to_cycle: int) -> None:
        self.checkpoints.forget_after(to_cycle)
        self._actions = [each for each in self._actions if each[0] < to_cycle]

    def _run_on(self) -> bool:
        if more := self.run.cycle():
            self._offer_checkpoint()
        return more

    def _offer_checkpoint(self) -> None:
        """Before anything that the person does in this cycle."""
        if self._rewind and isinstance(self.run.world.wiring, MemoryWiring):
            kept = self.run, self.examiner, self.earpiece
            self.checkpoints.offer(self.run.world.cycles, kept)

    def _take(self, run: Run) -> None:
        live = LiveExaminer(run.world.scenario)
        self.run, self.examiner, self.earpiece = run, live.examiner, Earpiece()
        run.observers += live, self.earpiece
        if run.world.scenario.file.lesson is None:
            run.never_end()
        self._offer_checkpoint()
