"""A study: a matrix, a seed and a predictor. Any worker gives the same result for any run."""

import hashlib
from collections.abc import Iterable
from functools import lru_cache
from importlib.metadata import version
from typing import NamedTuple

from hal.files.bad_input import BadInput
from hil.lab.montecarlo.cells import Cell, cells_of
from hil.lab.montecarlo.draw import Draw, draw
from hil.lab.montecarlo.enforcers import maker_of
from hil.lab.montecarlo.matrix import Matrix
from hil.lab.montecarlo.trial import Outcome, run_trial


class Result(NamedTuple):
    run: int
    cell: int
    short_ft: float
    run_ft: float
    emergency: bool


@lru_cache(maxsize=8)
def _prepared(matrix_json: str) -> tuple[Matrix, list[Cell], list[tuple[Cell, str]]]:
    matrix = Matrix.model_validate_json(matrix_json)
    return matrix, *cells_of(matrix)


class Study(NamedTuple):
    matrix_json: str
    seed: int
    predictor: str = "onboard"
    predictor_source: str | None = None

    @classmethod
    def of(
        cls, matrix: Matrix, seed: int, predictor: str = "onboard", source: str | None = None
    ) -> "Study":
        return cls(matrix.model_dump_json(warnings=False), seed, predictor, source)

    @property
    def matrix(self) -> Matrix:
        return _prepared(self.matrix_json)[0]

    @property
    def cells(self) -> list[Cell]:
        return _prepared(self.matrix_json)[1]

    @property
    def left_out(self) -> list[tuple[Cell, str]]:
        return _prepared(self.matrix_json)[2]

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr((version("headend"), *self)).encode()).hexdigest()[:16]

    def trial(self, number: int) -> tuple[Draw, Outcome]:
        drawn = draw(self.matrix, self.cells, self.seed, number)
        try:
            return drawn, run_trial(
                self.matrix, drawn, maker_of(self.predictor, self.predictor_source)
            )
        except Exception as error:
            if self.predictor_source is None or isinstance(error, BadInput):
                raise
            raise BadInput(
                f"failed in run {number} ({error!r})", "Mend it.", self.predictor
            ) from None

    def result(self, number: int) -> Result:
        drawn, outcome = self.trial(number)
        feet = round(outcome.short_ft, 1), round(outcome.run_ft, 1)
        return Result(number, drawn.cell_number, *feet, outcome.emergency)

    def results(self, numbers: Iterable[int]) -> list[Result]:
        return [self.result(number) for number in numbers]
