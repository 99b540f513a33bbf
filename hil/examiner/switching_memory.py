"""Whether switching is in hand, and when the train has left the place where it was done."""

from collections.abc import Sequence

from hil.examiner.sample import Sample
from hil.files.consists.switched import MAKEUP
from onboard.events import Event
from onboard.units import FT_PER_MILE

SWITCHING = "set_out", "pick_up", "shove", "double", "recouple", "line_switch", "move_eot"
# Ours. Clearing a switch takes the train's length, and the switch may be this far off.
ROOM_FT = 2640.0
ON_ITS_WAY_MPH = 22.0  # clearly over restricted speed


class SwitchingMemory:
    """It begins at a stand with a switching job, or when the train is parted or coupled.

    It ends once no job is in hand and the train has gone on its way: further from the last of the
    work than a switching move would take it, or faster than one is made.
    """

    def __init__(self) -> None:
        self.began: Sample | None = None  # of the switching in hand
        self.by_job = False  # the ground crew is at it now
        self.just_left = False  # for one sample
        self.at_work: Sample | None = None  # the latest with a job in hand, or a new make-up
        self.at_makeup: Sample | None = None
        self.at_departure: Sample | None = None  # the last stand before it last left
        self._at_stand: Sample | None = None

    @property
    def in_hand(self) -> bool:
        return self.began is not None

    def see(self, now: Sample, events: Sequence[Event]) -> None:
        self.just_left = False
        self.by_job = now.ground_job in SWITCHING and (self.by_job or not now.moving)
        remade = bool(events) and any(each.kind == MAKEUP for each in events)
        if remade:
            self.at_makeup = now
        if remade or self.by_job:
            self.began, self.at_work, self._at_stand = self.began or now, now, now
        elif self.began and not now.moving:
            self._at_stand = now
        elif self.began and self._on_its_way(now):
            self.began, self.just_left, self.at_departure = None, True, self._at_stand

    def gone_ft(self, now: Sample) -> float:
        """From the last of the work, either way."""
        return abs(now.head_mp - self.at_work.head_mp) * FT_PER_MILE if self.at_work else 0.0

    def _on_its_way(self, now: Sample) -> bool:
        length_ft = abs(now.head_mp - now.rear_mp) * FT_PER_MILE
        return now.speed_mph > ON_ITS_WAY_MPH or self.gone_ft(now) > length_ft + ROOM_FT
