"""What the engineer can have done on the ground. It tells nothing of the line ahead."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from hil.crew.procedure import SECOND, Step, until
from hil.files.scenario.jobs import Job


@dataclass(frozen=True)
class Conductor:
    set_hand_brakes: Callable[[bool], None]
    leave_hand_brakes: Callable[[int], None]  # on that many at the head end, as the rest come off
    ask: Callable[[Job], None]
    job: Callable[[], Job | None]  # the one in hand
    hold_cars: Callable[[int], None]  # with so many hand brakes, besides any that are tied
    car_mph: Callable[[], float | None]  # on the tags of the cars that are in the train

    def busy(self) -> bool:
        return self.job() is not None

    def have(self, job: Job, each_second: Step = SECOND) -> Step:
        """Asks for it once the ground crew is free, and waits until it is over."""
        return (
            until(lambda: not self.busy()),
            partial(self.ask, job),
            until(lambda: not self.busy(), each_second),
        )
