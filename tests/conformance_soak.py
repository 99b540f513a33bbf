"""Counts how often our stand-ins and firmware pass conformance over real links, on a busy machine.

    python -m tests.conformance_soak [--runs 20] [SUBJECT ...]

Each run starts the device afresh, in a process of its own. One core is kept busy throughout.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import get_args

from hal.ports import Device
from tests.links import crossed_terminals, free_port, mosquitto, started, terminal

FIRMWARE = Path(__file__).parents[1] / "firmware_bridge" / "firmware"
HEADEND = [sys.executable, "-m", "screens"]
QEMU = "qemu-system-arm -M mps2-an385 -display none -monitor none -serial stdio -kernel"
# Linux shares the cores among terminals first. Each program has its own, as it would on a bench.
APART = {"start_new_session": True}
LANES = {"brake_valve": 2, "htd": 3}  # runs at once, of the long suites
SUBJECTS = [
    *get_args(Device),
    *(f"{device}:{board}" for device in ("brake_valve", "alerter") for board in ("host", "mps2")),
]


def rig(path, device, channel, line=None, broker=None):
    can = f'{{ interface = "slcan", channel = "{channel}", options = {{ sleep_after_open = 0 }} }}'
    text = f"format = 1\ncan = {can}\ndevices.{device}.outside = true\n"
    text += f'devices.{device}.port = "{line}"\n' * bool(line)
    text += f'mqtt = {{ port = {broker}, key = "{"k" * 16}" }}\n' * bool(broker)
    path.write_text(text)
    return path


def start(stack, subject, folder, built):
    """Starts the device, and returns the rig that reaches it."""
    device, _, board = subject.partition(":")
    if board:
        far, channel = terminal(stack)
        command = [built / device] if board == "host" else [*QEMU.split(), built / f"{device}.elf"]
        started(stack, command, stdin=far, stdout=far, stderr=subprocess.DEVNULL, **APART)
        return rig(folder / "ours.toml", device, channel)
    channels = crossed_terminals(stack)
    lines = crossed_terminals(stack) if device in ("gps", "htd") else (None, None)
    if broker := free_port() if device == "office" else None:
        started(stack, mosquitto(broker), stderr=subprocess.DEVNULL)
    theirs = rig(folder / "theirs.toml", device, channels[1], lines[1], broker)
    command = [*HEADEND, "standin", device, "--rig", theirs, "--scenario", "first-run"]
    started(
        stack, command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **APART
    ).stdout.readline()
    return rig(folder / "ours.toml", device, channels[0], lines[0], broker)


def run_once(subject, built):
    with ExitStack() as stack:
        ours = start(
            stack, subject, Path(stack.enter_context(tempfile.TemporaryDirectory())), built
        )
        command = [*HEADEND, "conformance", subject.partition(":")[0], "--rig", ours, "--json"]
        began_s, done = (
            time.monotonic(),
            subprocess.run(command, capture_output=True, text=True, **APART),
        )
    result = json.loads(done.stdout or '{"passed": false, "checks": [], "inconclusive": []}')
    failures = [each["failure"] for each in result["checks"] if each["failure"]]
    doubts = [f"{each['requirement']}: {each['reason']}" for each in result["inconclusive"]]
    verdict = (
        "passed" if result["passed"] else "inconclusive" if doubts and not failures else "failed"
    )
    took_s = time.monotonic() - began_s
    print(
        f"{subject} {verdict} in {took_s:.0f} s", *failures, *doubts, done.stderr[-500:], flush=True
    )
    return verdict


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("subjects", nargs="*", default=SUBJECTS)
    parser.add_argument("--runs", type=int, default=20)
    options = parser.parse_args()
    with ExitStack() as stack:
        built = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        if boards := {each.partition(":")[2] for each in options.subjects} - {""}:
            subprocess.run(["make", "-s", "-C", FIRMWARE, *boards, f"OUT={built}"], check=True)
        started(stack, [sys.executable, "-c", "while True: pass"])
        runs = {}
        for subject in options.subjects:
            pool = stack.enter_context(ThreadPoolExecutor(LANES.get(subject.partition(":")[0], 1)))
            runs[subject] = [pool.submit(run_once, subject, built) for _ in range(options.runs)]
            time.sleep(3)  # so that they do not all start up at once
        counts = {subject: Counter(run.result() for run in each) for subject, each in runs.items()}
    for subject, count in counts.items():
        print(subject, dict(count))
    return any(count["passed"] != options.runs for count in counts.values())


if __name__ == "__main__":
    sys.exit(main())
