"""`headend run`."""

import asyncio
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from hal.files.bad_input import BadInput
from hal.rig import Rig, load_rig
from hil.scenario.findings import findings_in
from hil.scenario.loading import Scenario, load_scenario
from hil.scenario.run import Run, live_run, virtual_run
from hil.scenario.trace import TraceWriter
from onboard.process import Pacer
from screens.cli.output import console, print_json, progress
from screens.cli.warm_up import warm_up

_CYCLES_BETWEEN_UPDATES = 20


def run_scenario(
    name: str,
    as_json: bool,
    trace_path: Path | None,
    trace_every_s: float,
    rig_path: Path | None,
    real_time: bool,
) -> bool:
    if not 0 < trace_every_s < math.inf:
        raise BadInput(f"--trace-every cannot be {trace_every_s:g}", "Give seconds, from 0.05 up.")
    scenario, rig = load_scenario(name), load_rig(rig_path) if rig_path else Rig(format=1)
    warm_up()
    with _tracing(trace_path, trace_every_s) as trace, progress() as bar:
        task = bar.add_task(scenario.file.title, total=scenario.file.duration_s)

        def stepper(run: Run) -> Callable[[], bool]:
            def cycle() -> bool:
                if run.bench.cycles % _CYCLES_BETWEEN_UPDATES == 0:
                    bar.update(task, completed=run.bench.now_s)
                return run.cycle()

            run.trace = trace
            return cycle

        began_s = time.perf_counter()
        if real_time or rig.outside or rig.can or rig.mqtt:
            run = asyncio.run(_run_live(scenario, rig, stepper))
        else:
            cycle = stepper(run := virtual_run(scenario))
            while cycle():
                pass
    (_print_json if as_json else _print_text)(run, time.perf_counter() - began_s)
    return run.passed


async def _run_live(
    scenario: Scenario, rig: Rig, stepper: Callable[[Run], Callable[[], bool]]
) -> Run:
    async with live_run(scenario, rig) as run:
        await Pacer().run(stepper(run))
        return run


@contextmanager
def _tracing(path: Path | None, every_s: float) -> Iterator[TraceWriter | None]:
    if path is None:
        yield None
        return
    try:
        with path.open("w", encoding="utf-8", newline="") as file:
            yield TraceWriter(file, every_s)
    except OSError as error:
        remedy = "Check its folder, and the space on the disk."
        raise BadInput(f"cannot be written ({error.strerror})", remedy, path) from None


def _print_json(run: Run, wall_s: float) -> None:
    print_json(
        {
            "passed": run.passed,
            "simulated_s": run.bench.now_s,
            "wall_s": round(wall_s, 3),
            "final": run.row,
            "events": [event._asdict() for event in sorted(run.events, key=lambda each: each.t_s)],
            "findings": [finding._asdict() for finding in findings_in(run.events, run.bench.rules)],
            "expectations": [
                {
                    "kind": claim.kind,
                    "condition": claim.text,
                    "met": claim.met,
                    "t_s": claim.settled_at_s,
                }
                for claim in run.expectations.claims
            ],
        }
    )


def _print_text(run: Run, wall_s: float) -> None:
    out = console()
    out.print(run.bench.scenario.file.title, style="bold")
    for event in sorted(run.events, key=lambda each: each.t_s):
        out.print(f"{event.t_s:9.1f} s  {event.text}", soft_wrap=True)
    for finding in findings_in(run.events, run.bench.rules):
        out.print(f"{finding.rule}, at {finding.t_s:.1f} s: {finding.text}", soft_wrap=True)
    for claim in run.expectations.claims:
        when = f" (at {claim.settled_at_s:.1f} s)" if claim.settled_at_s is not None else ""
        verdict, style = ("met", "green") if claim.met else ("NOT MET", "bold red")
        out.print(f"{verdict}: {claim.kind} {claim.text}{when}", style=style, soft_wrap=True)
    out.print(
        f"{'PASSED' if run.passed else 'FAILED'}: {run.bench.now_s:g} s run in {wall_s:.1f} s, "
        f"ending at MP {run.row['head_mp']:.2f} and {run.row['speed_mph']:.1f} mph",
        style="bold",
    )
