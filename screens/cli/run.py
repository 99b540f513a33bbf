"""`headend run`."""

import asyncio
import sys
import time
from functools import partial
from pathlib import Path

from hal.live.watch import Tally
from hal.rig_file import RigFile, load_rig
from hil.examiner.live import LiveExaminer
from hil.examiner.verdict import Verdict, verdict_of
from hil.railroad.switching_calls import SWITCHING_CALL
from hil.run.live import live_run
from hil.run.run import Run, virtual_run
from onboard.process import Pacer
from screens.cli.output import console, print_json, progress
from screens.cli.records import Records, opened
from screens.cli.scenario_choice import chosen
from screens.cli.warm_up import warm_up
from screens.debrief.figures import finding_json, ride_json
from screens.sound.wav import check_wav

_CYCLES_BETWEEN_UPDATES = 40


def run_scenario(
    name: str,
    mistake: bool,
    as_json: bool,
    records: Records,
    rig_path: Path | None,
    real_time: bool,
) -> bool:
    scenario, rig = chosen(name, mistake), load_rig(rig_path) if rig_path else RigFile(format=1)
    if records.sound:
        check_wav(records.sound, scenario.file.duration_s)
    warm_up()
    pacer = Pacer()
    with opened(records) as observers, progress() as bar:
        observers.append(live := LiveExaminer(scenario))
        task = bar.add_task(scenario.file.title, total=scenario.file.duration_s)

        def cycle(run: Run) -> bool:
            if run.world.cycles % _CYCLES_BETWEEN_UPDATES == 0:
                bar.update(task, completed=run.world.now_s)
            return run.cycle()

        async def run_live() -> Run:
            tell = partial(print, file=sys.stderr)
            async with live_run(scenario, rig, *observers, tell=tell) as run:
                await pacer.run(partial(cycle, run))
                return run

        async def run_virtual() -> Run:
            run = virtual_run(scenario, *observers)
            while cycle(run):
                if run.world.cycles % _CYCLES_BETWEEN_UPDATES == 0:
                    await asyncio.sleep(0)  # Ctrl-C takes effect here, between two whole records
            return run

        began_s = time.perf_counter()
        over_real_links = real_time or rig.outside or rig.can or rig.mqtt
        run = asyncio.run(run_live() if over_real_links else run_virtual())
    verdict = verdict_of(scenario.file, live.examiner.findings, run.expectations.claims)
    passed = verdict.passed if scenario.file.lesson else not verdict.missed
    bench = run.world.watch.tally(pacer.missed) if run.world.watch else None
    show = _print_json if as_json else _print_text
    show(run, verdict, passed, time.perf_counter() - began_s, bench)
    return passed


def _print_json(
    run: Run, verdict: Verdict, passed: bool, wall_s: float, bench: Tally | None
) -> None:
    print_json(
        {
            "passed": passed,
            "score": verdict.score,
            **ride_json(verdict),
            "wreck": run.wreck and run.wreck._asdict(),
            "simulated_s": run.world.now_s,
            "wall_s": round(wall_s, 3),
            "bench": bench and bench._asdict(),
            "final": dict(run.row),
            "events": [event._asdict() for event in sorted(run.events, key=lambda each: each.t_s)],
            "findings": list(map(finding_json, verdict.findings)),
            "certificates": [each.text for each in run.certificates],
            "expectations": [
                {
                    "kind": claim.kind,
                    "condition": claim.text,
                    "met": claim.met,
                    "t_s": claim.settled_at_s,
                }
                for claim in verdict.claims
            ],
        }
    )


def _print_text(
    run: Run, verdict: Verdict, passed: bool, wall_s: float, bench: Tally | None
) -> None:
    out = console()
    out.print(run.world.scenario.file.title, style="bold")
    for event in sorted(run.events, key=lambda each: each.t_s):
        if event.kind != SWITCHING_CALL:  # it was said on the radio too
            out.print(f"{event.t_s:9.1f} s  {event.text}", soft_wrap=True)
    for finding in verdict.findings:
        out.print(f"{finding.rule}, at {finding.t_s:.1f} s: {finding.text}", soft_wrap=True)
    for claim in verdict.claims:
        when = f" (at {claim.settled_at_s:.1f} s)" if claim.settled_at_s is not None else ""
        word, style = ("met", "green") if claim.met else ("NOT MET", "bold red")
        out.print(f"{word}: {claim.kind} {claim.text}{when}", style=style, soft_wrap=True)
    for line in bench.lines() if bench else ():
        out.print(line, style="yellow", soft_wrap=True)
    if run.world.scenario.file.lesson:
        out.print(f"Score {verdict.score} of 100, with {verdict.pass_mark} to pass")
    out.print(
        f"{_outcome(run, verdict, passed)}: {run.world.now_s:g} s run in {wall_s:.1f} s, "
        f"ending at MP {run.row['head_mp']:.2f} and {run.row['speed_mph']:.1f} mph",
        style="bold",
        soft_wrap=True,
    )


def _outcome(run: Run, verdict: Verdict, passed: bool) -> str:
    """A wreck may be what the scenario is for, so it is told of, and leaves the exit code alone."""
    if not passed:
        return "FAILED, and WRECKED" if run.wreck else "FAILED"
    if run.wreck:
        return "WRECKED, with every expectation met" if verdict.claims else "WRECKED"
    return "PASSED"
