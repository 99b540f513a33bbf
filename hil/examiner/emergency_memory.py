"""The latest emergency application: how it began, and what was done about it."""

from collections.abc import Sequence

from hil.examiner.sample import Sample
from onboard.events import Event

_SWITCH_FIRST_S = 30.0  # the rear's switch may be thrown this long before the handle


class EmergencyMemory:
    def __init__(self) -> None:
        self.before: Sample | None = None  # the last sample before it, while it lasts
        self.by_handle = self.by_ptc = self.rear_switch_thrown = False
        self._switch_s: float | None = None

    def see(self, before: Sample, now: Sample, events: Sequence[Event]) -> None:
        if now.eot_switch != 0:  # a recording that does not say is given the benefit
            self._switch_s = now.t_s
        if not now.emergency and now.automatic != "emergency":
            self.before = None
            return
        if not before.emergency and before.automatic != "emergency":
            self.before, self.by_ptc = before, False
            self.by_handle = now.automatic == "emergency" or bool(now.eot_switch)
        if self.before is None:
            return
        for event in events:
            if event.kind == "emergency":
                self.by_ptc = event.text.endswith("by PTC")
                self.by_handle &= event.text.endswith("handle") or bool(now.eot_switch)
        thrown_s = self._switch_s
        self.rear_switch_thrown = (
            thrown_s is not None and thrown_s > self.before.t_s - _SWITCH_FIRST_S
        )

    @property
    def undesired(self) -> bool:
        return self.before is not None and not self.by_handle and not self.by_ptc
