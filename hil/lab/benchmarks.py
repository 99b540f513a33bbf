"""How fast things run here, on one core. Each figure is the best of five."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from math import inf
from pathlib import Path

from hil.files.consists.consist import unit_train
from hil.files.consists.report import consist_report
from hil.files.scenario.loading import Scenario, load_scenario
from hil.lab import direct
from hil.run.run import virtual_run
from hil.train.conditions import Conditions
from hil.train.train import Train
from onboard.process import CYCLES_PER_S
from onboard.ptc.braking.predictor import Predictor
from onboard.ptc.enforcement import Enforcement
from onboard.rules.profile import rules_of
from onboard.track.database import TrackDatabase
from onboard.track.profile import Profile
from onboard.track.territory import load_territory

_SIMULATED_S = 300
_LONG_MILES = 2000

Work = Callable[[], object]
Job = Callable[[], Work]  # prepares the work, off the clock


def _best_s(*jobs: Job) -> list[float]:
    """Jobs take turns, so that a busy spell on the machine does not skew their ratio."""
    best_s = [inf] * len(jobs)
    for _ in range(5):
        for index, prepare in enumerate(jobs):
            work, began = prepare(), time.perf_counter()
            work()
            best_s[index] = min(best_s[index], time.perf_counter() - began)
    return best_s


def _train(cars: int) -> Job:
    def prepare() -> Work:
        train = Train(unit_train(cars), Conditions(speed_mph=50), Profile.constant(-0.5))

        def work() -> None:
            for reduction_psi in 0, 10, 0:
                direct.reduce(train, reduction_psi)
                train.run(_SIMULATED_S / 3)

        return work

    return prepare


def train() -> dict[str, float]:
    usual_s, long_s = _best_s(_train(150), _train(1500))
    return {
        "train_150_cars_x_real_time": _SIMULATED_S / usual_s,
        "train_1500_cars_time_ratio": long_s / usual_s,
    }


def prediction() -> dict[str, float]:
    consist, profile = unit_train(150), Profile.constant(-0.5)
    predictor = Predictor(consist_report(consist).blocks, "freight", profile)
    predictor.observe(0.0, direct.sensed_on(Train(consist, Conditions(speed_mph=50), profile)), 1)
    stopping_ft = Enforcement(predictor, rules_of("csx"), freight=True).stopping_ft
    (hundred_s,) = _best_s(lambda: lambda: [stopping_ft() for _ in range(100)])
    return {"prediction_150_cars_ms": 10 * hundred_s}


def whole_loop() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        long_line = Path(folder, "long.toml")
        long_line.write_text(_long_territory())
        (load_s,) = _best_s(lambda: lambda: TrackDatabase(load_territory(long_line)))
        tulsa = _loop_scenario(Path(folder), "tulsa", 414.0)
        tulsa_s, long_s, train_s = _best_s(
            _loop(tulsa),
            _loop(_loop_scenario(Path(folder), long_line.name, 1000.2)),
            _its_train_alone(tulsa),
        )
    return {
        "wires_100_cars_x_real_time": _SIMULATED_S / tulsa_s,
        "cycle_us": 1e6 * tulsa_s / (_SIMULATED_S * CYCLES_PER_S),
        "loop_x_train": tulsa_s / train_s,
        "territory_2000_miles_load_s": load_s,
        "territory_2000_miles_cycle_ratio": long_s / tulsa_s,
    }


def _loop_scenario(folder: Path, territory: str, milepost: float) -> Scenario:
    path = folder / "scenario.toml"
    path.write_text(
        f'format = 1\nterritory = "{territory}"\nconsist = "grain"\nduration_s = {_SIMULATED_S}\n'
        f"start = {{ milepost = {milepost}, speed_mph = 30 }}\n"
    )
    return load_scenario(path)


def _loop(scenario: Scenario) -> Job:
    return lambda: virtual_run(scenario).finish


def _its_train_alone(scenario: Scenario) -> Job:
    return lambda: partial(virtual_run(scenario).world.train.run, _SIMULATED_S)


def _long_territory() -> str:
    lines = ["format = 1", 'name = "Invented"', "from_mp = 0", f"to_mp = {_LONG_MILES}"]
    for mp in range(_LONG_MILES):
        direction = ("increasing", "decreasing")[mp % 2]
        lines.append(f'[[signal]]\nid = "S{mp}"\nmp = {mp}\ndirection = "{direction}"')
        lines.append(
            f"[[grade]]\nfrom_mp = {mp}\nto_mp = {mp + 1}\npercent = {(0.2, -0.4)[mp % 2]}"
        )
        if mp % 5 == 0:
            lines.append(f"[[speed]]\nfrom_mp = {mp}\nto_mp = {mp + 5}\nmph = {(60, 40)[mp % 2]}")
    return "\n".join(lines)


BENCHMARKS = (train, prediction, whole_loop)
