"""Releases the brakes of a standing train, and gets it under way (CSX 5551, 5554 D, 5651)."""

from collections.abc import Callable
from functools import partial

from hil.crew.cab import running
from hil.crew.cab.hand_brakes import HandBrakes
from hil.crew.cab.seat import Seat
from hil.crew.cab.stalls import Stalls
from hil.crew.procedure import SECOND, Step, until, wait
from onboard.units import FPS_PER_MPH, FT_PER_MILE

STARTING_MPH = 2.0  # CSX 5551
CHARGED_WITHIN_PSI, CHARGED_CFM = 15.0, 60.0  # CSX 5202
LONGEST_RECHARGE_S = 1200.0
STEEP_RECHARGE_S = 600.0
STALLED_AFTER_S = 180
GRIPS_AT_A_CRAWL = 1.25  # shoe friction, against that at speed
# Those for starting on a climb are ours.
TAKE_THE_WEIGHT_S = 90  # time to reach notch 8, and to set the remotes
HAND_BRAKES_OFF_PER_S = 2  # slowly enough that each car's slack runs out alone
MOVING_OFF_MPH = 0.7  # more than a locomotive shows as it takes up slack
HEAVIER_PER_STALL = 0.25  # how much more than its paperwork a train is then taken to need


class Starting:
    def __init__(
        self, seat: Seat, hand_brakes: HandBrakes, stalls: Stalls, run: Callable[[], Step]
    ) -> None:
        """`run` takes over once the train is under way."""
        self._seat, self._hand_brakes = seat, hand_brakes
        self._handles, self._estimate, self._stand = seat.handles, seat.estimate, seat.handles.stand
        self._stalls, self._run = stalls, run

    def release(self) -> Step:
        """On a grade that the locomotives cannot hold, recharge on hand brakes (CSX 5559 A.6)."""
        handles, estimate = self._handles, self._estimate
        if self._seat.needs_hand_brakes or self._seat.stopped_hard:
            self._hand_brakes.set(True)
        release = (
            lambda: handles.reduce_to(handles.full_service_psi),
            until(lambda: handles.quiet_s >= handles.book.quiet_before_standing_release_s),
            handles.release,
            wait(estimate.release_s + 10),
        )
        return (
            release if handles.reduction_psi else None,
            until(self._charged, most_s=LONGEST_RECHARGE_S * 6),
            self._recharge_fully,
        )

    def start(self) -> Step:
        holding_fps2 = self._estimate.drag_fps2(self._seat.plan.grade, 0)
        return (
            partial(self._set_air_for_the_descent, holding_fps2),
            partial(self._take_the_weight, holding_fps2),
        )

    def _recharge_fully(self) -> Step:
        """Remotes make the gauges look charged before the reservoirs are."""
        handles, steep = self._handles, self._hand_brakes.on and not self._estimate.passenger
        least_s = STEEP_RECHARGE_S if steep else 0.0

        def recharged() -> bool:
            waited_s = handles.now_s - handles.released_s
            return waited_s >= LONGEST_RECHARGE_S or (handles.recharged and waited_s >= least_s)

        needs_air_soon = (
            self._seat.plan.worst_grade < -0.005 or self._seat.plan.stop_in_ft < 2 * FT_PER_MILE
        )
        return until(recharged) if needs_air_soon else None

    def _charged(self) -> bool:
        air, rear = self._seat.view.air, self._seat.view.rear
        least_psi = self._stand.switches.regulating_psi - CHARGED_WITHIN_PSI
        at_rear = rear is None or rear.pressure_psi >= least_psi
        return (
            air is not None and air.flow_cfm <= CHARGED_CFM and air.bp_psi >= least_psi and at_rear
        )

    def _set_air_for_the_descent(self, holding_fps2: float) -> Step:
        """Most of what it will need, while the hand brakes still hold it."""
        handles, estimate = self._handles, self._estimate
        unheld_fps2 = -holding_fps2 - estimate.dynamic_fps2(10)

        def reduce_further() -> Step:
            if GRIPS_AT_A_CRAWL * estimate.air_fps2(handles.reduction_psi + 2) >= unheld_fps2:
                return None
            handles.reduce_by(2)
            return wait(running.BETWEEN_REDUCTIONS_S)

        ordered = self._seat.stopped_hard and self._seat.plan.descending  # CSX 5559 A.6
        would_stick = (
            GRIPS_AT_A_CRAWL * estimate.air_fps2(self._handles.book.first_psi) > -holding_fps2
        )
        if not self._hand_brakes.on or ((unheld_fps2 <= 0 or would_stick) and not ordered):
            return None
        handles.reduce_by(0)
        return wait(estimate.release_s), (reduce_further,) * 5

    def _take_the_weight(self, holding_fps2: float) -> Step:
        """Before letting go (CSX 5651)."""
        seat = self._seat
        estimate, handles, climb = self._estimate, self._handles, seat.plan.grade > 0
        needed_fps2 = holding_fps2 * (1 + HEAVIER_PER_STALL * self._stalls.count * climb)

        def taken() -> bool:
            effort_fps2 = running.total_effort_klb(seat.view) * estimate.fps2_per_klb
            most = estimate.ceiling(seat.plan.grade, 0).notch
            no_more = seat.view.stand.throttle >= most and handles.load_settled
            return effort_fps2 >= (holding_fps2 if no_more else needed_fps2) - 0.04

        def pull() -> None:
            running.pull(seat.view, seat.plan, needed_fps2 + 0.1, estimate, handles)

        def let_go() -> Step:
            if not taken():
                return self._stalls.stall
            return (
                partial(self._stretch, estimate.cars) if self._hand_brakes.on and climb else None,
                lambda: self._hand_brakes.set(False),
                lambda: self._stand.set(independent=0),
                partial(self._ease_away, needed_fps2),
            )

        return until(taken, (pull, SECOND), most_s=TAKE_THE_WEIGHT_S), let_go

    def _stretch(self, cars_left: int) -> Step:
        """Let go all at once, the cars would run back together and snatch at the head end."""
        if cars_left <= 0 or self._seat.view.speed_mph > MOVING_OFF_MPH:
            return None
        self._hand_brakes.leave(cars_left)
        return SECOND, partial(self._stretch, cars_left - HAND_BRAKES_OFF_PER_S)

    def _ease_away(self, holding_fps2: float, tried_s: int = 0, run_ft: float = 0.0) -> Step:
        seat = self._seat
        handles, estimate, speed_mph = self._handles, self._estimate, seat.view.speed_mph
        stretched = run_ft > 10 + 0.4 * estimate.cars and not handles.reduction_psi
        under_way = stretched or speed_mph > (1.5 if handles.reduction_psi else 2) * STARTING_MPH
        if self._stalls.stalled() or (tried_s >= STALLED_AFTER_S and seat.stopped):
            return self._stalls.stall
        if under_way or tried_s >= STALLED_AFTER_S:
            return self._run
        spare_fps2 = 0.05 * (STARTING_MPH - 0.7 - speed_mph) + 0.003 * tried_s * (speed_mph < 1)
        if handles.reduction_psi:  # on a descent: the slack is held, and the shoes must not win
            spare_fps2 = GRIPS_AT_A_CRAWL * estimate.air_fps2(handles.reduction_psi) + 0.1
        effort_fps2 = holding_fps2 + spare_fps2
        running.pull(seat.view, seat.plan, effort_fps2, estimate, handles)
        run_ft += speed_mph * FPS_PER_MPH
        return SECOND, partial(self._ease_away, holding_fps2, tried_s + 1, run_ft)
