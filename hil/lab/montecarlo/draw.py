"""Draws one run. It depends on the seed and the run's number alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hil.files.consists.consist import Consist, Vehicle
from hil.files.scenario.truth import Build, Truth
from hil.lab.montecarlo.cells import Cell, marshalled
from hil.lab.montecarlo.matrix import Matrix, Spread
from hil.train.conditions import Conditions
from onboard.track.profile import Stretch
from onboard.units import FPS_PER_MPH, FT_PER_MILE

START_MP, LINE_FROM_MP, LINE_TO_MP = 20.0, 12.0, 40.0  # short of the line, it is level
APPROACH_S = 12.0
_SMALL_TRAIN_CARS = 10


@dataclass(frozen=True)
class Draw:
    cell: Cell
    cell_number: int
    reported: Consist
    consist: Consist
    conditions: Conditions
    truth: Truth
    grades: list[Stretch]
    target_mph: float


def draw(matrix: Matrix, cells: Sequence[Cell], seed: int, number: int) -> Draw:
    random = np.random.default_rng([seed, number])
    cell = cells[cell_number := int(random.integers(len(cells)))]
    kind, spread = cell.train, matrix.spread
    tons = random.uniform(min(kind.tons), max(kind.tons), cell.cars).round(1).tolist()
    known = random.permutation(cell.cars) < round(cell.cars * matrix.reported_cut_out)
    hidden = np.flatnonzero(random.random(cell.cars) < spread.cut_out_chance)
    cars = [
        Vehicle(kind.kind, each, kind.length_ft, 4, None, out)
        for each, out in zip(tons, known.tolist(), strict=True)
    ]
    reported = marshalled(matrix, cars)
    for car in hidden[: 1 if cell.cars <= _SMALL_TRAIN_CARS else None]:
        cars[car] = replace(cars[car], cut_out=True)
    truth = _truth(spread, random)
    # Drawn apart, so that a run has the same cars and errors whichever of these a matrix has.
    choices = np.random.default_rng([seed, number, 1])
    if matrix.stranger:
        truth = _built_as(matrix.stranger[choices.integers(len(matrix.stranger))], truth)
    limits_mph = matrix.limits_below(cell.mph)
    target_mph = float(choices.choice(limits_mph)) if limits_mph else 0.0
    conditions = Conditions(
        seed=int(random.integers(2**31)),
        speed_mph=-cell.mph if matrix.shove else cell.mph,
        regulating_psi=reported.standard_psi,
        leakage_psi_per_min=round(random.uniform(0, spread.leakage_psi_per_min), 3),
        **truth.of_the_train(),
    )
    grades = _grades(cell, matrix, reported.length_ft, random.uniform(0.1, 0.9))
    consist = marshalled(matrix, cars)
    return Draw(cell, cell_number, reported, consist, conditions, truth, grades, target_mph)


def _built_as(stranger: Build, truth: Truth) -> Truth:
    """The spread of friction lies about the stranger's own mean."""
    friction = min(max(round(stranger.shoe_friction * truth.shoe_friction, 4), 0.1), 2.0)
    return truth.model_copy(update=stranger.model_dump() | {"shoe_friction": friction})


def _truth(spread: Spread, random: np.random.Generator) -> Truth:
    def normal(sigma: float) -> float:
        while abs(deviate := random.standard_normal()) > 3:
            pass
        return round(sigma * deviate, 4)

    return Truth(
        shoe_friction=1 + normal(spread.shoe_friction),
        weight=1 + normal(spread.weight),
        rolling_resistance=1 + normal(spread.rolling_resistance),
        grade_error_percent=normal(spread.grade_percent),
        position_error_ft=normal(spread.position_ft),
        speed_error_mph=normal(spread.speed_mph),
        head_error_psi=round(random.uniform(-spread.head_psi, spread.head_psi), 2),
        rear_error_psi=round(random.uniform(-spread.rear_psi, spread.rear_psi), 2),
    )


def _grades(cell: Cell, matrix: Matrix, length_ft: float, share: float) -> list[Stretch]:
    """The leading end starts at START_MP and moves up the line, shoving or not."""
    if not isinstance(cell.grade, str):
        return [(LINE_FROM_MP, LINE_TO_MP, cell.grade)]
    speed_fps = cell.mph * FPS_PER_MPH
    usual_stop_ft = speed_fps * (4 + length_ft / 400) + speed_fps**2 / 3
    ahead_ft = speed_fps * (matrix.released_s_ago or APPROACH_S) + share * usual_stop_ft
    break_mp = round(START_MP + ahead_ft / FT_PER_MILE, 4)
    return [
        (LINE_FROM_MP, break_mp, cell.approach_percent),
        (break_mp, LINE_TO_MP, -cell.approach_percent),
    ]
