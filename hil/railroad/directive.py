"""A mandatory directive on its way from the dispatcher to the crew (Frisco 1121)."""

from random import Random
from typing import Literal

from hil.files.scenario.actions import AuthorityOrder, BulletinOrder
from hil.files.scenario.calls import Call, DirectiveOrder
from hil.railroad.dispatcher_words import reading_of

DIRECTIVE = "directive"  # the kind of event, one at each change of stage
BY_THE_CONDUCTOR = ", by the conductor"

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
        self.readings = [self.reading, *draws.sample(_misreadings(limits), 2)]
        draws.shuffle(self.readings)

    def allows(self, turn: Turn) -> bool:
        return (self.stage, turn) in STAGES

    def take(self, turn: Turn) -> None:
        self.stage = STAGES[self.stage, turn]


def _misreadings(limits: AuthorityOrder) -> list[str]:
    """Each has one figure wrong."""
    slips: list[dict[str, float]] = [
        {key: round(getattr(limits, key) + miles, 3)}
        for key in ("from_mp", "to_mp")
        for miles in (0.5, 1.0)
    ]
    if isinstance(limits, BulletinOrder) and limits.mph:
        slips += [{"mph": limits.mph + more} for more in (5, 10)]
    return [reading_of(limits.model_copy(update=slip)) for slip in slips]
