"""A trainee's run that outlives its process, by keeping a journal and running it again."""

import time

from hal.files.bad_input import BadInput
from hil.recording.recorder import UNFINISHED
from hil.run.run import Run
from hil.training.actions import INTERRUPTION, RESUMED, Action, DeskPause, Hold, Note
from hil.training.journal import START_AGAIN, Entry, Journal, Place
from hil.training.trainee_run import OPENING_S, Rewind, TraineeRun
from onboard.process import CYCLES_PER_S
from onboard.units import PA_PER_PSI

_CYCLES_PER_PLACE = CYCLES_PER_S // 2  # the most that a killed run loses


class LastingRun(TraineeRun):
    def __init__(self, run: Run, trainee: str, rewind: Rewind, journal: Journal) -> None:
        """`run` is new. It is brought to where the journal ends, and waits there."""
        self._journal, self._closed = journal, False
        self._waiting_since_s = 0.0
        super().__init__(run, trainee, rewind)

    def act(self, action: Action) -> None:
        if not self.going_back and not self.run.over:
            super().act(action)
            self._journal.add(self.run.world.cycles, action)

    def interrupt(self, why: str) -> None:
        """Until `go_on`, time stands still. Before the briefing is read, it does anyway."""
        if self.waiting or self.run.over:
            return
        self.act(Note(INTERRUPTION, f"Interrupted: {why}"))
        self.waiting = self.run.world.now_s > OPENING_S
        self._waiting_since_s = time.time()

    def go_on(self) -> None:
        if self.waiting:
            self.waiting, away_s = False, max(0.0, time.time() - self._waiting_since_s)
            self.act(Note(RESUMED, f"Went on after {away_s:.0f} s"))
            self.pacer.compression = 1

    def go_back(self, to_s: float, by_the_desk: bool = False) -> None:
        """No further than the opening, or a run that was then left would have no row to read."""
        opening_s = min(OPENING_S, self.run.world.now_s)
        super().go_back(opening_s if 0 <= to_s < opening_s else to_s, by_the_desk)

    def cycle(self) -> bool:
        was = self.run.world.cycles
        more = super().cycle()
        if self.run.over and not self._closed:
            self.leave(for_good=True)
        elif self.run.world.cycles != was and self.run.world.cycles % _CYCLES_PER_PLACE == 0:
            self._keep_the_place()
        return more

    def leave(self, for_good: bool) -> None:
        """Makes the recording whole. Unless `for_good`, the run can still be brought back."""
        world, for_good = self.run.world, for_good or self.run.over
        if self._closed:
            return
        if not for_good and world.scenario.file.lesson is None:
            Note(UNFINISHED, "The run was abandoned")(self.run)
        self.run.close()
        place = None if self.going_back else self._place()
        self._journal.add(world.cycles, place=place, ended=for_good)
        self._closed = True

    def _open(self) -> None:
        entries = self._journal.entries()
        for entry in entries:
            self._follow(entry)
        self._journal.begin()
        if entries:
            self.interrupt("the cab was closed, and opened again")
            self._waiting_since_s = entries[-1].wall_s
        else:
            super()._open()
            self._keep_the_place()

    def _turn_back(self, to_cycle: int) -> None:
        self._journal.add(to_cycle, went_back=True)
        self._closed = False
        super()._turn_back(to_cycle)

    def _follow(self, entry: Entry) -> None:
        if self.run.world.cycles < entry.cycle:
            self.pacer.paused = False
        while self.run.world.cycles < entry.cycle and not self.run.over:
            self._run_on()
        if self.run.world.cycles < entry.cycle or entry.place not in (None, self._place()):
            cause = "this run cannot be brought back, since its lesson or Headend has changed"
            raise BadInput(cause, START_AGAIN)
        if action := entry.action:
            super().act(action)
            if isinstance(action, Hold):
                self._held_until_s[action.control] = action.until_s
            elif isinstance(action, DeskPause):
                self.pacer.paused = action.paused

    def _keep_the_place(self) -> None:
        self._journal.add(self.run.world.cycles, place=self._place())

    def _place(self) -> Place:
        train = self.run.world.train
        pipe_psi = train.air["pipe_pa"][0] / PA_PER_PSI
        figures = train.head_mp, train.gauges.speed_mph, pipe_psi
        return Place(*(round(float(each), 4) for each in figures))
