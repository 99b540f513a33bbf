"""Holds a standing train, and has whatever is due on the ground done, until it may go."""

from functools import partial

from hil.crew.cab.brake_tests import BrakeTests
from hil.crew.cab.conductor import Conductor
from hil.crew.cab.hand_brakes import HandBrakes
from hil.crew.cab.listener import Listener
from hil.crew.cab.road_ahead import PULL_UP_FT
from hil.crew.cab.seat import Seat
from hil.crew.cab.stalls import Stalls
from hil.crew.cab.switching import Switching
from hil.crew.cab.whereabouts import Whereabouts
from hil.crew.procedure import SECOND, Step, until

WORTH_MOVING_FT = 1400.0


class Standing:
    def __init__(
        self,
        seat: Seat,
        hand_brakes: HandBrakes,
        stalls: Stalls,
        tests: BrakeTests,
        switching: Switching,
        conductor: Conductor,
        heard: Listener,
    ) -> None:
        self._seat, self._hand_brakes, self._stalls = seat, hand_brakes, stalls
        self._tests, self._switching = tests, switching
        self._conductor, self._heard, self._stand = conductor, heard, seat.handles.stand

    def wait(self, whereabouts: Whereabouts) -> Step:
        self._seat.handles.idle()
        self._stand.set(dynamic=0, independent=1)
        return (
            until(partial(self._may_go, whereabouts), (self._ground_work, self._hold, SECOND)),
            lambda: self._stand.set(reverser="forward"),
        )

    def _may_go(self, whereabouts: Whereabouts) -> bool:
        seat = self._seat
        stop = seat.view.ahead.outlook.stop if seat.view.ahead else None
        answerable = seat.view.page.switch in whereabouts.seen
        unasked = stop is not None and stop.ask == "switch" and not answerable
        least_ft = PULL_UP_FT if unasked else WORTH_MOVING_FT
        if (draw_up := seat.limits.draw_up) and seat.plan.stop_in_ft >= draw_up.room_ft - 1:
            least_ft = draw_up.near_enough_ft
        free = not (seat.stopping_fps2 or self._tests.next_due or self._switching.holds_the_train)
        return free and seat.plan.stop_in_ft > least_ft and self._stalls.rested and seat.can_start

    def _hold(self) -> None:
        seat = self._seat
        self._stand.set(reverser="neutral")
        if self._switching.cleared and seat.estimate.cars:  # the departure test needs a full pipe
            seat.handles.reduce_to(seat.handles.book.holding_psi)
        if not seat.stopped or (seat.plan.grade > 0 and seat.needs_hand_brakes):
            self._hand_brakes.set(True)

    def _ground_work(self) -> Step:
        """A test that switching has made due waits for any more switching at the same place."""
        switching, heard = self._switching, self._heard
        if not self._seat.stopped:
            return None
        sooner = heard.inspection_due or self._tests.next_due not in (None, heard.test_due)
        if switching.due and switching.cleared and not sooner:
            return switching.ask
        if self._tests.next_due and switching.cleared:
            self._stand.set(reverser="neutral")
            self._hand_brakes.set(self._hand_brakes.on or self._seat.needs_hand_brakes)
            return self._tests.make, switching.leave
        if heard.inspection_due and self._stand.controls.reverser == "neutral":
            return self._conductor.have("inspect")
        return switching.leave
