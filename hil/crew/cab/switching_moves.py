"""Makes each move that the conductor calls, and holds the train between them."""

from collections.abc import Callable
from functools import partial
from math import inf

import numpy as np

from hil.crew.cab import switching_pace as pace
from hil.crew.cab.calls import Calls
from hil.crew.cab.limits import UNDER_LIMIT_MPH
from hil.crew.cab.seat import Seat
from hil.crew.cab.slow_handling import SlowHandling
from hil.crew.cab.starting import HAND_BRAKES_OFF_PER_S, MOVING_OFF_MPH, STARTING_MPH
from hil.crew.cab.switching_air import SwitchingAir
from hil.crew.procedure import SECOND, Finally, Procedure, Step, until, wait
from onboard.units import FPS_PER_MPH, GRAVITY_FPS2

# All are ours.
SLACK_FT, SLACK_FT_PER_CAR = 20.0, 0.5  # the most that it moves for the slack, or to stretch
LAG_S, LAG_FT_PER_S = 3.0, 1500.0  # for the independent to bite, and the slack to come in
LOOKS_FT = 600.0  # for the grade that the move is coming to
SHORT_OF_A_SIGNAL_FT = 60.0
MOVE_FOLLOWS_S = 5  # a release on a grade, if that is what it is for
NO_ROOM_FT = 2.0
OVER_MPH = 0.5  # above the speed that it means to hold, before it brakes


class SwitchingMoves:
    def __init__(self, seat: Seat, calls: Calls, hold_cars: Callable[[int], None]) -> None:
        """`hold_cars` has so many hand brakes on, besides those that the ground crew has tied."""
        self._seat, self._calls, self._hold_cars = seat, calls, hold_cars
        self._handles, self._estimate, self._stand = seat.handles, seat.estimate, seat.handles.stand
        self._slow, self._air = SlowHandling(seat), SwitchingAir(seat)
        self._way: int | None = None
        self._procedure = Procedure()
        self._held_cars = 0
        self._testing = False  # the hand brakes, with the independent off
        self._from_rest_ft = 0.0

    def step(self, may_move: bool) -> None:
        """Called each second."""
        calls, slow = self._calls, self._slow
        slow.feel()
        calls.run_ft += calls.way * slow.way * slow.speed_fps
        self._from_rest_ft += slow.speed_fps
        if (way := calls.way * may_move) != self._way:
            self._procedure.drop()
            self._way = way
            self._procedure = Procedure(self._halt, self._move if way else self._stand_by)
        self._procedure.advance()

    def give_up(self) -> None:
        self._procedure.drop()
        self._way = None

    def _halt(self, still_s: int = 0) -> Step:
        seat, slow, handles = self._seat, self._slow, self._handles
        slow.stop()
        if seat.needs_hand_brakes and (seat.stopped or slow.gravity_fps2 > 0):
            handles.reduce_to(handles.full_service_psi)
        rolling_back = slow.speed_fps < -MOVING_OFF_MPH * FPS_PER_MPH
        if rolling_back or (not seat.stopped and self._brakes.rate_fps2 < pace.LEAST_FPS2):
            self._air.add()
        if seat.stopped and still_s >= self._estimate.length_ft / LAG_FT_PER_S:
            self._handles.throttle_toward(0)
            if not self._stand.controls.throttle:
                return None
        return SECOND, partial(self._halt, still_s + 1 if seat.stopped else 0)

    def _stand_by(self) -> Step:
        calls, handles = self._calls, self._handles
        asked, calls.brakes = calls.brakes, None
        if asked and asked.name == "release":
            pause = wait(MOVE_FOLLOWS_S) if self._seat.needs_hand_brakes else None
            return self._release_as_asked(Procedure(pause, self._air.release)), self._stand_by
        if asked:
            handles.draw_down_to(asked.number or handles.full_service_psi)
        self._protect()
        return SECOND, self._stand_by

    def _release_as_asked(self, release: Procedure) -> Step:
        return until(
            lambda: bool(self._calls.brakes) or not release.advance(), (self._protect, SECOND)
        )

    def _protect(self) -> None:
        calls, rolling = self._calls, self._seat.view.speed_mph > MOVING_OFF_MPH
        testing = calls.independent_off and not (calls.three_step or rolling)
        if testing != self._testing:
            self._testing = testing
            self._stand.set(independent=0 if testing else 1)
        if rolling:
            self._air.add()
        elif calls.three_step and self._seat.stopped:
            self._stand.set(reverser="neutral")

    def _move(self) -> Step:
        self._calls.brakes = None

        def set_off() -> None:
            self._stand.set(reverser="forward" if self._way == 1 else "reverse")
            self._from_rest_ft = 0.0

        return (
            set_off,  # it looks the way that the reverser points
            until(lambda: self._room_ft > NO_ROOM_FT),
            (self._ready_the_air, set_off, SECOND, self._let_go, Finally(partial(self._hold, 0))),
            self._go,
            self._halt,
            self._move,
        )

    def _ready_the_air(self) -> Step:
        """Where the locomotives will not hold the cars, it recharges on hand brakes."""
        air, psi = self._air, self._needed_psi
        if self._seat.needs_hand_brakes and not (
            psi and air.suits(psi) and self._handles.reduction_psi
        ):
            self._hold(self._estimate.cars)
        release = air.release, air.recharge if psi else None
        return (
            None if air.suits(psi) else release,
            until(lambda: air.released),
            partial(air.set_for_a_descent, psi),
        )

    def _let_go(self) -> Step:
        """From the rear, once power has the weight (CSX 5651)."""
        if not self._held_cars or self._slow.speed_fps > MOVING_OFF_MPH * FPS_PER_MPH:
            return None
        self._slow.take_the_weight()
        if self._slow.has_the_weight:
            climb = self._slow.gravity_fps2 > 0
            self._hold(max(self._held_cars - HAND_BRAKES_OFF_PER_S, 0) * climb)
        return SECOND, self._let_go

    def _hold(self, cars: int) -> None:
        if cars != self._held_cars:
            self._held_cars = cars
            self._hold_cars(cars)

    def _go(self) -> Step:
        slow, brakes, room_ft, psi = self._slow, self._brakes, self._room_ft, self._needed_psi
        rolling_back = slow.speed_fps < -MOVING_OFF_MPH * FPS_PER_MPH
        if room_ft <= NO_ROOM_FT or rolling_back or not self._air.suits(psi):
            return None
        outrunning = slow.speed_fps > brakes.speed_fps(room_ft, 1.0) + FPS_PER_MPH
        if psi > self._handles.reduction_psi or (
            outrunning and brakes.rate_fps2 < pace.FIRMEST_FPS2 / 2
        ):
            self._air.add()
        steady_fps, stops_fps = (
            self._steady_fps(brakes),
            brakes.speed_fps(room_ft, pace.UTMOST_SHARE),
        )
        if stops_fps < steady_fps:
            slowing_fps2 = (
                max(slow.speed_fps, 0.0) ** 2 / (2 * room_ft) * (slow.speed_fps > stops_fps)
            )
            slow.keep(stops_fps, stops_fps, slowing_fps2)
        else:
            slow.keep(steady_fps, steady_fps + min(OVER_MPH * FPS_PER_MPH, steady_fps / 8))
        return SECOND, self._go

    def _steady_fps(self, brakes: pace.Brakes) -> float:
        seat, calls = self._seat, self._calls
        if calls.move is None or calls.count_ft is None:
            return pace.CREEPING_MPH * FPS_PER_MPH
        mphs = [each.mph for each in seat.limits.marks if each.mph and each.room_ft <= 0]
        mph = min(*mphs, seat.view.limit.mph if seat.view.limit else inf, inf)
        mph = max(mph - UNDER_LIMIT_MPH, mph / 2)
        if self._from_rest_ft < SLACK_FT_PER_CAR * self._estimate.cars:  # CSX 5551
            mph = min(mph, STARTING_MPH / 2)
        in_sight_fps = brakes.speed_fps(seat.sight_ft / 2, pace.PLANNED_SHARE)
        counted_fps = pace.steady_fps(calls.count_ft, calls.move.joint, brakes)
        return min(counted_fps, in_sight_fps, mph * FPS_PER_MPH)

    @property
    def _room_ft(self) -> float:
        """On the last call, and short of any signal or flag that it may not pass."""
        calls, limits = self._calls, self._seat.limits
        allowed_ft = SLACK_FT + SLACK_FT_PER_CAR * self._estimate.cars
        if calls.move and calls.count_ft is not None:
            allowed_ft = pace.allowed_ft(calls.count_ft, calls.move.joint)
        ahead_ft = limits.authority_ft - SHORT_OF_A_SIGNAL_FT if calls.way > 0 else inf
        return min(allowed_ft - calls.run_ft, ahead_ft)

    @property
    def _worst_grade(self) -> float:
        seat, way = self._seat, self._way or self._slow.way
        ahead_ft = way * np.linspace(0, min(self._calls.count_ft or 0.0, LOOKS_FT), 4)
        profile, head_mp = seat.view.database.profile, seat.view.head_mp or 0.0
        return float((way * self._estimate.grades(profile, head_mp, seat.facing, ahead_ft)).min())

    @property
    def _needed_psi(self) -> float:
        return self._air.needed_psi(self._worst_grade, self._slow.independent_fps2)

    @property
    def _brakes(self) -> pace.Brakes:
        estimate, air_fps2 = self._estimate, self._estimate.air_fps2(self._handles.working_psi)
        rate_fps2 = self._slow.independent_fps2 + air_fps2 + GRAVITY_FPS2 * self._worst_grade
        return pace.Brakes(rate_fps2, LAG_S + estimate.length_ft / LAG_FT_PER_S)
