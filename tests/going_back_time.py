"""Times going back, and seeking in the recording, after a long run with the automatic engineer.

python tests/going_back_time.py HOURS
"""

import asyncio
import random
import sys
import tempfile
import time
from pathlib import Path

from hil.files.scenario.loading import scenario_from
from hil.recording.debrief import debrief_of
from hil.recording.playback import playback_of
from hil.run.run import virtual_run
from hil.training.trainee_run import Rewind, TraineeRun
from screens.cli.records import Records, opened, set_aside

MILES = 400
TRIES = 12


def long_line():
    yield f'format = 1\nname = "Invented"\nfrom_mp = 0\nto_mp = {MILES}'
    for mp in range(0, MILES, 2):
        yield f'[[signal]]\nid = "S{mp}"\nmp = {mp}\ndirection = "increasing"'
        yield f"[[grade]]\nfrom_mp = {mp}\nto_mp = {mp + 2}\npercent = {(0.3, -0.4)[mp % 4 // 2]}"
        yield f"[[speed]]\nfrom_mp = {mp}\nto_mp = {mp + 2}\nmph = {(35, 50)[mp % 20 > 0]}"


async def main(folder, end_s):
    (folder / "line.toml").write_text("\n".join(long_line()))
    keys = {"territory": "line.toml", "consist": "grain", "engineer": "auto", "duration_s": 1}
    scenario = scenario_from({"format": 1, "start": {"milepost": 3}} | keys, folder)
    records, draw = Records(folder / "run.mcap"), random.Random(1)
    moments_s = sorted((draw.uniform(0, end_s) for _ in range(TRIES)), reverse=True)
    with opened(records) as observers:
        rewind = Rewind(lambda: set_aside(records), None)
        ride = TraineeRun(virtual_run(scenario, *observers), "", rewind)
        while ride.run.world.now_s < end_s:
            ride.cycle()
        print(f"checkpoints: {ride.checkpoints.size_bytes / 1e6:.1f} MB")
        print(f"recording: {records.recording.stat().st_size / 1e6:.1f} MB")
        took_s = []
        for moment_s in end_s - 0.05, *moments_s:
            began_s = time.perf_counter()
            ride.go_back(moment_s)
            await ride.catch_up()
            took_s.append(time.perf_counter() - began_s)
        ride.run.close()
    print(f"going back: at most {max(took_s):.2f} s")
    began_s = time.perf_counter()
    playback = playback_of(debrief_of(folder / "run.attempt-1.mcap").recording)
    print(f"opening the recording: {time.perf_counter() - began_s:.1f} s")
    took_s = []
    for moment_s in draw.sample(moments_s, TRIES):
        began_s = time.perf_counter()
        assert playback.approach(moment_s, 10**9) and abs(playback.view().now_s - moment_s) < 0.3
        took_s.append(time.perf_counter() - began_s)
    print(f"seeking: at most {max(took_s):.3f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        asyncio.run(main(Path(folder), 3600 * float(sys.argv[1])))
