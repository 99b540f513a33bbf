"""The conductor's directions for a move, and how far the train has gone on each (Frisco 1120)."""

from collections.abc import Sequence

from hil.examiner.handling import changed_ends
from hil.examiner.sample import Sample
from hil.examiner.spoken_calls import call_in
from hil.examiner.switching_memory import ON_ITS_WAY_MPH
from hil.railroad.switching_calls import SWITCHING_CALL, Call, CallName
from onboard.events import Event
from onboard.units import FT_PER_MILE

# Which way each call moves the train, with ahead as 1. The others leave the last direction be.
_WAYS: dict[CallName, int] = {
    "ahead": 1, "stretch": 1, "back": -1, "slack": -1, "stop": 0, "three_step": 0,
}  # fmt: skip
_AT_REST_MPH = 0.1


class DirectionMemory:
    """The conductor directs throughout a job. A scenario's own `radio` may direct too, in the
    same words, from its first count until it says that the work is done, or the train has gone.
    """

    def __init__(self) -> None:
        self.directing = False
        self.counted = False  # a count has been given, since the directing began
        self.latest: Call | None = None
        self.direction: Call | None = None  # the latest that starts or stops a move
        self.at_direction: Sample | None = None
        self.stopping = False  # it ended a move, and the train has not yet come to rest
        self.ahead_ft = 0.0  # since then, or since that rest; negative for back
        self.best_ft = 0.0  # the furthest of that, the way that was called
        self.top_mph = 0.0
        self.unbidden_ft = 0.0  # of a move begun in power and not called for, however it was ended
        self._by_job = False
        self._going = 0

    @property
    def way(self) -> int:
        return _WAYS.get(self.direction.name, 0) if self.direction else 0

    @property
    def under_three_step(self) -> bool:
        return self.direction is not None and self.direction.name == "three_step"

    def see(self, before: Sample, now: Sample, events: Sequence[Event], by_job: bool) -> None:
        if by_job != self._by_job:
            self._by_job = by_job
            self._begin(by_job)
        if self.directing and not by_job and now.speed_mph > ON_ITS_WAY_MPH:
            self._begin(False)
        if self.directing:
            self._follow(before, now)
        for event in events:
            if event.kind == (SWITCHING_CALL if by_job else "radio"):
                if call := call_in(event.text, self.direction.name if self.direction else None):
                    self._hear(call, now)

    def _begin(self, directing: bool) -> None:
        self.directing, self.counted, self.stopping = directing, False, False
        self.latest = self.direction = self.at_direction = None
        self.ahead_ft = self.best_ft = self.unbidden_ft = 0.0
        self._going = 0

    def _follow(self, before: Sample, now: Sample) -> None:
        if not changed_ends(before, now):
            facing = 1 if now.head_mp > now.rear_mp else -1
            # A count is of the leading end, which the slack holds back.
            miles = now.rear_mp - before.rear_mp if self.way < 0 else now.head_mp - before.head_mp
            moved_ft = facing * miles * FT_PER_MILE
            self.ahead_ft += moved_ft
            self._going = now.moving * facing * (1 if now.head_mp > before.head_mp else -1)
            self._follow_unbidden(
                before, now, facing * (now.head_mp - before.head_mp) * FT_PER_MILE
            )
        self.best_ft = max(self.best_ft, self.way * self.ahead_ft)
        self.top_mph = max(self.top_mph, now.speed_mph)
        if self.stopping and now.speed_mph < _AT_REST_MPH:
            self.stopping, self.ahead_ft = False, 0.0

    def _follow_unbidden(self, before: Sample, now: Sample, moved_ft: float) -> None:
        powered = now.pulling and self._going == (-1 if now.reverser == "reverse" else 1)
        if not now.moving or self._going == self.way:
            self.unbidden_ft = 0.0
        elif self.unbidden_ft or (powered and not before.moving and not self.under_three_step):
            self.unbidden_ft += moved_ft

    def _hear(self, call: Call, now: Sample) -> None:
        if call.name == "done":
            self._begin(False)
            return
        self.counted |= call.cars is not None
        self.directing |= self.counted
        self.latest = call if self.directing else None
        if call.name == "clear" and self.under_three_step:
            self.direction, self.ahead_ft = call, 0.0
        elif self.directing and call.name in _WAYS:
            self.direction = call
            if not (self.stopping and not self.way):  # saying it again gives no more time
                self.at_direction, self.ahead_ft, self.best_ft = now, 0.0, 0.0
                self.top_mph = now.speed_mph
            self.stopping = self._going not in (0, self.way) or (now.moving and not self.way)
