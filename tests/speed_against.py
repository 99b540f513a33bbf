"""Times `headend run` of a 100-car train here and in another checkout, turn about.

python tests/speed_against.py OTHER_CHECKOUT [SCENARIO]
"""

import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

TURNS = 15
GRAIN = """format = 1\nterritory = "tulsa"\nconsist = "grain"\nduration_s = 300
start = { milepost = 414.0, speed_mph = 30 }"""
RUNS_FOR_EACH_LINE = """
import contextlib, sys
from screens.cli.main import app
for line in sys.stdin:
    with contextlib.suppress(SystemExit):
        app(["run", line.strip(), "--json"])
    sys.stdout.flush()
"""


def x_real_time(runner, scenario):
    print(scenario, file=runner.stdin, flush=True)
    result = json.loads(runner.stdout.readline())
    return result["simulated_s"] / result["wall_s"]


def main(other, scenario=None):
    command, pipes = [sys.executable, "-c", RUNS_FOR_EACH_LINE], subprocess.PIPE
    with tempfile.TemporaryDirectory() as folder:
        (grain := Path(folder, "grain.toml")).write_text(GRAIN)
        runners = [
            subprocess.Popen(command, cwd=root, stdin=pipes, stdout=pipes, text=True)
            for root in (Path(__file__).parents[1], other)
        ]
        turns = [[x_real_time(each, scenario or grain) for each in runners] for _ in range(TURNS)]
        for each in runners:
            each.communicate()
    here, there = (statistics.median(each) for each in zip(*turns, strict=True))
    ratio = statistics.median(ours / theirs for ours, theirs in turns)
    print(f"times real time: {here:.0f} here, {there:.0f} there; median ratio {ratio:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
