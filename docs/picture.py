"""Draws the README's picture of the cab: `python docs/picture.py`."""

import asyncio
import re
from pathlib import Path

from hil.files.scenario.loading import load_scenario
from hil.run.run import virtual_run
from hil.training.trainee_run import TraineeRun
from screens.cab.app import CabApp
from screens.cli.run_session import RunSession


async def main() -> None:
    trainee_run = TraineeRun(virtual_run(load_scenario("stop-signal")))
    trainee_run.pacer.paused = True
    app = CabApp(RunSession(trainee_run))
    async with app.run_test(size=(160, 50)) as pilot:
        for _ in range(22):
            for _ in range(100):
                trainee_run.cycle()
            app.redraw()
        await pilot.pause()
        picture = app.export_screenshot(title="headend cab")
    # The picture must stand alone, so it names fonts rather than fetching one.
    picture = re.sub(r"@font-face \{.*?\}", "", picture, flags=re.DOTALL)
    picture = picture.replace("Fira Code", "DejaVu Sans Mono, Menlo, Consolas")
    Path(__file__).with_name("cab.svg").write_text(picture, encoding="utf-8")


asyncio.run(main())
