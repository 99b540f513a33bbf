"""What a railroad's own rules may change, and how far."""

from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

from hal.files.toml_model import read_toml

Section = Literal["onboard", "limits"]
SWITCH = "true or false"  # the unit of a value that is only on or off

# In each pair, the first may not be above the second.
IN_ORDER = (
    ("overspeed_warning_mph", "overspeed_penalty_mph"),
    ("restricted_warning_mph", "restricted_penalty_mph"),
    ("speed_indicator_slow_mph", "speed_indicator_fast_mph"),
    ("first_reduction_too_light", "first_reduction_too_heavy"),
    ("minimum_reduction_psi", "first_reduction_too_heavy"),
    ("emergency_released_too_soon", "emergency_reset_s"),  # or the display would say to break it
)
LINK_RETRIES_S = 60  # the end-of-train link is not lost until a check has had time to be answered


class Range(NamedTuple):
    least: float
    most: float
    unit: str

    def __str__(self) -> str:
        return SWITCH if self.unit == SWITCH else f"{self.least:g} to {self.most:g} {self.unit}"

    def holds(self, value: object) -> bool:
        if self.unit == SWITCH:
            return value in (0, 1)
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        return is_number and self.least <= value <= self.most  # type: ignore[operator]


@cache
def ranges_of(section: Section) -> dict[str, Range]:
    table = read_toml(Path(__file__).with_suffix(".toml"))[section]
    return {name: Range(*each) for name, each in table.items()}
