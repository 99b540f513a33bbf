"""How much twenty standing cuts slow a run: `python tests/cuts_time.py`.

The two runs take turns, a simulated minute each, so that both meet the same load.
"""

import time

from hil.files.scenario.loading import scenario_from
from hil.run.run import virtual_run

MINUTES = 24


def main():
    keys = {"format": 1, "territory": "test-track", "consist": "local", "duration_s": 3600}
    keys |= {"start": {"milepost": 8, "speed_mph": 45}}
    sidings = [("siding", 20.05 + 0.28 * n) for n in range(5)] + [("spur", 24.1), ("spur", 24.4)]
    places = sidings + [("main", 1 + 0.3 * n) for n in range(13)]
    cuts = [
        {"id": f"C{n}", "consist": "local", "track": track, "milepost": mp}
        | {"charged": True, "hand_brakes": 3}
        for n, (track, mp) in enumerate(places)
    ]
    for engineer in "auto", "vigilant":
        both = ({**keys, "engineer": engineer, "cut": each} for each in ([], cuts))
        runs, spent_s = [virtual_run(scenario_from(each)) for each in both], [0.0, 0.0]
        for run in runs:
            run.advance(20)  # the kernels load, and the cuts come to rest
        for _ in range(MINUTES):
            for number, run in enumerate(runs):
                began_s = time.process_time()
                run.advance(60)
                spent_s[number] += time.process_time() - began_s
        assert runs[0].world.train.head_mp == runs[1].world.train.head_mp
        slower = spent_s[1] / spent_s[0] - 1
        print(f"{engineer}: {spent_s[0]:.2f} s without, {spent_s[1]:.2f} s with: {slower:+.1%}")


if __name__ == "__main__":
    main()
