"""A mandatory directive on its way from the dispatcher to the crew (Frisco 1121)."""

from random import Random
from typing import Literal

from hil.files.scenario.actions import AuthorityOrder, BulletinOrder
from hil.files.scenario.calls import Call, DirectiveOrder
from hil.railroad.dispatcher_words import reading_of

DIRECTIVE = "directive"  # the kind of event, one at each change of stage
BY_THE_CONDUCTOR = ", by the conductor"
_MILES_OUT, _MPH_OUT = [-0.4, -0.2, 0.2, 0.4], [-10.0, -5.0, 5.0, 10.0]

Stage = Literal[
    "announced", "put off", "ready", "read", "misread", "repeated", "complete", "in force"
]  # fmt: skip
Turn = Call | Literal["dispatcher"]

STAGES: dict[tuple[Stage, Turn], Stage] = {
    ("announced", "ready_to_copy"): "ready",
    ("announced", "stand_by"): "put off",
    ("put off", "ready_to_copy"): "ready",
    ("ready", "dispatcher"): "read",
    ("read", "repeat"): "repeated",
    ("read", "repeat_wrongly"): "misread",
    ("read", "say_again"): "ready",
    ("misread", "dispatcher"): "read",
    ("repeated", "dispatcher"): "complete",
    ("complete", "acknowledge"): "in force",
}


class Directive:
    def __init__(self, order: DirectiveOrder, draws: Random) -> None:
        limits = order.bulletin or order.authority
        assert limits is not None
        self.order, self.reading = order, reading_of(limits)
        self.name = order.bulletin.id if order.bulletin else "for a new authority"
        self.stage: Stage = "announced"
        self.completed_at = ""
        self.readings = [self.reading, *_misreadings(limits, draws)]
        draws.shuffle(self.readings)

    def allows(self, turn: Turn) -> bool:
        return (self.stage, turn) in STAGES

    def take(self, turn: Turn) -> None:
        self.stage = STAGES[self.stage, turn]


def _misreadings(limits: AuthorityOrder, draws: Random) -> list[str]:
    """Two that differ in the same figure, so that the right one cannot be told by a vote."""
    slips = {"from_mp": _MILES_OUT, "to_mp": _MILES_OUT}
    if isinstance(limits, BulletinOrder) and limits.mph:
        slips["mph"] = [each for each in _MPH_OUT if limits.mph + each > 0]
    key = draws.choice(list(slips))
    figures = (round(getattr(limits, key) + each, 3) for each in draws.sample(slips[key], 2))
    return [reading_of(limits.model_copy(update={key: each})) for each in figures]
