"""What PTC has been told of the switching (CSX PTC item 14)."""

from collections.abc import Sequence

from hil.examiner.permissions import names_a_reverse_move
from hil.examiner.sample import Sample
from hil.files.consists.switched import MAKEUP
from hil.railroad.collisions import COUPLED
from hil.railroad.permission import PERMISSION, permission_in
from hil.rulebook.makeup import Makeup
from onboard.events import Event
from onboard.ptc.train_data import CONSIST_ACCEPTED, Figures, figures_told
from onboard.units import FT_PER_MILE

IN_USE = "active", "disengaged"  # the states from which restricted mode can be had
_PERMISSION_LAPSES_FT = 1000.0  # ours: once the train has gone on ahead this far


class PtcSwitchingMemory:
    def __init__(self, figures: Figures, train: Makeup) -> None:
        self.figures = figures  # of the consist that PTC has, taken as right until it is told more
        self.at_accepted: Sample | None = None
        self.at_unrestricted_work: Sample | None = None  # until restricted mode is turned on
        self.coupled_unrestricted = False  # likewise, and by the train's own move
        self.at_restricted: Sample | None = None  # when it was turned on
        self.may_reverse = False  # the dispatcher has permitted a reverse move
        self._ahead_ft, self._own = 0.0, _own(train)

    def see(self, before: Sample, now: Sample, events: Sequence[Event], train: Makeup) -> None:
        if now.ptc_state not in IN_USE:
            self.at_unrestricted_work, self.coupled_unrestricted = None, False
        self.at_restricted = (self.at_restricted or now) if now.ptc_state == "restricted" else None
        if self.may_reverse and now.reverser == "forward":
            self._ahead_ft += abs(now.head_mp - before.head_mp) * FT_PER_MILE
            self.may_reverse = self._ahead_ft < _PERMISSION_LAPSES_FT
        for event in events:
            if event.kind == CONSIST_ACCEPTED:
                self.figures, self.at_accepted = self.figures | figures_told(event.text), now
            elif event.kind == MAKEUP and _own(train) != self._own:
                self._own = _own(train)
                self.at_unrestricted_work = now if now.ptc_state in IN_USE else None
            elif event.kind == COUPLED:
                self.coupled_unrestricted |= before.moving and now.ptc_state in IN_USE
            elif _permits_a_reverse_move(event):
                self.may_reverse, self._ahead_ft = True, 0.0


def _own(train: Makeup) -> tuple[int, int]:
    """A helper comes and goes under its own crew, which is no switching by this one."""
    return len(train.head_end), len(train.cars)


def _permits_a_reverse_move(event: Event) -> bool:
    if event.kind == PERMISSION and (given := permission_in(event.text)):
        return given.matter == "reverse_move"
    return event.kind == "radio" and names_a_reverse_move(event.text)
