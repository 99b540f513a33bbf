"""The figures on which the railroads' books differ, as the automatic engineer has learnt them."""

from math import inf
from typing import NamedTuple

from hil.files.rules.citations import citations_of
from onboard.rules.profile import Railroad


class Book(NamedTuple):
    split_s: float  # from a first reduction to the next
    passenger_first_psi: float
    quiet_before_release_s: float
    no_more_dynamic_s: float  # after a running release
    under_limit_at_crest_mph: float
    no_power_against_brakes_mph: float  # above this, on the level, no notch is added
    passenger_braking_notch: int


def book_of(railroad: Railroad) -> Book:
    cited = citations_of(railroad)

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
    )
