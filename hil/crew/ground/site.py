"""What the ground crew can see and say, and the walking that it takes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate, groupby, pairwise
from typing import Literal

from hil.crew.procedure import SECOND, Step, until, wait
from hil.files.consists.switched import Origin
from hil.files.scenario.file import Start
from hil.railroad.detectors import Detectors
from hil.railroad.radio import Radio
from hil.railroad.railroad import Railroad
from hil.railroad.switching_calls import Call
from hil.train.train import Train
from onboard.events import Log
from onboard.navigator import STOPPED_MPH
from onboard.units import PA_PER_PSI
from onboard.view import CabView

Trouble = Literal["no_brake", "sticking", "leak", "closed_cock", "parted_hose", "hand_brake"]

WALKING_FPS = 5.0  # invented
APPLIED_PSI = 5.0  # enough to push the piston out


class Abandoned(Exception):
    """The engineer has done something after which the job cannot go on."""


@dataclass
class Site:
    train: Train
    railroad: Railroad
    detectors: Detectors
    radio: Radio
    log: Log
    start: Start
    ask_the_cab: Callable[[], CabView]
    now_s: float = 0.0
    found: dict[int, Trouble] = field(default_factory=dict)  # by car, until it is repaired
    tagged_mph: dict[Origin, float] = field(default_factory=dict)  # each defective car's limit
    standing: bool = True  # the job in hand needs the train to stand
    at_car: int = 0
    picked_up: set[Origin] = field(default_factory=set)
    call: Call | None = None  # the last that was heard, while it is in force
    unheard: bool = False  # the radio on the ground has failed

    @property
    def cab(self) -> CabView:
        return self.ask_the_cab()

    @property
    def speed_mph(self) -> float:
        return abs(self.train.gauges.speed_mph)

    @property
    def equipment_mph(self) -> float | None:
        """The lowest limit of the tagged cars that are in the train now."""
        limits = (mph for car, mph in self.tagged_mph.items() if car in self.train.origins)
        return min(limits, default=None) if self.tagged_mph else None

    @property
    def reduction_psi(self) -> float:
        return self.cab.switches.regulating_psi - self.train.gauges.er_psi

    @property
    def released(self) -> bool:
        return self.cab.stand.automatic in ("release", "running")

    def index(self, car: int) -> int:
        return self.train.consist.car_indexes[car - 1]

    def cylinder_psi(self, index: int) -> float:
        return float(self.train.air[index].cylinder_pa) / PA_PER_PSI

    def say(self, words: str) -> None:
        if not self.unheard:
            self.radio.say(words)

    def second(self) -> Step:
        return SECOND, self._check_standing

    def wait(self, seconds: float, watch: Step = None) -> Step:
        return wait(seconds, (self.second, watch))

    def until(self, done: Callable[[], bool], words: str = "", watch: Step = None) -> Step:
        return partial(self.say, words) if words else None, until(done, (self.second, watch))

    def within(self, seconds: int, done: Callable[[], bool], then: Step, otherwise: Step) -> Step:
        """Looks after each second."""
        if not seconds:
            return otherwise
        return (
            self.second,
            lambda: then if done() else self.within(seconds - 1, done, then, otherwise),
        )

    def walk(
        self,
        cars: Sequence[int],
        at_each: Callable[[int], Step],
        watch: Step = None,
        each_s: float = 0.0,
    ) -> Step:
        def arrive(car: int) -> Step:
            self.at_car = car
            return at_each(car)

        def set_off() -> Step:
            consist = self.train.consist
            ends_ft = list(accumulate(each.length_ft for each in consist.vehicles))
            places_ft = [0.0, *(ends_ft[index] for index in consist.car_indexes)]
            steps, owed_s = list[Step](), 0.0
            for last, car in pairwise([self.at_car, *cars]):
                owed_s += abs(places_ft[car] - places_ft[last]) / WALKING_FPS + each_s
                steps += self.wait(int(owed_s), watch), partial(arrive, car)
                owed_s %= 1
            return tuple(steps)

        return set_off

    def _check_standing(self) -> None:
        if self.standing and self.speed_mph > 5 * STOPPED_MPH:
            raise Abandoned("the train moved")


def cars_named(cars: Iterable[int]) -> str:
    """Such as `car 3` or `cars 3, 7 to 9`."""
    ordered = sorted(cars)
    runs = (
        [car for _, car in run]
        for _, run in groupby(enumerate(ordered), lambda each: each[1] - each[0])
    )
    spans = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return f"car{'s' * (len(ordered) > 1)} {', '.join(spans)}"
