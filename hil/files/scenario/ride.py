"""What makes a lesson a check ride, as it is written."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hal.files.toml_model import Mistake, Prose, Table

# 49 CFR 240.127
Subject = Literal[
    "operating_practices", "equipment_inspection", "train_handling", "federal_safety_rules"
]
Percent = Annotated[int, Field(ge=0, le=100)]


class Weights(Table):
    """The rule asks that they be stated, and gives none. These are ours."""

    operating_practices: Percent = 35
    equipment_inspection: Percent = 15
    train_handling: Percent = 30
    federal_safety_rules: Percent = 20

    @model_validator(mode="after")
    def _make_a_whole(self) -> Self:
        if (total := sum(percent for _, percent in self)) != 100:
            raise Mistake(f"the weights add up to {total}", "Make them add up to 100.")
        return self


class Ride(Table):
    weights: Weights = Weights()
    least_in_a_subject: Percent = 70
    conditions: list[Prose] = Field(default=[], max_length=50)  # for the record, not the trainee
