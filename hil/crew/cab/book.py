"""The figures on which the railroads' books differ, as the automatic engineer has learnt them."""

from math import inf
from typing import NamedTuple

from hil.files.rules.rule_set import RuleSet


class Book(NamedTuple):
    split_s: float  # from a first reduction to the next
    passenger_first_psi: float
    quiet_before_release_s: float
    no_more_dynamic_s: float  # after a running release
    under_limit_at_crest_mph: float
    no_power_against_brakes_mph: float  # above this, on the level, no notch is added
    passenger_braking_notch: int
    stretch_braking_notch: int
    added_against_brakes_notch: int
    notch_up_s: float
    idle_before_dynamic_s: float
    bail_s_per_unit: float
    first_psi: float
    beyond_last_psi: float  # on a train not yet recharged
    release_after_psi: float
    released_above_mph: float
    quiet_before_standing_release_s: float
    holding_psi: float
    without_telemetry_mph: float
    after_silent_detector_mph: float


def book_of(rules: RuleSet) -> Book:
    cited = rules.checks

    def limit(check: str, otherwise: float) -> float:
        return cited[check].limit if check in cited else otherwise

    return Book(
        limit("reduction_not_split", 20),  # CSX 5505 C
        limit("passenger_reduction_too_light", 0),
        limit("release_while_exhausting", 0),
        limit("dynamic_not_eased_after_release", 0),
        limit("crested_too_fast", 0),
        limit("throttle_opened_against_the_brakes", inf),
        int(limit("passenger_power_braking", 4)),
        min(int(limit("power_braking", 4)), 4),  # CP 17.0
        min(int(limit("power_added_against_the_brakes", 2)), 2),
        max(limit("throttle_opened_too_fast", 0) + 1, 4.0),  # CSX 5504 A
        max(limit("dynamic_too_soon", 0), 10.0),  # CSX 5553 A
        max(limit("bailed_too_briefly", 0), limit("bail_too_short", 0), 4.0),  # CSX 5505 B
        min(
            max(limit("first_reduction_too_light", 0), 7.0), limit("first_reduction_too_heavy", inf)
        ),
        max(limit("reapplied_too_lightly", 0), 3.0),  # CSX 5505 C
        max(limit("release_too_light", 0), 10.0),  # CSX 5554 A
        max(limit("release_too_slow", 0), 10.0),
        max(limit("standing_release_hurried", 0), 20.0),  # CSX 5554 D
        max(limit("stood_without_train_brakes", 0), limit("stop_not_deepened", 0), 15.0),
        limit("too_fast_without_telemetry", 30),  # CSX 5952
        limit("too_fast_after_a_silent_detector", 30),  # CSX 4303
    )
