"""The engineer's side of a switching job, from restricted mode to the last call (PTC item 14)."""

from functools import partial
from math import inf

from hil.crew.cab.conductor import Conductor
from hil.crew.cab.hand_brakes import HandBrakes
from hil.crew.cab.limits import UNDER_LIMIT_MPH
from hil.crew.cab.listener import Listener
from hil.crew.cab.paperwork import Paperwork
from hil.crew.cab.seat import Seat
from hil.crew.cab.slow_handling import MANY_AXLES, MANY_AXLES_SHARE
from hil.crew.cab.starting import STARTING_MPH
from hil.crew.cab.switching_moves import OVER_MPH, SwitchingMoves
from hil.crew.cab.work_order import WorkOrder
from hil.crew.procedure import SECOND, Step, until
from hil.files.scenario.jobs import SWITCHING, SwitchingName
from onboard.ptc.states import State

NEAR_ENOUGH_FT = 1400.0  # of the place, for the conductor to direct the rest; ours
APPLIED_S = 10.0  # after the exhaust; ours
CRAWL_MPH = 5.0  # a defective car's limit, up to which the independent helps; ours
TRIES = 3  # at a job that is begun and broken off


class Switching:
    def __init__(
        self,
        seat: Seat,
        paperwork: Paperwork,
        conductor: Conductor,
        heard: Listener,
        hand_brakes: HandBrakes,
    ) -> None:
        self._seat, self._conductor, self._heard = seat, conductor, heard
        self._hand_brakes = hand_brakes
        self._left_to_others = paperwork.left_to_others
        self._order = WorkOrder(paperwork, heard)
        self._moves = SwitchingMoves(seat, heard.calls, conductor.hold_cars)
        self.job: SwitchingName | None = None  # whose calls it is following
        self.restricted: bool | None = None  # how it wants PTC's mode, once it has switched
        self._broken_off = 0  # how often, since a job was last done
        self._may_have_parted = False

    @property
    def in_hand(self) -> bool:
        """It is following a job, or the conductor has begun one that someone else asked for."""
        return bool(self.job) or (self._heard.calls.begun and self._conductor.job() in SWITCHING)

    @property
    def cleared(self) -> bool:
        """By PTC, for what it has in hand."""
        state = self._seat.view.state
        switching = state == State.RESTRICTED and bool(self.restricted)
        return state == State.ACTIVE or switching or not self._seat.needs_ptc

    @property
    def due(self) -> SwitchingName | None:
        """The job that is to be done here."""
        if self._may_have_parted:
            return "recouple"
        work, room_ft = self._order.next, self.room_ft(self._seat.view.head_mp or 0.0)
        return work.job if work and room_ft is not None and room_ft <= NEAR_ENOUGH_FT else None

    @property
    def holds_the_train(self) -> bool:
        return bool(self.due or self.restricted or self._broken_off)

    def room_ft(self, head_mp: float) -> float | None:
        """To the stop for the next work, if there is any."""
        return self._order.room_ft(head_mp, self._seat.facing)

    def after_an_emergency(self) -> None:
        """With a work order it has a crew for the ground, who will look for a break."""
        self._may_have_parted = (
            self._order.given and not self.job and bool(self._seat.estimate.cars)
        )

    def ask(self) -> Step:
        if (job := self.due) is None or job in self._left_to_others or self._broken_off >= TRIES:
            return None
        self.restricted = True
        return (
            until(lambda: self._ptc_is_ready and not self._conductor.busy()),
            self._hold_on_the_air,
            partial(self._conductor.ask, job),
            partial(self.follow, job),
        )

    def follow(self, asked: SwitchingName | None = None) -> Step:
        """Until the job is over."""
        in_hand = self._conductor.job()
        self.job = job = asked or self.job or next(each for each in SWITCHING if each == in_hand)
        over = until(lambda: self._conductor.job() != job, (self._obey, SECOND))
        stood = until(lambda: self._seat.stopped, (partial(self._moves.step, False), SECOND))
        return self._hold_on_the_air, over, stood, SECOND, self._finish

    def _hold_on_the_air(self) -> Step:
        """The hand brakes are the ground crew's from here on."""
        if not self._hand_brakes.on:
            return None
        handles = self._seat.handles
        handles.reduce_to(handles.full_service_psi)
        return until(lambda: handles.quiet_s >= APPLIED_S), partial(self._hand_brakes.set, False)

    def leave(self) -> None:
        if self.restricted and not (self._heard.test_due or self.due or self._broken_off):
            self.restricted = False

    def nurse_the_bad_order(self) -> None:
        """On the way to set it out. At a hot bearing's speed the air is too slow to act alone."""
        seat, work, most_mph = self._seat, self._order.next, self._heard.car_mph
        nursing = work and work.set_out == "bad_order" and most_mph <= CRAWL_MPH and not self.job
        if nursing and seat.view.speed_mph > STARTING_MPH and not seat.view.application:
            many = seat.estimate.makeup.head_end_axles >= MANY_AXLES
            share = seat.view.speed_mph - (most_mph - UNDER_LIMIT_MPH) - OVER_MPH
            seat.handles.stand.set(
                independent=round(min(max(share, 0), MANY_AXLES_SHARE if many else 1), 2)
            )

    def interrupt(self) -> None:
        self._moves.give_up()

    @property
    def _ptc_is_ready(self) -> bool:
        state = self._seat.view.state
        return state == State.RESTRICTED or (state == State.CUT_OUT and not self._seat.needs_ptc)

    def _obey(self) -> None:
        if self._heard.calls.way:
            self.restricted = True
        self._moves.step(may_move=self._ptc_is_ready)

    def _finish(self) -> None:
        heard, job = self._heard, self.job
        assert job
        self._moves.give_up()
        broken_off = heard.calls.begun and not heard.calls.finished
        self._broken_off = self._broken_off + 1 if broken_off else 0
        if not broken_off:
            work = self._order.strike(job)
            if job == "set_out" and heard.calls.finished and not (work and work.first_and_last):
                heard.bad_order = False
            heard.car_mph = self._conductor.car_mph() or inf
            self._may_have_parted &= job != "recouple"
        self.job = None
        heard.calls.forget()
