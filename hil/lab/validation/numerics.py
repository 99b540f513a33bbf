"""Tests of the arithmetic itself."""

from collections.abc import Iterator

from hil.files.consists.consist import unit_train
from hil.lab import direct
from hil.lab.single_stop import single_stop
from hil.lab.validation.air import standing
from hil.lab.validation.check import Check
from hil.train.conditions import Conditions


def conservation() -> Iterator[Check]:
    """What is stored must be what was there, plus the compressors' air, less every exhaust."""
    train = standing(100, Conditions(leakage_psi_per_min=0))
    began = train.stored_air()
    for reduction_psi in 26, 0, 10, 0:
        direct.reduce(train, reduction_psi)
        train.run(150)
    direct.emergency(train)
    train.run(60)
    expected = began + train.groups["compressed_air"].sum() - train.air["exhausted_air"].sum()
    error = abs(train.stored_air() - expected) / began
    yield Check(
        "Air unaccounted for after five moves", "under 0.1%", f"{error:.4%}", "ours", error < 0.001
    )


def convergence() -> Iterator[Check]:
    worst = 0.0
    for cars in 10, 100, 150:
        for emergency in False, True:
            coarse_ft, fine_ft = (
                single_stop(unit_train(cars), conditions, -0.5, emergency).distance_ft
                for steps in (Conditions.steps_per_cycle, 2 * Conditions.steps_per_cycle)
                for conditions in [Conditions(speed_mph=40, steps_per_cycle=steps)]
            )
            worst = max(worst, abs(coarse_ft / fine_ft - 1))
    yield Check(
        "Stop moved by halving the step", "under 0.5%", f"{worst:.2%}", "ours", worst < 0.005
    )
