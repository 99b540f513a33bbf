"""Puts the automatic engineer on check rides: `python -m tests.drawn_rides FIRST_SEED COUNT`."""

import sys
from functools import cache

from hil.examiner.live import LiveExaminer
from hil.examiner.verdict import verdict_of
from hil.files.library import built_ins
from hil.files.lines.loading import load_line
from hil.files.scenario.loading import scenario_from
from hil.run.run import virtual_run
from hil.training.ride.draw import draw_ride
from screens.cli.ride import usual_consists


@cache
def _line(name):
    line = load_line(built_ins("territories")[name])
    return line, usual_consists(line)


def drawn(seed, territory="tulsa"):
    return {"format": 1, "territory": territory} | draw_ride(seed, *_line(territory))


def ridden(keys):
    """Its verdict, and how long it took."""
    scenario = scenario_from(keys)
    live = LiveExaminer(scenario)
    run = virtual_run(scenario, live)
    run.finish()
    verdict = verdict_of(scenario.file, live.examiner.findings, run.expectations.claims)
    return verdict, run.world.now_s


def main(first, count):
    passed = clean = 0
    for seed in range(first, first + count):
        keys = drawn(seed)
        verdict, seconds = ridden(keys)
        passed, clean = passed + verdict.passed, clean + (verdict.passed and not verdict.findings)
        conditions = " ".join(keys["lesson"]["ride"]["conditions"])
        print(f"{seed}: {seconds / 60:.0f} min, {verdict}. {keys['consist']}. {conditions}")
        for each in verdict.findings:
            print(f"    {each.check}, {each.t_s:.0f} s, MP {each.milepost}: {each.done}")
        sys.stdout.flush()
    print(f"{passed} of {count} passed, and {clean} had no finding.")
    return passed < count


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
