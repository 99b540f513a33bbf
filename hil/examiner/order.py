"""When one rule orders what another would mark down, the order wins.

A check says which acts it marks down, and an order which acts it calls for.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

from hil.examiner.trip import Trip

Act = Literal[
    "power_off",
    "heavy_reduction",
    "early_reduction",
    "dynamic_on",
    "dynamic_off",
    "independent",
    "slack",
    "power_braking",
    "heavy_dynamic",
    "independent_off",
    "over_reduction",
    "running_release",
    "standing_release",
    "early_start",
    "valve_setting",
    "standing_released",
    "jolt",
    "short_stop",
    "slow_release",
    "recharge_on_the_independent",
    "rear_without_air",
    "not_made_up",
    "uncalled_signal",
    "pipe_pressure",
]
InForce = Callable[[Trip, float], object]

LINGERS_S = 10.0  # a check looks back over what was done, and the engineer takes time to notice


class Order(NamedTuple):
    in_force: InForce
    when: str
    acts: frozenset[Act]


ORDERS: dict[str, Order] = {}


def order(when: str, *acts: Act) -> Callable[[InForce], InForce]:
    """`when` is the rule's occasion in our words, with `{limit}` for its figure."""

    called_for = {*acts}
    if "heavy_reduction" in acts:  # it cannot be made without cutting the pause short
        called_for.add("early_reduction")

    def register(in_force: InForce) -> InForce:
        ORDERS[in_force.__name__] = Order(in_force, when, frozenset(called_for))
        return in_force

    return register
