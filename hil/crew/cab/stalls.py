"""Tells when the train has stalled, and when to try it again."""

from hil.crew.cab.hand_brakes import HandBrakes
from hil.crew.cab.seat import Seat

MOTORS_COOL_S = 1200.0  # CSX 5404 B
# The rest are ours.
CRAWLING_MPH = 3.0
PROGRESS_EVERY_S = 40.0
LEAST_GAIN_MPH = 0.03  # in that time; less is a stall
TRY_AGAIN_AFTER_S = 1800.0  # when it has stalled twice, though the paperwork says it should go


class Stalls:
    def __init__(self, seat: Seat, hand_brakes: HandBrakes) -> None:
        self._seat, self._hand_brakes = seat, hand_brakes
        self._handles, self._estimate = seat.handles, seat.estimate
        self.count = 0  # since it last got away
        self._rest_until_s = 0.0
        self._labouring_from: tuple[float, float] | None = None  # the time, and the speed

    @property
    def rested(self) -> bool:
        return self._seat.view.now_s >= self._rest_until_s

    def stall(self) -> None:
        """Has the train held where it is, to try again with more power."""
        self.count += 1
        self._labouring_from, self._estimate.power.too_little_klb = None, 0.0
        self._rest_until_s = self._seat.view.now_s + (TRY_AGAIN_AFTER_S if self.count > 1 else 0)
        if self._seat.plan.grade > 0:
            self._hand_brakes.set(True)

    def stalled(self) -> bool:
        """Called each second. Crawling at the ceiling raises it, if it can be raised."""
        seat = self._seat
        estimate, view, handles = self._estimate, seat.view, self._handles
        if seat.rolling_back:
            return True
        if view.speed_mph > 2 * CRAWLING_MPH:
            self.count, estimate.power.too_little_klb = 0, 0.0
        now_s, notch = view.now_s, view.stand.throttle
        crawling = view.speed_mph < CRAWLING_MPH and notch and not handles.reduction_psi
        if not crawling or notch < estimate.ceiling(seat.plan.grade, view.speed_mph).notch:
            self._labouring_from = None
            return False
        self._labouring_from = self._labouring_from or (now_s, view.speed_mph)
        from_s, from_mph = self._labouring_from
        if now_s - from_s < PROGRESS_EVERY_S:
            return False
        self._labouring_from = None
        if view.speed_mph - from_mph >= LEAST_GAIN_MPH:
            return False
        estimate.power.too_little_klb = estimate.power.efforts_klb(0, handles.remote_offset)[notch]
        return not seat.can_start

    def cool_the_motors(self) -> None:
        self._rest_until_s = self._seat.view.now_s + MOTORS_COOL_S
