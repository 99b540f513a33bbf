"""Brings the train to a stand (CSX 5555), and recovers from a penalty or an emergency."""

from functools import partial

from hil.crew.cab import running
from hil.crew.cab.hand_brakes import HandBrakes
from hil.crew.cab.seat import Seat
from hil.crew.procedure import SECOND, Step, until
from onboard.units import FPS_PER_MPH, GRAVITY_FPS2

LAST_REDUCTIONS_S = 12.0  # between them, so that air is still exhausting at the stop; ours


class Stopping:
    def __init__(self, seat: Seat, hand_brakes: HandBrakes) -> None:
        self._seat, self._hand_brakes = seat, hand_brakes
        self._handles, self._estimate, self._stand = seat.handles, seat.estimate, seat.handles.stand

    def stop(self, still_s: int = 0) -> Step:
        """A continuous reduction, with the independent taking over from the dynamic (CSX 5555)."""
        seat = self._seat
        if still_s >= 3 and not self._stand.controls.throttle:
            return None
        creeping = seat.view.speed_mph < 1.5 or not self._estimate.cars
        if self._estimate.cars and self._more_air_to_stop():
            self._handles.reduce_by(1)
        if creeping or not self._stand.controls.dynamic:
            self._handles.throttle_toward(0)
        stops_now = seat.view.speed_mph * FPS_PER_MPH < GRAVITY_FPS2 * seat.plan.grade
        if seat.plan.grade > 0 and seat.needs_hand_brakes and (stops_now or seat.rolling_back):
            self._hand_brakes.set(True)  # the air may not yet hold it
        self._stand.set(independent=min(1.0, self._stand.controls.independent + 0.1 * creeping))
        return SECOND, partial(self.stop, still_s + 1 if seat.stopped else 0)

    def _more_air_to_stop(self) -> bool:
        """Short of what would call for hand brakes, while that will stop it in the room."""
        seat = self._seat
        handles, estimate, mph = self._handles, self._estimate, seat.view.speed_mph
        waited_s = handles.now_s - handles.reduced_s
        if mph > running.split_above_mph(handles):
            return not handles.splitting and waited_s >= 2
        spare_fps2 = estimate.air_fps2(handles.working_psi) + estimate.drag_fps2(seat.plan.grade, 0)
        enough = spare_fps2 > max(0.1, seat.needed_for_an_obstruction_fps2)
        enough = enough and seat.plan.stop_in_ft > seat.limits.stop_short_ft / 2
        return (
            handles.reduction_psi < handles.book.holding_psi - 2
            or not enough
            or waited_s >= LAST_REDUCTIONS_S
        )

    def recover(self) -> Step:
        """Do as the display says (CSX 5402), then carry on."""
        seat = self._seat
        resets_in = "lap" if self._stand.switches.valve_type == "24RL" else "suppression"

        def reset() -> None:
            self._handles.idle()
            if seat.stopped:
                self._stand.set(dynamic=0, independent=1)
            ready = seat.view.recovery.endswith("RELEASE")
            self._stand.set(
                automatic="emergency" if seat.view.emergency and not ready else resets_in
            )
            if seat.view.emergency and seat.stopped and seat.plan.grade:
                self._hand_brakes.set(True)

        def note_the_handle() -> None:
            self._handles.reduction_psi = self._handles.full_service_psi

        return until(lambda: not seat.view.application, (reset, SECOND)), note_the_handle
