"""`headend hunt`."""

import asyncio
import sys
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from contextlib import closing
from pathlib import Path

from hal.files.bad_input import BadInput
from hal.rig_file import RigFile, load_rig
from hil.lab.hunt.export import export
from hil.lab.hunt.search import Outcome, hunt, hunt_on_a_rig
from hil.lab.montecarlo.workers import cores, dask_workers, local_workers
from screens.cli.output import console, print_json, progress
from screens.cli.records import writing
from screens.cli.warm_up import warm_up

_INTERRUPTED = 130


def run_hunt(
    cases: int, seed: int, out: Path, rig_path: Path | None, scheduler: str | None, as_json: bool
) -> bool:
    rig = _rig_to_hunt(rig_path, scheduler) if rig_path else None
    with writing(out):
        out.mkdir(parents=True, exist_ok=True)
    warm_up()
    tally, began_s = _Tally(seed, cases, out, as_json), time.perf_counter()
    interrupted = False
    try:
        if rig:
            asyncio.run(_on_a_rig(seed, cases, rig, tally.add))
        else:
            pool = dask_workers(scheduler) if scheduler else local_workers(min(cores(), cases))
            with pool as workers, closing(hunt(seed, cases, *workers)) as outcomes:
                for outcome in outcomes:
                    tally.add(outcome)
    except (KeyboardInterrupt, BrokenExecutor):
        interrupted = True
    finally:
        tally.bar.stop()
    tally.report(time.perf_counter() - began_s)
    if interrupted:
        print(f"Interrupted after {tally.cases:,} of {cases:,} cases.", file=sys.stderr)
        sys.exit(_INTERRUPTED)
    return not tally.failures


def _rig_to_hunt(path: Path, scheduler: str | None) -> RigFile:
    rig = load_rig(path)
    if scheduler:
        raise BadInput("a rig runs one case at a time", "Leave out --scheduler, or --rig.")
    if taken := sorted(rig.outside & {"control_stand", "office"}):
        cause = f"puts the {taken[0]} outside, and the hunter must work it"
        raise BadInput(cause, "Leave it to our stand-in.", path)
    return rig


async def _on_a_rig(seed: int, cases: int, rig: RigFile, add: Callable[[Outcome], None]) -> None:
    async for outcome in hunt_on_a_rig(seed, cases, rig):
        add(outcome)


class _Tally:
    def __init__(self, seed: int, cases: int, out: Path, as_json: bool) -> None:
        self._seed, self._out, self._as_json = seed, out, as_json
        self.cases = self.unavoidable = 0
        self.failures: dict[int, dict[str, object]] = {}
        self.bar = progress()
        self._task = self.bar.add_task("Hunting", total=cases)

    def add(self, outcome: Outcome) -> None:
        self.bar.start()  # not sooner: its thread must not be running when the workers are forked
        self.bar.advance(self._task)
        self.cases, self.unavoidable = self.cases + 1, self.unavoidable + outcome.unavoidable
        if outcome.found:
            with writing(self._out):
                path = export(*outcome.found, self._out, f"seed-{self._seed}-case-{outcome.number}")
            self.failures[outcome.number] = {"kind": outcome.found[1].kind, "file": str(path)}

    def report(self, wall_s: float) -> None:
        failures = [self.failures[number] for number in sorted(self.failures)]
        per_s = round(self.cases / wall_s, 2)
        if self._as_json:
            counts = {"cases": self.cases, "unavoidable": self.unavoidable, "cases_per_s": per_s}
            print_json({**counts, "failures": failures})
            return
        for failure in failures:
            console().print(f"{failure['kind']:<18}headend cab {failure['file']}", soft_wrap=True)
        print(
            f"{len(failures):,} failures and {self.unavoidable:,} unavoidable, "
            f"in {self.cases:,} cases at {per_s:g} a second."
        )
