"""Which item of the work order is next, and where the train must stop for it."""

from hil.crew.cab.listener import Listener
from hil.crew.cab.paperwork import Paperwork
from hil.files.scenario.jobs import SwitchingName
from hil.files.scenario.work import Work
from hil.railroad.work_places import SHORT_OF_SWITCH_FT, set_out_stop_mp
from onboard.units import FT_PER_MILE


class WorkOrder:
    def __init__(self, paperwork: Paperwork, heard: Listener) -> None:
        self._chart, self._heard = paperwork.chart, heard
        self._items = list(paperwork.work)
        self.given = bool(paperwork.work)

    @property
    def next(self) -> Work | None:
        """Bad-order cars come first once there are any, and until then wait for no one."""
        if self._heard.bad_order:
            if found := next((each for each in self._items if each.set_out == "bad_order"), None):
                return found
        return next((each for each in self._items if each.set_out != "bad_order"), None)

    def room_ft(self, head_mp: float, sign: int) -> float | None:
        """To the stop for the next item. None if there is none, or nowhere to do it."""
        if (work := self.next) is None:
            return None
        stop_mp = work.stop_at_mp
        passed = stop_mp is None or sign * (head_mp - stop_mp) * FT_PER_MILE > SHORT_OF_SWITCH_FT
        if work.set_out == "bad_order" and passed:
            stop_mp = set_out_stop_mp(self._chart, head_mp, sign, work.track)
            if stop_mp is None:
                return None
        return 0.0 if stop_mp is None else sign * (stop_mp - head_mp) * FT_PER_MILE

    def strike(self, job: SwitchingName) -> Work | None:
        """The item that this job took, done or given up."""
        of_the_kind = [each for each in (self.next, *self._items) if each and each.job == job]
        return self._items.pop(self._items.index(of_the_kind[0])) if of_the_kind else None
