"""What the examiner remembers of how the handles were worked."""

from hil.examiner.sample import Sample

HEAVY_AIR_PSI = 18.0  # CSX 5559 A
SPLIT_S = 20.0  # CSX 5505 C
GAUGE_PSI = 0.7  # how closely a person reads one
_MOTORS_COOL_S = 1170.0  # CSX 5404 B and D give 20 minutes, read here from a watch
_CHARGED_WITHIN_PSI = 15.0  # CSX 5202
_RECHARGED_WITHIN_PSI = 5.0  # of the most that the rear has shown; ours
_BALANCED_S = 60.0  # ours


class Handling:
    """The samples named `at_…` are the latest at which that happened, before the present one."""

    def __init__(self, first: Sample) -> None:
        self.at_idle: Sample | None = None
        self.at_notch_down: Sample | None = None
        self.at_no_independent = first
        self.at_hand_brake_on: Sample | None = None
        self.at_hot_motors: Sample | None = None  # in power, and not cooled since
        self.at_cut_out: Sample | None = None  # the last before the brake valve was cut out
        self.at_change_of_ends: Sample | None = None
        self.at_slow_order: Sample | None = None  # the first within it
        self.at_recharged = first
        self.dumped = False  # by an emergency or a penalty, and not yet charged again
        self.hand_brake_tested = self.needs_retainers = self.has_descended = False
        self.tests_at_this_end: list[str] = []
        self._best_rear_psi = first.bp_rear_psi
        self._balancing_from: Sample | None = None

    def remember(self, before: Sample, now: Sample, falling_percent: float) -> None:
        if not now.throttle:
            self.at_idle = now
        if now.throttle < before.throttle:
            self.at_notch_down = now
        if not now.independent:
            self.at_no_independent = now
        if now.cut_out_valve == "out" != before.cut_out_valve:
            self.at_cut_out = before
        if changed_ends(before, now):
            self.at_change_of_ends, self.tests_at_this_end = now, []
        if now.slow_order_mph and not before.slow_order_mph:
            self.at_slow_order = now
        self._remember_the_hand_brakes(before, now)
        self._remember_the_motors(now)
        self._remember_the_charge(now)
        self._remember_the_descent(now, falling_percent)

    def _remember_the_hand_brakes(self, before: Sample, now: Sample) -> None:
        if now.hand_brakes > before.hand_brakes:
            self.at_hand_brake_on, self.hand_brake_tested = now, False
        if now.hand_brakes and now.released and not now.independent and now.pulling:
            self.hand_brake_tested = True

    def _remember_the_motors(self, now: Sample) -> None:
        if now.motors_hot and now.pulling:
            self.at_hot_motors = now
        elif self.at_hot_motors and now.t_s - self.at_hot_motors.t_s >= _MOTORS_COOL_S:
            self.at_hot_motors = None

    def _remember_the_charge(self, now: Sample) -> None:
        self._best_rear_psi = min(max(self._best_rear_psi, now.bp_rear_psi), now.regulating_psi)
        if now.forced:
            self.dumped = True
        elif now.released:
            self.dumped &= now.bp_rear_psi < now.regulating_psi - _CHARGED_WITHIN_PSI
            if now.bp_rear_psi >= self._best_rear_psi - _RECHARGED_WITHIN_PSI:
                self.at_recharged = now

    def _remember_the_descent(self, now: Sample, falling_percent: float) -> None:
        heavy = now.reduction_psi >= HEAVY_AIR_PSI - 0.3 and now.moving and not now.forced
        began = self._balancing_from
        self.has_descended |= bool(falling_percent)
        if not falling_percent:
            self._balancing_from, self.needs_retainers = None, False
        elif not heavy:
            self._balancing_from = None
        elif began is None or now.speed_mph < began.speed_mph - 1:
            self._balancing_from = now
        elif now.t_s - began.t_s >= _BALANCED_S:
            self.needs_retainers = True


def changed_ends(before: Sample, now: Sample) -> bool:
    return (now.head_mp > now.rear_mp) != (before.head_mp > before.rear_mp)
