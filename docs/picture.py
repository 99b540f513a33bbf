"""Draws the README's picture of the cab: `python docs/picture.py`."""

import asyncio
import html
import re
import tempfile
from itertools import groupby
from pathlib import Path

from hil.files.scenario.loading import load_scenario
from hil.run.run import virtual_run
from hil.training.trainee_run import TraineeRun
from screens.cab.app import CabApp
from screens.cab.window.picture import QUADRANTS
from screens.cli.run_session import RunSession

MEET = """format = 1
territory = "tulsa"
consist = "grain"
duration_s = 600
start = { milepost = 430.7, track = "south", speed_mph = 30, set = { throttle = 6 } }

[[step]]
at_s = 0
train = { id = "3", milepost = 430.875, track = "north", direction = "decreasing", length_ft = 420 }
"""
CELL_WIDTH, CELL_HEIGHT, BASELINE = 12.2, 24.4, 18.5  # as Rich lays a screenshot out
TEXT = re.compile(
    r'<text class="([\w-]+)" x="([\d.]+)" y="([\d.]+)" textLength="[\d.]+"[^>]*>([^<]*)</text>'
)


def with_blocks_drawn(text: re.Match[str]) -> str:
    """A terminal fills the cell with a block character, where a font would leave seams."""
    style, x, y, characters = text[1], float(text[2]), float(text[3]), html.unescape(text[4])
    characters = characters.replace("\xa0", " ")
    if not characters.strip():
        return ""
    if not set(characters) <= set(QUADRANTS):
        return text[0]
    path, wide, tall = "", CELL_WIDTH / 2, CELL_HEIGHT / 2
    for half in 0, 1:
        filled = (
            QUADRANTS.index(each) >> 2 * half + side & 1 for each in characters for side in (0, 1)
        )
        left, top = x, y - BASELINE + half * tall
        for on, run in groupby(filled):
            width = wide * len(list(run))
            path += on * f"M{left:.1f} {top:.1f}h{width:.1f}v{tall}h-{width:.1f}z"
            left += width
    return f'<path class="{style}" d="{path}" shape-rendering="crispEdges"/>'


async def picture_of(scenario: str, until_mp: float) -> str:
    trainee_run = TraineeRun(virtual_run(load_scenario(scenario)))
    trainee_run.pacer.paused = True
    session = RunSession(trainee_run)
    app = CabApp(session)
    async with app.run_test(size=(160, 50)) as pilot:
        for _ in range(600):
            if session.scene().head_mp >= until_mp:
                break
            for _ in range(20):
                trainee_run.cycle()
            app.redraw()
        await pilot.pause()
        picture = app.export_screenshot(title="headend cab")
    # The picture must stand alone, so it names fonts rather than fetching one.
    picture = re.sub(r"@font-face \{.*?\}", "", picture, flags=re.DOTALL)
    picture = picture.replace("Fira Code", "DejaVu Sans Mono, Menlo, Consolas")
    return TEXT.sub(with_blocks_drawn, picture)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "meet.toml").write_text(MEET, encoding="utf-8")
        picture = asyncio.run(picture_of(str(Path(folder, "meet.toml")), 430.845))
    Path(__file__).with_name("cab.svg").write_text(picture, encoding="utf-8")
