"""How a train starts, and what is true of it that its paperwork does not say."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Rail = Literal["dry", "wet", "snow"]
RollingFormula = Literal["davis", "benchmark"]


@dataclass(frozen=True)
class Conditions:
    seed: int = 1
    speed_mph: float = 0.0
    regulating_psi: float = 90.0
    charged: bool = True
    leakage_psi_per_min: float = 0.5
    temperature_f: float = 68.0
    rail: Rail = "dry"
    shoe_friction: float = 1.0  # each of these three multiplies the nominal figure
    weight: float = 1.0
    rolling_resistance: float = 1.0
    braking_ratio: Sequence[float] | None = None  # each car's is drawn between these two
    rolling_formula: RollingFormula = "davis"
    build_up_time: float = 1.0  # multiplies every time that the air takes, but an emergency's
    steps_per_cycle: int = 4
