"""What real trains and test racks were seen to do."""

from collections.abc import Iterator
from math import inf

from hil.files.consists.consist import Consist, unit_train
from hil.lab import direct
from hil.lab.validation.air import standing
from hil.lab.validation.check import Check
from hil.train.conditions import Conditions
from hil.train.train import CYCLE_S, Train
from onboard.track.profile import Profile

FIELD_HILL_CARS, FIELD_HILL_TONS, FIELD_HILL_FT, FIELD_HILL_PERCENT = 112, 15_042, 6676, 2.2
FIELD_HILL_F = -15.7  # midway between -25 and -28 °C
ROLLED_FT = 10.0  # more than the slack can give
RACK_CARS, RACK_S, RACK_TOLERANCE = 150, 16.0, 0.15
FULLY_APPLIED = 0.95


def field_hill_train() -> Consist:
    """The totals are the report's. We put three units at the head, and share out the rest."""
    power = unit_train(0, locomotives=3)
    tons = (FIELD_HILL_TONS - sum(each.tons for each in power.vehicles)) / FIELD_HILL_CARS
    length_ft = (FIELD_HILL_FT - power.length_ft) / FIELD_HILL_CARS
    return unit_train(FIELD_HILL_CARS, tons, length_ft, locomotives=3)


def hours_held(conditions: Conditions, most_hours: float) -> float:
    """In emergency on Field Hill, with no hand brakes. Infinite if it is still standing."""
    train = Train(field_hill_train(), conditions, Profile.constant(-FIELD_HILL_PERCENT))
    direct.emergency(train)
    train.run(60)  # it runs a little way while the brakes apply
    stood_ft = train.gauges.forward_ft
    for minute in range(2, round(60 * most_hours) + 1):
        train.run(60)
        if train.gauges.forward_ft - stood_ft > ROLLED_FT:
            return minute / 60
    return inf


def field_hill() -> Iterator[Check]:
    hours = hours_held(Conditions(temperature_f=FIELD_HILL_F), 8)
    yield Check(
        "Left in emergency on Field Hill (tuned)", "rolls in 2–4 h", _outcome(hours),
        "TSB R19C0015", 2 <= hours <= 4,
    )  # fmt: skip
    hours = hours_held(Conditions(), 8)
    yield Check("  the same, at 68°F (tuned)", "holds 8 h", _outcome(hours), "ours", hours > 8)


def _outcome(hours: float) -> str:
    return "holds 8 h" if hours == inf else f"rolls in {hours:.1f} h"


def rack() -> Iterator[Check]:
    """An emergency from both ends, timed until the slowest cylinder is nearly full."""
    train, weakest_pa = standing(RACK_CARS), []
    direct.emergency(train)
    for _ in range(round(45 / CYCLE_S)):
        weakest_pa.append(train.air["cylinder_pa"][-RACK_CARS:].min())
        train.advance()
    seconds = CYCLE_S * sum(each < FULLY_APPLIED * weakest_pa[-1] for each in weakest_pa)
    yield Check(
        f"Emergency on a {RACK_CARS}-car rack (not tuned)", f"{RACK_S:g} s", f"{seconds:.1f} s",
        "NASEM 24698", bool(abs(seconds / RACK_S - 1) <= RACK_TOLERANCE),
    )  # fmt: skip
