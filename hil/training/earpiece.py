"""Keeps what the cab has heard from the ground. It is frozen with the run, so it goes back too."""

import re

from hil.files.scenario.jobs import TESTS, Job, TestName
from hil.railroad.radio import CALL
from hil.railroad.switching_calls import TEST_DUE, heard
from hil.recording.directions import Direction, direction_after
from hil.run.feel import counter_mp
from hil.run.observer import Observer
from hil.run.world import World
from onboard.events import Event


class Earpiece(Observer):
    def __init__(self) -> None:
        self.direction: Direction | None = None
        self.called_at_mp = 0.0  # by the distance counter
        self.talk: Event | None = None  # the last words that were no call
        self.hails = 0  # how often a conductor at work has spoken
        self.test_due: TestName | None = None  # until it is passed
        self._job: Job | None = None

    def see(self, world: World, events: list[Event], last: bool) -> None:
        job = world.ground_crew.job
        if job != self._job:
            self.direction = None
        if events:
            self.hails += bool(job or self._job) and any(e.kind == "radio" for e in events)
            if job and (direction := direction_after(self.direction, events)) != self.direction:
                self.direction, self.called_at_mp = direction, counter_mp(world.train)
            for event in events:
                if event.kind in ("radio", CALL) and not heard(event.text):
                    self.talk = event
                self._note_a_test(event)
        self._job = job

    def _note_a_test(self, event: Event) -> None:
        if event.kind == TEST_DUE:
            first = re.split(r"\W", event.text)[0]
            self.test_due = next((name for name in TESTS if name == first), None)
        elif event.kind == "certificate" and self.test_due:
            passed = event.text.startswith(f"{TESTS[self.test_due].title} passed")
            self.test_due = None if passed else self.test_due
