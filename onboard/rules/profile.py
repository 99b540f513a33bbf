"""Loads a railroad's rule profile."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from hal.files.toml_model import Document, Table, load

Railroad = Literal["csx", "bnsf", "cp"]


@dataclass(frozen=True)
class Rules:
    minimum_reduction_psi: float
    independent_psi: float
    penalty_reset_s: float
    penalty_reset_waits_for_exhaust: float
    emergency_reset_s: float
    power_knockdown_s: float
    alerter_off_psi: float
    alerter_warning_s: float
    alerter_cycle_mph_s: float
    alerter_longest_cycle_s: float
    alerter_nullified_mph: float
    alerter_slow_speed_mph: float
    overspeed_warning_s: float
    overspeed_resets_moving: float
    cab_signal_warning_s: float
    speed_indicator_slow_mph: float
    speed_indicator_fast_mph: float
    eot_link_check_s: float
    eot_link_lost_s: float
    ptc_warning_s: float
    overspeed_warning_mph: float
    overspeed_penalty_mph: float
    restricted_mph: float
    restricted_warning_mph: float
    restricted_penalty_mph: float
    departure_test_psi: float
    select_location_mph: float
    locating_move_ft: float
    acknowledge_s: float
    software_install_s: float
    reverse_prompt_ft: float
    target_approach_ft: float
    target_approach_mph: float
    enter_main_prompt_ft: float
    verify_switch_ft: float
    horn_warning_s: float

    def margins_mph(self, restricted: bool) -> tuple[float, float]:
        """How far over a limit PTC warns, and how far over it enforces."""
        if restricted:
            return self.restricted_warning_mph, self.restricted_penalty_mph
        return self.overspeed_warning_mph, self.overspeed_penalty_mph


class _Value(Table):
    value: float
    rule: str


class _Profile(Document):
    name: str
    borrows: Railroad | None = None
    values: dict[str, _Value]


@cache
def rules_of(railroad: Railroad) -> Rules:
    return Rules(**{name: each.value for name, each in _values(railroad).items()})


def _values(railroad: Railroad) -> dict[str, _Value]:
    profile = load(_Profile, Path(__file__).with_name(f"{railroad}.toml"))
    return (_values(profile.borrows) if profile.borrows else {}) | profile.values
