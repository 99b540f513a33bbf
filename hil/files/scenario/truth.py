"""How a train, its line and its sensors differ from what the onboard is told."""

import math
from typing import Annotated, Any, Literal

from pydantic import Field

from hal.files.toml_model import Table


class Build(Table):
    """How a kind of train is made, where sources differ."""

    shoe_friction: float = Field(default=1, ge=0.1, le=2)  # a multiple of the nominal
    braking_ratio: list[Annotated[float, Field(ge=0.02, le=0.2)]] | None = Field(
        default=None, min_length=2, max_length=2
    )
    rolling_formula: Literal["davis", "benchmark"] = "davis"
    build_up_time: float = Field(default=1, ge=1, le=3)


class Truth(Build):
    weight: float = Field(default=1, ge=0.5, le=2)  # these two multiply the nominal
    rolling_resistance: float = Field(default=1, ge=0, le=5)
    grade_error_percent: float = Field(default=0, ge=-1, le=1)
    position_error_ft: float | None = Field(default=None, ge=-250, le=250)  # absent: it wanders
    speed_error_mph: float = Field(default=0, ge=-10, le=10)
    head_error_psi: float = Field(default=0, ge=-10, le=10)
    rear_error_psi: float = Field(default=0, ge=-10, le=10)

    def of_the_train(self) -> dict[str, Any]:
        """What the physics needs, and not the errors of the sensors or the chart."""
        return self.model_dump(include={*Build.model_fields, "weight", "rolling_resistance"})

    def speed_reads(self, mph: float) -> float:
        """A wheel that is not turning gives no pulses, so the error fades out at a stand."""
        if not self.speed_error_mph:
            return mph
        return math.copysign(max(0.0, abs(mph) + self.speed_error_mph * min(1.0, abs(mph))), mph)

    def head_reads(self, psi: float) -> float:
        return max(0.0, psi + self.head_error_psi)

    def rear_reads(self, psi: float) -> float:
        return max(0.0, psi + self.rear_error_psi)
