"""Whether switching is in hand, and when the train has left the place where it was done."""

from collections.abc import Sequence

from hil.examiner.sample import Sample
from hil.examiner.sightings import away_ft
from hil.files.consists.switched import MAKEUP
from hil.files.scenario.jobs import SWITCHING
from hil.railroad.switching_calls import WORK_DONE
from onboard.events import Event
from onboard.units import FT_PER_MILE

# All ours. Clearing a switch takes the train's length, and the switch may be this far off.
ROOM_FT = 2640.0
ON_ITS_WAY_MPH = 22.0  # clearly over restricted speed
DEPARTED_FT = 1000.0  # once the work is plainly over: further than any brake test takes a train
_NO_CARS_MOVED = "line_switch", "move_eot"


class SwitchingMemory:
    """It begins at a stand with a switching job, or when the train is parted or coupled.

    It ends once no job is in hand and the train has gone on its way: further from the last of the
    work than a switching move would take it, or faster than one is made.
    """

    def __init__(self, items_of_work: int = 0) -> None:
        self.began: Sample | None = None  # of the switching in hand
        self.by_job = False  # the ground crew is at it now
        self.handling_cars = False  # that, or a script, and not just a switch or the device
        self.over = False  # the work order is done, or restricted mode was turned off after it
        self.just_left = False  # for one sample
        self.at_work: Sample | None = None  # the latest with a job in hand, or a new make-up
        self.at_makeup: Sample | None = None
        self.at_departure: Sample | None = None  # the last stand before it last left
        self._at_stand: Sample | None = None
        self._has_order, self._items_left = items_of_work > 0, items_of_work
        self._restricted = False
        self._cut_mp: float | None = None  # of the head end, at a joint with the last cut seen

    @property
    def in_hand(self) -> bool:
        return self.began is not None

    def see(self, now: Sample, events: Sequence[Event]) -> None:
        self.just_left = False
        had_job = self.by_job
        self.by_job = now.ground_job in SWITCHING and (had_job or not now.moving)
        remade = bool(events) and self._hear(now, events)
        if remade or self.by_job:
            self.began, self.at_work, self._at_stand = self.began or now, now, now
            self.handling_cars = now.ground_job not in _NO_CARS_MOVED
            self.over = False
        elif self.began:
            self._go_on(now, had_job)
        self._restricted = now.ptc_state == "restricted"

    def gone_ft(self, now: Sample) -> float:
        """From the last of the work, either way."""
        return abs(now.head_mp - self.at_work.head_mp) * FT_PER_MILE if self.at_work else 0.0

    def to_a_joint_ft(self, now: Sample) -> float | None:
        """How far off the last cut to come into sight is, until it is coupled to."""
        return None if self._cut_mp is None else abs(self._cut_mp - now.head_mp) * FT_PER_MILE

    def _hear(self, now: Sample, events: Sequence[Event]) -> bool:
        """Returns whether the train has a new make-up."""
        for event in events:
            if event.kind == MAKEUP:
                self.at_makeup, self._cut_mp = now, None
            elif event.kind == WORK_DONE:
                self._items_left -= 1
            elif event.kind == "obstruction_in_sight" and event.text.startswith("Cut "):
                ahead = (now.head_mp > now.rear_mp) != (now.reverser == "reverse")
                self._cut_mp = now.head_mp + (1 if ahead else -1) * away_ft(event) / FT_PER_MILE
        return self.at_makeup is now

    def _go_on(self, now: Sample, had_job: bool) -> None:
        turned_off = self._restricted and now.ptc_state == "disengaged"
        self.over |= turned_off or (had_job and self._has_order and self._items_left <= 0)
        self.handling_cars &= not (had_job or self.over)
        if not now.moving:
            self._at_stand = now
        elif now.speed_mph > ON_ITS_WAY_MPH or self.gone_ft(now) > self._room_ft(now):
            self.began, self.just_left, self.at_departure = None, True, self._at_stand
            self.handling_cars = False

    def _room_ft(self, now: Sample) -> float:
        return DEPARTED_FT if self.over else room_ft(now)


def room_ft(now: Sample) -> float:
    """The furthest that a switching move takes this train from the work."""
    return abs(now.head_mp - now.rear_mp) * FT_PER_MILE + ROOM_FT
