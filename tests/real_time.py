"""Times the cab from outside, with its display open: `python tests/real_time.py SECONDS`.

This process is a control stand on slcan. It moves a handle at random moments, and times the
onboard's answer to the brake valve. The moving train sends a frame each cycle, so a gap of two
cycles is a missed one.
"""

import os
import resource
import select
import subprocess
import sys
import tempfile
import time
import tty
from pathlib import Path
from random import Random

import numpy as np

from firmware_bridge.frames import BrakeCommand, PlantMotion, StandControls, StandSwitches
from hal.can_node import CanOutbox

SCENARIO = """format = 1\nterritory = "test-track"\nconsist = "grain"\nduration_s = 3600
start = { milepost = 2, speed_mph = 40 }"""
RIG = """format = 1\ndevices.control_stand.outside = true
can = {{ interface = "slcan", channel = "{}", options = {{ sleep_after_open = 0 }} }}"""


def measure(bus, screen, seconds):
    controls = StandControls(reverser="forward", throttle=3)
    switches, outbox, random = StandSwitches(90, eot_id=12345), CanOutbox(), Random(1)
    answers_s, cycles_s, unread, moved_s, move_s = [], [], b"", None, float("inf")
    while not cycles_s or time.monotonic() < cycles_s[0] + seconds:
        now_s = time.monotonic()
        if moved_s is None and now_s >= move_s:
            controls.bail, moved_s = not controls.bail, now_s
        controls.radio = now_s % 20 < 10  # for the alerter
        for frame_id, data in outbox.due(now_s, controls, switches):
            os.write(bus, b"t%03X8%s\r" % (frame_id, data.hex().encode()))
        for ready in select.select([bus, screen], [], [], random.uniform(0.005, 0.02))[0]:
            data = os.read(ready, 65536)
            *lines, unread = (unread + data * (ready == bus)).split(b"\r")
            for line in (each for each in lines if each.startswith(b"t")):
                frame_id, word = int(line[1:4], 16), bytes.fromhex(line[5:].decode())
                word, heard_s = int.from_bytes(word, "little"), time.monotonic()
                if frame_id == PlantMotion.ID and PlantMotion.unpack(word).odometer_ft > 100:
                    cycles_s.append(heard_s)
                    move_s = min(move_s, heard_s + random.uniform(0.1, 0.4))
                if frame_id == BrakeCommand.ID and moved_s:
                    if BrakeCommand.unpack(word).bail == controls.bail:
                        answers_s.append(heard_s - moved_s)
                        moved_s, move_s = None, float("inf")
    return 1000 * np.array(answers_s), np.diff(cycles_s)


def main(seconds):
    (bus, port), (screen, terminal) = os.openpty(), os.openpty()
    tty.setraw(port)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "s.toml").write_text(SCENARIO)
        Path(folder, "rig.toml").write_text(RIG.format(os.ttyname(port)))
        command = [sys.executable, "-m", "screens", "cab", "s.toml", "--rig", "rig.toml"]
        size, began_s = os.environ | {"COLUMNS": "160", "LINES": "50"}, time.monotonic()
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
        with subprocess.Popen(command, cwd=folder, env=size, **streams) as cab:
            try:
                answers_ms, gaps_s = measure(bus, screen, float(seconds))
            finally:
                cab.kill()
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    median_ms, most_ms = np.percentile(answers_ms, (50, 99))
    print(f"{len(answers_ms)} moves: median {median_ms:.1f} ms, 99th percentile {most_ms:.1f} ms")
    print(f"{len(gaps_s)} cycles: {(gaps_s > 0.1).sum()} missed, longest gap {gaps_s.max():.3f} s")
    print(f"{(used.ru_utime + used.ru_stime) / (time.monotonic() - began_s):.0%} of one core")


if __name__ == "__main__":
    main(*sys.argv[1:])
