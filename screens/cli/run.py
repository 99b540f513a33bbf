"""`headend run`."""

import asyncio
import time
from functools import partial
from pathlib import Path

from hal.rig import Rig, load_rig
from hil.scenario.findings import findings_in
from hil.scenario.loading import load_scenario
from hil.scenario.run import Run, live_run, virtual_run
from onboard.process import Pacer
from screens.cli.output import console, print_json, progress
from screens.cli.records import Records, opened
from screens.cli.warm_up import warm_up

_CYCLES_BETWEEN_UPDATES = 20


def run_scenario(
    name: str, as_json: bool, records: Records, rig_path: Path | None, real_time: bool
) -> bool:
    scenario, rig = load_scenario(name), load_rig(rig_path) if rig_path else Rig(format=1)
    warm_up()
    with opened(records) as witnesses, progress() as bar:
        task = bar.add_task(scenario.file.title, total=scenario.file.duration_s)

        def cycle(run: Run) -> bool:
            if run.bench.cycles % _CYCLES_BETWEEN_UPDATES == 0:
                bar.update(task, completed=run.bench.now_s)
            return run.cycle()

        async def run_live() -> Run:
            async with live_run(scenario, rig, *witnesses) as run:
                await Pacer().run(partial(cycle, run))
                return run

        began_s = time.perf_counter()
        if real_time or rig.outside or rig.can or rig.mqtt:
            run = asyncio.run(run_live())
        else:
            run = virtual_run(scenario, *witnesses)
            while cycle(run):
                pass
    (_print_json if as_json else _print_text)(run, time.perf_counter() - began_s)
    return run.passed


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
