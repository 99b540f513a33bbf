"""`headend cab`."""

import asyncio
import sys
from pathlib import Path

from hal.files.bad_input import BadInput
from hal.rig import Rig, load_rig
from screens.cli.records import Records, opened
from screens.cli.warm_up import warm_up


def open_cab(name: str | None, rig_path: Path | None, drive: bool, records: Records) -> None:
    from hil.scenario.loading import load_scenario

    rig = load_rig(rig_path) if rig_path else Rig(format=1)
    scenario = load_scenario(name) if name else None
    if not sys.stdin.isatty():
        raise BadInput("the cab needs a terminal", "Use `headend run` to run without one.")
    warm_up()
    if scenario is None:
        from screens.cab.chooser import Chooser
        from screens.cli.catalogue import scenario_titles

        if (choice := Chooser(scenario_titles()).run()) is None:
            return
        scenario, drive = load_scenario(choice[0]), choice[1]

    from hil.scenario.run import live_run
    from screens.cab.app import CabApp
    from screens.cli.run_session import RunSession

    async def ride() -> int:
        async with live_run(scenario, rig, *witnesses, hands_off=drive) as run:
            app = CabApp(RunSession(run, keeps_wall_time=bool(rig.outside)))
            await app.run_async()
            return app.return_code or 0

    with opened(records) as witnesses:
        sys.exit(asyncio.run(ride()))
