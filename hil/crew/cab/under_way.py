"""Keeps a moving train to the plan, until it is time to stop it."""

from hil.crew.cab import running
from hil.crew.cab.limits import RESTRICTED_MPH, STOP_SHORT_FT
from hil.crew.cab.road_ahead import PULL_UP_FT
from hil.crew.cab.seat import Seat
from hil.crew.cab.stalls import Stalls
from hil.crew.cab.stopping import Stopping
from hil.crew.procedure import SECOND, Step

PRESSED_FPS2 = 0.15  # to slow harder than this, there is no time to change over to dynamic; ours


class UnderWay:
    def __init__(self, seat: Seat, stalls: Stalls, stopping: Stopping) -> None:
        self._seat, self._stalls, self._stopping = seat, stalls, stopping
        self._handles, self._estimate, self._stand = seat.handles, seat.estimate, seat.handles.stand

    def run(self) -> Step:
        self._stand.set(independent=0)
        return self._keep_to_the_plan

    def _keep_to_the_plan(self) -> Step:
        seat = self._seat
        speed_mph = seat.view.speed_mph
        near = seat.plan.stop_in_ft < seat.limits.stop_short_ft + 40 * speed_mph
        pressed = speed_mph < RESTRICTED_MPH and seat.needed_for_an_obstruction_fps2 > PRESSED_FPS2
        if (near and speed_mph < 4) or pressed or self._air_is_stopping_it():
            return None
        pulling = seat.view.stand.throttle and not self._handles.reduction_psi
        if self._stalls.stalled() or (seat.stopped and pulling):
            return self._stalls.stall
        if seat.stopped:
            return None
        if seat.view.locomotive and seat.view.locomotive.motors_hot:
            return self._stopping.stop, self._stalls.cool_the_motors
        if (
            self._estimate.dynamic_share < 0.3
            and seat.plan.grade <= -0.01
            and not seat.dynamic_lost
        ):
            seat.dynamic_lost = True  # stop, recharge, and go on at 15 mph (CSX 5559 A.3)
            self._handles.reduce_to(self._handles.full_service_psi)
            return None
        running.run(seat.view, seat.plan, self._estimate, self._handles)
        return SECOND, self._keep_to_the_plan

    def _air_is_stopping_it(self) -> bool:
        """It is too slow for a release, so the stop is made properly, and is not left to happen."""
        seat = self._seat
        dying = seat.view.speed_mph < 1.5 and self._estimate.gain_fps2 < 0
        creeping_up = seat.view.speed_mph < 2 and seat.plan.stop_in_ft < PULL_UP_FT + STOP_SHORT_FT
        return bool(self._handles.reduction_psi) and (dying or creeping_up)
