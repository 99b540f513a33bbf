"""The matrix file: the trains, speeds and grades to draw from, and what is not reported."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from hal.files.bad_input import quoted, suggestion
from hal.files.toml_model import Document, Mistake, Name, Prose, Table, load
from hil.files.consists.equipment import CarKind, LocomotiveKind, kinds
from hil.files.scenario.truth import Build

LEAST_SLOWING_MPH = 10.0  # so that a train starts outside the margin of its limit

Grade = float | Literal["crest", "sag"]


def _grade(value: Any) -> Any:
    if value not in ("crest", "sag") and not (type(value) in (int, float) and abs(value) <= 4):
        raise Mistake(f"a grade cannot be {quoted(value)}", 'Give -4 to 4, "crest" or "sag".')
    return value


def _check_kind(name: str, sort: type, key: str) -> None:
    known = [each for each, kind in kinds().items() if isinstance(kind, sort)]
    if name not in known:
        raise Mistake(f"unknown {key} {quoted(name)}", suggestion(name, known), (key,))


class TrainType(Table):
    name: Name
    kind: Name
    tons: list[Annotated[float, Field(ge=10, le=200)]] = Field(min_length=2, max_length=2)
    length_ft: float = Field(ge=20, le=120)
    max_mph: float = Field(default=150, ge=1)

    @model_validator(mode="after")
    def _is_a_car(self) -> Self:
        _check_kind(self.kind, CarKind, "kind")
        return self


class Spread(Table):
    """Standard deviations, but for the last four. Normal spreads are cut at three of them."""

    shoe_friction: float = Field(default=0.05, ge=0, le=0.25)
    weight: float = Field(default=0.03, ge=0, le=0.15)
    rolling_resistance: float = Field(default=0.15, ge=0, le=0.33)
    position_ft: float = Field(default=10, ge=0, le=80)
    speed_mph: float = Field(default=0.2, ge=0, le=1)
    grade_percent: float = Field(default=0.03, ge=0, le=0.3)
    cut_out_chance: float = Field(default=0.01, ge=0, le=0.5)
    leakage_psi_per_min: float = Field(default=5, ge=0, le=30)
    head_psi: float = Field(default=0.5, ge=0, le=3)
    rear_psi: float = Field(default=3, ge=0, le=10)


class Matrix(Document):
    title: Prose = ""
    train: list[TrainType] = Field(min_length=1, max_length=20)
    cars: list[Annotated[int, Field(ge=1, le=300)]] = Field(min_length=1, max_length=20)
    speeds_mph: list[Annotated[float, Field(ge=3, le=110)]] = Field(min_length=1, max_length=20)
    grades: list[Annotated[Grade, PlainValidator(_grade, json_schema_input_type=Grade)]] = Field(
        min_length=1, max_length=20
    )
    locomotive: Name = "ac4400"
    remote_from_cars: int = 180
    spread: Spread = Spread()
    earlier_reduction_psi: float | None = Field(default=None, ge=6, le=26)
    released_s_ago: float | None = Field(default=None, ge=15, le=600)
    reported_cut_out: float = Field(default=0, ge=0, le=0.5)
    shove: bool = False
    stranger: list[Build] = Field(default=[], max_length=20)
    limits_mph: list[Annotated[float, Field(ge=5, le=100)]] = Field(default=[], max_length=20)

    def limits_below(self, mph: float) -> list[float]:
        return [each for each in self.limits_mph if each <= mph - LEAST_SLOWING_MPH]

    @model_validator(mode="after")
    def _has_a_locomotive(self) -> Self:
        _check_kind(self.locomotive, LocomotiveKind, "locomotive")
        return self


def load_matrix(path: Path) -> Matrix:
    return load(Matrix, path)
