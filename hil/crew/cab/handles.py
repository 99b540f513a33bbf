"""Moves the handles at the pace that the rules ask for."""

from collections import deque

from hil.crew.cab.book import Book
from hil.crew.cab.controls import Stand
from hil.crew.cab.power import remote_notch
from hil.crew.cab.train_estimate import TrainEstimate
from onboard.brakes.automatic import full_service_psi
from onboard.view import CabView

NOTCH_DOWN_S = 2.0  # CSX 5504 A
SLACK_BUNCHES_S = 8.0
LOAD_SETTLES_S = 3.0  # after a change of notch; ours
DYNAMIC_NOTCH_PER_S = 0.4
BELOW_REAR_PSI = 7.0  # CP 3.2
RECHARGED_WITHIN_CFM = 8.0
SETTLED_S = 90  # for which the flow holds steady; ours


class Handles:
    def __init__(self, stand: Stand, estimate: TrainEstimate, book: Book) -> None:
        self.stand, self._estimate, self.book = stand, estimate, book
        self.now_s = self._notched_s = self._dynamic_from_s = 0.0
        self._powered_s = self._retarded_s = self.reduced_s = self.released_s = -1e6
        self._applied_s = self._bailed_from_s = -1e6
        self.quiet_s = 0.0  # since the exhaust stopped
        self.reduction_psi = self._last_reduction_psi = 0.0
        self._leakage_cfm = self._flow_cfm = 0.0
        self._flows_cfm: deque[float] = deque(maxlen=SETTLED_S)
        self.remote_offset = 0  # in notches above the head end
        self._fenced = False
        self.dynamic_at_release = 0.0
        self._released_running = self._moving = False
        self._er_psi = self._undercharge_psi = 0.0
        self._taken_over = False

    @property
    def recharged(self) -> bool:
        return self._flow_cfm <= self._leakage_cfm + RECHARGED_WITHIN_CFM

    @property
    def undercharge_psi(self) -> float:
        """What the rear lacked when the brakes were last in release."""
        return self._undercharge_psi

    @property
    def working_psi(self) -> float:
        """The part of the reduction that is below what the reservoirs held."""
        return max(self.reduction_psi - self._undercharge_psi, min(self.reduction_psi, 1.0))

    @property
    def splitting(self) -> bool:
        """A first reduction has not yet had its time to work."""
        waited = self.now_s - self._applied_s > self.book.split_s
        return bool(self.reduction_psi) and not waited and not self._estimate.passenger

    @property
    def releasing(self) -> bool:
        """From a running release, until the last car's brake must be off."""
        lately = self.now_s - self.released_s < self._estimate.surely_released_s
        return self._released_running and lately and not self.reduction_psi

    @property
    def most_dynamic(self) -> float:
        """After a running release, CP 7.7 B has it eased and not added to."""
        lately = self.now_s - self.released_s <= self.book.no_more_dynamic_s
        if self._released_running and lately and not self.reduction_psi:
            return max(self.dynamic_at_release - 0.1, 1.0)
        return 8.0

    @property
    def bunched(self) -> bool:
        return (
            bool(self.stand.controls.dynamic)
            and self.now_s - self._dynamic_from_s >= SLACK_BUNCHES_S
        )

    @property
    def load_settled(self) -> bool:
        return self.now_s - self._notched_s >= LOAD_SETTLES_S

    @property
    def full_service_psi(self) -> float:
        return full_service_psi(self.stand.switches.regulating_psi)

    def watch(self, view: CabView) -> None:
        self.now_s, air, controls = view.now_s, view.air, self.stand.controls
        if air is None:
            return
        self._flow_cfm, self._er_psi = air.flow_cfm, air.er_psi
        self._moving = view.speed_mph > 0.3
        if not self._taken_over:
            self._take_over(air.er_psi)
        self.quiet_s = 0.0 if air.exhausting else self.quiet_s + 1
        if controls.automatic in ("release", "running"):
            if view.rear and not self.reduction_psi:
                self._undercharge_psi = (
                    0.0 if self.recharged else air.er_psi - view.rear.pressure_psi
                )
            self._watch_the_flow(air.flow_cfm)
        elif self.now_s - self.reduced_s > 15:  # someone else may have made it
            self._applied_s = self._applied_s if self.reduction_psi else self.now_s
            self.reduction_psi = max(
                self.reduction_psi, self.stand.switches.regulating_psi - air.er_psi - 0.2
            )
        if controls.throttle:
            self._powered_s = self.now_s
        if controls.dynamic:
            self._retarded_s = self.now_s
        since_s = self.now_s - max(self.reduced_s, self._applied_s)
        bailing = air.exhausting or since_s <= self.book.bail_s_per_unit * self._estimate.units
        bailing = (bailing and view.speed_mph > 2) or (air.bc_psi > 3 and not controls.independent)
        if not controls.bail:
            self._bailed_from_s = self.now_s
        elif self.now_s - self._bailed_from_s <= self.book.bail_s_per_unit * self._estimate.units:
            bailing = True  # once begun, it is held for every unit
        self.stand.set(bail=bool(self.reduction_psi and bailing and not view.application))
        if self.stand.switches.valve_type == "24RL" and controls.automatic == "service":
            self._work_24rl()

    def throttle_toward(self, notch: int) -> None:
        controls = self.stand.controls
        if controls.dynamic:
            self.dynamic_toward(0.0)
        elif notch > controls.throttle:
            settled = self.now_s - self._retarded_s >= SLACK_BUNCHES_S
            if settled and self.now_s - self._notched_s >= self.book.notch_up_s * (
                1 + (controls.throttle == 1)
            ):
                self._notch(controls.throttle + 1)
        elif notch < controls.throttle and self.now_s - self._notched_s >= NOTCH_DOWN_S:
            self._notch(controls.throttle - 1)

    def remotes_toward(self, offset: int) -> None:
        if offset != self.remote_offset and self.now_s - self._notched_s >= self.book.notch_up_s:
            self.remote_offset += 1 if offset > self.remote_offset else -1
            self._notch(self.stand.controls.throttle)

    def idle(self) -> None:
        self._set_throttle(0)

    def dynamic_toward(self, notch: float) -> None:
        controls = self.stand.controls
        if controls.throttle:
            self.throttle_toward(0)
        elif self.now_s - self._powered_s >= self.book.idle_before_dynamic_s:
            if not controls.dynamic:
                self._dynamic_from_s = self.now_s
            if self.now_s - self._dynamic_from_s < SLACK_BUNCHES_S:
                notch = min(notch, 1.0)
            change = min(max(notch - controls.dynamic, -DYNAMIC_NOTCH_PER_S), DYNAMIC_NOTCH_PER_S)
            self.stand.set(dynamic=round(controls.dynamic + change, 1))

    def reduce_by(self, psi: float) -> None:
        """On a train not yet recharged, a first one goes beyond the last (CSX 5505 C)."""
        uncharged_psi = max(
            self._last_reduction_psi + self.book.beyond_last_psi,
            self._undercharge_psi + BELOW_REAR_PSI,
        )
        first_psi = self.book.first_psi if self.recharged else uncharged_psi
        first_psi = max(first_psi, self.book.passenger_first_psi * self._estimate.passenger)
        self.reduce_to(
            self.reduction_psi + psi if self.reduction_psi else max(first_psi, self.book.first_psi)
        )

    def reduce_to(self, psi: float) -> None:
        self.draw_down_to(min(psi, self.full_service_psi))

    def draw_down_to(self, psi: float) -> None:
        """Beyond full service, if need be (CP 1.8)."""
        if psi > self.reduction_psi:
            self._applied_s = self._applied_s if self.reduction_psi else self.now_s
            self.reduction_psi, self.reduced_s, self.quiet_s = psi, self.now_s, 0.0
            self.stand.set(automatic="service" if self.stand.switches.valve_type == "24RL" else psi)

    def release(self) -> None:
        self._last_reduction_psi, self.reduction_psi = self.reduction_psi, 0.0
        self.released_s, self._flow_cfm = self.now_s, float("inf")
        self._flows_cfm.clear()
        self._released_running = self._moving and not self._estimate.passenger
        self.dynamic_at_release = self.stand.controls.dynamic
        self.stand.set(
            automatic="running" if self.stand.switches.valve_type == "24RL" else "release"
        )

    def _watch_the_flow(self, flow_cfm: float) -> None:
        """Only a flow that has stopped falling is the train's leakage."""
        flows = self._flows_cfm
        flows.append(flow_cfm)
        settled = len(flows) == SETTLED_S and max(flows) - min(flows) <= 1
        if settled or flow_cfm < self._leakage_cfm:
            self._leakage_cfm = flow_cfm

    def _take_over(self, er_psi: float) -> None:
        """Brakes that are on when a moving train is handed over have long since done their work."""
        self._taken_over, self._bailed_from_s = True, self.now_s
        if self._moving and self.stand.controls.dynamic:
            self._dynamic_from_s = self.now_s - SLACK_BUNCHES_S
        if self._moving and self.stand.controls.automatic not in ("release", "running"):
            self.reduction_psi = max(self.stand.switches.regulating_psi - er_psi - 0.2, 0.0)

    def _work_24rl(self) -> None:
        if self._er_psi <= self.stand.switches.regulating_psi - self.reduction_psi + 1.5:
            self.stand.set(automatic="lap")

    def _notch(self, notch: int) -> None:
        self._notched_s = self.now_s
        self._set_throttle(notch)

    def _set_throttle(self, notch: int) -> None:
        if self.remote_offset or self._fenced:
            self._fenced = bool(notch and self.remote_offset)
            remote = remote_notch(notch, self.remote_offset) * self._fenced
            self.stand.set(fence=self._fenced, remote_throttle=remote)
        self.stand.set(throttle=notch)
