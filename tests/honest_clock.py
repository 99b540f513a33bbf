"""Measures a bench's clock against the reference valve: `python -m tests.honest_clock SECONDS`.

The valve's firmware runs in a process of its own, on slcan over a pseudo-terminal.
"""

import json
import select
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from multiprocessing import Pipe, Process
from pathlib import Path

import numpy as np

from firmware_bridge.frames import BrakeCommand, BrakeStatus
from firmware_bridge.slcan import SlcanReader
from hal.rig_file import load_rig
from headend import Rig
from tests.links import started, terminal

FIRMWARE = Path(__file__).parents[1] / "firmware_bridge" / "firmware"
FOREIGN_PER_S = 2000
SCENARIO = """format = 1\nterritory = "test-track"\nconsist = "grain"\nduration_s = {}
start = {{ milepost = 2, speed_mph = 40 }}"""
RIG = """format = 1\ndevices.brake_valve.outside = true
can = {{ interface = "slcan", channel = "{}", options = {{ sleep_after_open = 0 }} }}"""


def bench(stack, folder):
    far, channel = terminal(stack)
    started(stack, [folder / "brake_valve"], stdin=far, stdout=far)
    (folder / "rig.toml").write_text(RIG.format(channel))
    return far


def running(stack, folder, seconds):
    (folder / "s.toml").write_text(SCENARIO.format(seconds))
    files = folder / "s.toml", "--rig", folder / "rig.toml", "--can-log", folder / "bus.log"
    (folder / "bus.log").unlink(missing_ok=True)
    command = [sys.executable, "-m", "screens", "run", *files, "--json"]
    run = started(stack, command, stdout=subprocess.PIPE)
    while not ((folder / "bus.log").exists() and (folder / "bus.log").stat().st_size):
        time.sleep(0.1)
    return run


def tell(what, run):
    result = json.loads(run.stdout.read())
    print(f"{what}: {result['bench']}\n  {[each['text'] for each in result['events']]}")


def flooded(stack, folder, seconds):
    far, sent = bench(stack, folder), 0
    run, began_s = running(stack, folder, seconds), time.monotonic()
    while (gone_s := time.monotonic() - began_s) < seconds - 4:
        due = int(gone_s * FOREIGN_PER_S)
        far.write(b"".join(b"T18FEF1%02X8%016X\r" % (n % 256, n) for n in range(sent, due)))
        sent = due
        time.sleep(0.001)
    tell(f"{sent} foreign frames", run)


def suspended(stack, folder, seconds):
    bench(stack, folder)
    (run := running(stack, folder, 10)).send_signal(signal.SIGSTOP)
    time.sleep(2)
    run.send_signal(signal.SIGCONT)
    tell("Suspended for 2 s", run)


def tap(far, valve, answer):
    """Runs the valve, and says when its reports left it and when it last heard a command."""
    ends = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    reports, commanded_s, watchdog_s = [], 0.0, None
    with subprocess.Popen([valve], **ends) as process:
        while answer not in (ready := select.select([far, process.stdout, answer], [], [])[0]):
            for end in ready:
                data, now_s = end.read(4096), time.monotonic()
                (process.stdin if end is far else far).write(data)
                for frame_id, _, signals in SlcanReader().feed(data):
                    commanded_s = now_s if frame_id == BrakeCommand.ID else commanded_s
                    if frame_id == BrakeStatus.ID:
                        reports.append((now_s, signals))
                        if BrakeStatus.unpack(int.from_bytes(signals, "little")).watchdog:
                            watchdog_s = watchdog_s or now_s - commanded_s
        answer.send((reports, watchdog_s))


def one_timing(stack, folder):
    """By how much a test's periods and watchdog differ from those seen at the valve itself."""
    far, channel = terminal(stack)
    (folder / "rig.toml").write_text(RIG.format(channel))
    ours, theirs = Pipe()
    Process(target=tap, args=(far, folder / "brake_valve", theirs), daemon=True).start()
    stack.callback((rig := Rig(folder, folder / "run.mcap", load_rig(folder / "rig.toml"))).close)
    rig.start(speed_mph=20)
    rig.wait(2)
    rig.fault("onboard_dead")
    rig.until("penalty == 1", within_s=2)
    heard, last = rig.frames("BrakeStatus"), rig.frames("BrakeCommand")[-1]
    ours.send("enough")
    reports, watchdog_s = ours.recv()
    at = next(n for n in reversed(range(len(reports))) if reports[n][1] == heard[-1].data) + 1
    true_s = [at_s for at_s, _ in reports[at - len(heard) : at]]
    tripped = next(each for each in heard if each.signals["watchdog"])
    periods_s = np.diff([each.t_s for each in heard]) - np.diff(true_s)
    return periods_s, [tripped.t_s - last.t_s - watchdog_s]


def timed(_, folder, seconds):
    timings = []
    for _ in range(round(seconds / 3)):
        with ExitStack() as stack:
            timings.append(one_timing(stack, folder))
    for name, errors_s in zip(("periods", "watchdogs"), zip(*timings, strict=True), strict=True):
        errors_ms = 1000 * np.abs(np.concatenate(errors_s))
        median, high, most = np.percentile(errors_ms, (50, 99, 100))
        print(f"{len(errors_ms)} {name}: off by {median:.1f} ms, 99% {high:.1f}, most {most:.1f}")


def main(seconds):
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["make", "-s", "-C", FIRMWARE, "host", f"OUT={folder}"], check=True)
        for trial in flooded, suspended, timed:
            with ExitStack() as stack:
                trial(stack, Path(folder), float(seconds))


if __name__ == "__main__":
    main(*sys.argv[1:])
