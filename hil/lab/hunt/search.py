"""Works through many cases: on workers in virtual time, or one by one on a rig."""

from collections.abc import AsyncIterator, Callable, Generator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from itertools import islice
from typing import NamedTuple

from hal.rig_file import RigFile
from hil.lab.hunt.case import Case
from hil.lab.hunt.draw import draw
from hil.lab.hunt.referee import Failure, Referee
from hil.lab.hunt.shrink import shrink
from hil.lab.hunt.trial import judge, refereed, scenario_of
from hil.run.live import live_run
from onboard.process import Pacer

_BATCH, _BATCHES_PER_WORKER = 10, 2


class Outcome(NamedTuple):
    number: int
    unavoidable: bool = False
    found: tuple[Case, Failure] | None = None


def try_cases(seed: int, numbers: range, drawn: Callable[[int, int], Case] = draw) -> list[Outcome]:
    outcomes = []
    for number in numbers:
        failure, unavoidable = judge(case := drawn(seed, number), refereed(case))
        found = shrink(case, failure) if failure and not unavoidable else None
        outcomes.append(Outcome(number, unavoidable, found))
    return outcomes


def hunt(seed: int, cases: int, executor: Executor, workers: int) -> Generator[Outcome, None, None]:
    """In the order in which they end. Only a few batches are in hand at once."""
    size = max(1, min(_BATCH, cases // (4 * workers)))
    batches = (range(first, min(first + size, cases)) for first in range(0, cases, size))
    in_hand: set[Future[list[Outcome]]] = set()
    try:
        while True:
            room = workers * _BATCHES_PER_WORKER - len(in_hand)
            in_hand |= {executor.submit(try_cases, seed, each) for each in islice(batches, room)}
            if not in_hand:
                return
            done, in_hand = wait(in_hand, return_when=FIRST_COMPLETED)
            for future in done:
                yield from future.result()
    finally:
        for future in in_hand:
            future.cancel()


async def hunt_on_a_rig(seed: int, cases: int, rig: RigFile) -> AsyncIterator[Outcome]:
    """In real time, so a failure is not shrunk. What could have been done is tried in memory."""
    for number in range(cases):
        case = draw(seed, number, on_the_test_track=True)
        case.faults = [act for act in case.faults if _can_be_injected(act[0]["fault"], rig)]
        async with live_run(scenario_of(case), rig, referee := Referee(case)) as run:
            await Pacer().run(lambda: run.cycle() and not referee.done)
        failure, unavoidable = judge(case, referee)
        yield Outcome(number, unavoidable, (case, failure) if failure and not unavoidable else None)


def _can_be_injected(fault: dict[str, str], rig: RigFile) -> bool:
    device = "gps" if fault["kind"] == "gps_jump" else fault.get("device")
    return "onboard" not in rig.outside or device not in rig.outside
