"""Takes the engineer's requests, one job at a time, and certifies the tests."""

from collections.abc import Callable
from functools import partial

from hil.crew.ground import chores, locomotive_tests
from hil.crew.ground.site import Abandoned, Site, cars_named
from hil.crew.ground.switching.plan import Refused
from hil.crew.ground.switching.switcher import Switcher
from hil.crew.ground.train_tests import Trial
from hil.crew.procedure import Procedure, Step
from hil.files.scenario.jobs import SWITCHING, TESTS, Job, SwitchingName, TestName

_CHORES: dict[str, Callable[[Site], Step]] = {
    "apply_hand_brakes": chores.apply_hand_brakes,
    "release_hand_brakes": chores.release_hand_brakes,
    "set_retainers": partial(chores.turn_retainers, "high_pressure"),
    "restore_retainers": partial(chores.turn_retainers, "exhaust"),
    "inspect": chores.inspect,
    "repair": chores.repair,
    "leave_train": chores.leave_train,
}
_OF_LOCOMOTIVES: dict[str, Callable[[Trial], Step]] = {
    "locomotive_consist": locomotive_tests.locomotive_consist,
    "locomotive_standing": locomotive_tests.locomotive_standing,
    "locomotive_running": locomotive_tests.locomotive_running,
}
_IN_MOTION = ("running", "locomotive_running", "release_hand_brakes")


class GroundCrew:
    def __init__(self, site: Site, switcher: Switcher) -> None:
        self.site, self.switcher = site, switcher
        self.job: Job | None = None
        self._procedure = Procedure()

    def ask(self, job: Job) -> None:
        site = self.site
        if job == "cancel":
            self.job = None
            self._procedure.drop()
            site.say("Standing by.")
        elif self.job:
            site.say(f"I am still busy with the {self.job.replace('_', ' ')}.")
        elif site.speed_mph > 0.5 and job not in _IN_MOTION:
            site.say("Stop the train first.")
        elif job in SWITCHING:
            self._switch(job)
        elif job in TESTS and job not in _OF_LOCOMOTIVES and not site.train.consist.cars:
            site.say("That test is for a train, and we have no cars.")
        else:
            self.job, site.standing, site.at_car = job, job not in _IN_MOTION, 0
            work = partial(self._test, job) if job in TESTS else partial(_CHORES[job], site)
            self._procedure = Procedure(self.switcher.come_back, work)

    def _switch(self, job: SwitchingName) -> None:
        try:
            self._procedure = Procedure(self.switcher.begin(job))
            self.job, self.site.standing = job, False
        except Refused as reason:
            self.site.log.add("not_done", f"Not done: {reason}")
            self.site.say(f"We cannot do that: {reason}.")

    def step(self, now_s: float) -> None:
        """Called each second."""
        self.site.now_s = now_s
        if not self.switcher.conductor.in_cab and self.job not in SWITCHING:
            self.switcher.idle()
        try:
            if not self._procedure.advance():
                self.job = None
        except Abandoned as reason:
            self._procedure.drop()
            if self.job in TESTS:
                self.site.log.add("test_void", f"{TESTS[self.job].title} void: {reason}")
            self.site.say(f"I am stopping work: {reason}. Ask again when you are ready.")
            self.job = None

    def _test(self, name: TestName) -> Step:
        trial = Trial(self.site)
        of_locomotives = _OF_LOCOMOTIVES.get(name)
        test = partial(of_locomotives, trial) if of_locomotives else getattr(trial, name)
        return test, partial(self._certify, name, trial)

    def _certify(self, name: TestName, trial: Trial) -> None:
        site, test = self.site, TESTS[name]
        if trial.faults:
            site.log.add("test_failed", f"{test.title} failed: {'; '.join(trial.faults)}")
            site.say(f"The test failed: {'; '.join(trial.faults)}.")
        else:
            site.log.add("certificate", f"{test.title} passed: {self._particulars(trial)}")
            site.say(f"{test.title} passed. You have your certificate.")

    def _particulars(self, trial: Trial) -> str:
        """What CSX 5212 has the engineer record."""
        site, train = self.site, self.site.train
        start, consist = site.start, train.consist
        day, minute = divmod(int(start.time_s + site.now_s) // 60, 24 * 60)
        cut_out = [n for n, index in enumerate(consist.car_indexes, 1) if index in train.tagged_out]
        return "; ".join(
            [
                f"day {day + 1} at {minute // 60:02d}{minute % 60:02d}",
                f"MP {train.head_mp:.1f}, {site.railroad.database.territory.name}",
                f"{consist.locomotives} locomotives and {consist.cars} cars",
                *trial.notes,
                f"{train.dynamic_axles} dynamic brake axles",
                f"brakes cut out: {cars_named(cut_out) if cut_out else 'none'}",
                f"by employee {start.employee}",
            ]
        )
