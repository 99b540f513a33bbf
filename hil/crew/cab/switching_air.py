"""The train brakes in switching: set when asked, or when the independent will not do (CSX 5557)."""

from hil.crew.cab.seat import Seat
from hil.crew.cab.starting import CHARGED_CFM
from hil.crew.procedure import Step, until, wait
from onboard.units import GRAVITY_FPS2

# All are ours.
SPARE_FPS2 = 0.1  # the least braking that it means to have in hand on a descent
PULLS_AGAINST_PSI = 4.0  # more than it needs, rather than release and recharge
LONGEST_RECHARGE_S = 400.0  # with the conductor waiting
BETWEEN_REDUCTIONS_S = 5.0


class SwitchingAir:
    def __init__(self, seat: Seat) -> None:
        self._seat, self._handles, self._estimate = seat, seat.handles, seat.estimate

    def needed_psi(self, grade: float, independent_fps2: float) -> float:
        """For a move on this grade, with the independent left to make the stop."""
        handles, estimate = self._handles, self._estimate
        unheld_fps2 = (
            -GRAVITY_FPS2 * grade - independent_fps2 + min(SPARE_FPS2, independent_fps2 / 2)
        )
        if unheld_fps2 <= 0 or not estimate.cars:
            return 0.0
        psi = handles.book.first_psi
        while psi < handles.full_service_psi and estimate.air_fps2(psi) < unheld_fps2:
            psi += 1
        return psi

    def suits(self, needed_psi: float) -> bool:
        """Whether a move can be made against the reduction that is on."""
        return self._handles.reduction_psi <= needed_psi + PULLS_AGAINST_PSI * bool(needed_psi)

    @property
    def released(self) -> bool:
        """To the last car, or else they are on."""
        handles, air = self._handles, self._seat.view.air
        waited_s = handles.now_s - handles.released_s
        charging = air is not None and air.flow_cfm > CHARGED_CFM and waited_s < LONGEST_RECHARGE_S
        over = waited_s >= self._estimate.surely_released_s and not charging
        return over or bool(handles.reduction_psi) or not self._estimate.cars

    def release(self) -> Step:
        """From full service (CSX 5554 D)."""
        handles = self._handles
        if not handles.reduction_psi:
            return None
        handles.reduce_to(handles.full_service_psi)
        quiet_s = handles.book.quiet_before_standing_release_s + 1 if self._estimate.cars else 0
        return until(lambda: handles.quiet_s >= quiet_s), handles.release

    def recharge(self) -> Step:
        handles = self._handles
        return until(lambda: handles.recharged, most_s=LONGEST_RECHARGE_S)

    def set_for_a_descent(self, psi: float) -> Step:
        if psi <= self._handles.reduction_psi:
            return None
        self._handles.reduce_to(psi)
        return wait(self._estimate.release_s)

    def add(self) -> None:
        handles = self._handles
        if self._estimate.cars and handles.now_s - handles.reduced_s >= BETWEEN_REDUCTIONS_S:
            handles.reduce_by(2)
