"""The brake tests of a train (CSX 5201 to 5211), from the ground crew's side."""

from collections.abc import Callable, Generator, Iterable
from math import inf

from hil.crew.ground.inspection import look_at, report
from hil.crew.ground.site import APPLIED_PSI, Abandoned, Site, Work
from hil.train.assembly import car_valve
from onboard.units import PA_PER_PSI

CHARGED_WITHIN_PSI = 15.0  # CSX 5202: 75 of 90, and 95 of 110
MOST_FLOW_CFM, MOST_LEAKAGE_PSI_PER_MIN = 60.0, 5.0  # CSX 5202
REDUCTION_PSI, HELPER_FURTHER_PSI = 20.0, 10.0  # CSX 5202, 5207
TELLING_PSI = 5.0  # CSX 5105
RETEST_S = 180  # CSX 5211
_GAUGE_PSI = 1.5  # how near the asked reduction counts as it
_STEADY_S = 90
_RELEASES_WITHIN_S = 60


class Trial:
    """One test in progress. Each public method that takes nothing is a test."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.notes: list[str] = []
        self.faults: list[str] = []

    def reduce(self, psi: float) -> Work:
        site = self.site
        yield from site.until(
            lambda: site.reduction_psi >= psi - _GAUGE_PSI, f"Set them up: {psi:g} psi."
        )
        yield from site.wait(3, self._held)
        while site.train.gauges.exhausting:
            yield from site.wait(1, self._held)
        if site.reduction_psi > psi + _GAUGE_PSI:
            raise Abandoned(f"the reduction was {site.reduction_psi:.0f} psi, not {psi:g}")

    def measure_leakage(self) -> Work:
        site = self.site

        def cut_out() -> None:
            self._held()
            if site.train.drive.valve_cut_in:
                raise Abandoned("the brake valve was cut in while leakage was being timed")

        site.say("Cut out the brake valve, and I will time the leakage.")
        while site.train.drive.valve_cut_in:
            yield from site.wait(1, self._held)
        yield from site.wait(60, cut_out)
        before_psi = site.train.gauges.bp_psi
        yield from site.wait(60, cut_out)
        lost_psi = before_psi - site.train.gauges.bp_psi
        notes = self.faults if lost_psi > MOST_LEAKAGE_PSI_PER_MIN else self.notes
        notes.append(f"leakage {lost_psi:.1f} psi a minute")
        site.say(f"Leakage is {lost_psi:.1f} psi a minute.")

    def air_flow(self) -> Work:
        yield from self._apply_and_release([], by_flow=True)

    def leakage(self) -> Work:
        yield from self._apply_and_release([], by_flow=False)

    def class_1(self) -> Work:
        yield from self._apply_and_release(self._every_car, self._has_flow_meter, walk_back=True)

    def class_1a(self) -> Work:
        yield from self._apply_and_release(self._every_car, self._has_flow_meter)

    def class_2(self) -> Work:
        picked_up = self._every_car[: self.site.start.picked_up]
        cars = sorted({*picked_up, self._every_car[-1]})
        yield from self._apply_and_release(cars, self._has_flow_meter, walk_back=True)

    def class_3(self) -> Work:
        if (yield from self._charge(by_flow=False)):
            yield from self._prove_the_rear(REDUCTION_PSI)

    def transfer(self) -> Work:
        yield from self._apply_and_release(self._every_car, by_flow=None)

    def helper(self) -> Work:
        site = self.site
        if not any(each.role in ("helper", "remote") for each in site.train.consist.vehicles):
            self.faults.append("the train has no helper")
            return
        further_psi = round(site.reduction_psi) + HELPER_FURTHER_PSI
        yield from self._prove_the_rear(REDUCTION_PSI if site.released else further_psi)

    def retest(self) -> Work:
        site = self.site
        cars = sorted(car for car, trouble in site.found.items() if trouble == "no_brake")
        if not cars:
            self.faults.append("no brake has failed to apply")
        elif (yield from self._charge(by_flow=False)):
            yield from self.reduce(REDUCTION_PSI)
            site.say("Hold them for three minutes.")
            yield from site.wait(RETEST_S, self._held)
            for car in cars:
                del site.found[car]
            yield from self._inspect(cars, applied=True)
            self.faults += filter(None, [report(site)])
            yield from self._release()

    def running(self) -> Work:
        site, site.standing = self.site, False
        yield from site.until(lambda: site.speed_mph >= 10, "Test them once we are making 10 mph.")
        yield from site.until(lambda: not site.released, "Apply the train brakes, and bail off.")
        top_mph = site.speed_mph
        for _ in range(60):
            yield from site.second()
            top_mph = max(top_mph, site.speed_mph)
            if site.released:
                raise Abandoned("the brakes were released before they were felt")
            if site.speed_mph <= top_mph - 2:
                if site.train.gauges.bc_psi >= APPLIED_PSI:
                    raise Abandoned("the locomotive's own brake was not kept released")
                yield from site.until(lambda: site.released, "They are holding. Release them.")
                return
        self.faults.append("the train did not slow: stop, and inspect it")

    def end_of_train(self) -> Work:
        site = self.site
        pipework, last = site.train.pipework, len(site.train.consist.vehicles) - 1
        if not (yield from self._charge(by_flow=False)):
            return
        if site.cab.eot_status == "disarmed":
            raise Abandoned("the telemetry was not armed first")
        pipework.closed_cocks.add(last)
        try:
            site.say("The cock is closed at the rear. Operate the emergency switch.")
            for _ in range(120):
                yield from site.second()
                if emptied := (rear := site.cab.rear) is not None and rear.pressure_psi == 0:
                    break
            yield from site.wait(20)  # or the valve, still open, would dump the train
        finally:
            pipework.closed_cocks.discard(last)
        if not emptied:
            self.faults.append("no air exhausted from the rear device")
            return
        site.say("It blew down to zero. The cock is open again.")
        yield from site.until(lambda: (rear := site.cab.rear) is not None and rear.pressure_psi > 0)

    @property
    def _every_car(self) -> list[int]:
        return list(range(1, self.site.train.consist.cars + 1))

    @property
    def _has_flow_meter(self) -> bool:
        return self.site.cab.switches.valve_type != "24RL"

    def _held(self) -> None:
        if self.site.released:
            raise Abandoned("the brakes were released before the signal")

    def _apply_and_release(
        self, cars: list[int], by_flow: bool | None, walk_back: bool = False
    ) -> Work:
        """With `by_flow` None, leakage is not tested."""
        self.site.found.clear()
        if not (yield from self._charge(bool(by_flow))):
            return
        yield from self.reduce(REDUCTION_PSI)
        if by_flow is False:
            yield from self.measure_leakage()
        if cars or self.faults:
            self.site.say("Walking the train. Keep them applied.")
            yield from self._inspect(self._every_car if self.faults else cars, applied=True)
        yield from self._release()
        if walk_back:
            yield from self.site.wait(_RELEASES_WITHIN_S)
            yield from self._inspect(reversed(cars), applied=False)
        self.faults += filter(None, [report(self.site)])

    def _charge(self, by_flow: bool) -> Generator[None, None, bool]:
        """Returns whether it charged. If it will not, the train is walked for the cause."""
        site, standard_psi = self.site, self.site.train.consist.standard_psi
        if (set_psi := site.cab.switches.regulating_psi) != standard_psi:
            raise Abandoned(f"the regulating valve was at {set_psi:g} psi, not {standard_psi:g}")
        least_psi = standard_psi - CHARGED_WITHIN_PSI
        yield from site.until(lambda: site.released, f"Charge the rear to {least_psi:g} psi.")
        best_psi, steady_s = 0.0, 0
        while steady_s < _STEADY_S:
            yield from site.second()
            read = site.train.gauges
            if not site.released:
                raise Abandoned("the brakes were applied before the signal")
            # A car's reservoir lags its pipe, and an uncharged one would not apply.
            rear_psi = min(read.bp_rear_psi, self._stored_psi() + 3)
            if rear_psi >= least_psi and not (by_flow and read.flow_cfm > MOST_FLOW_CFM):
                self.notes += [f"leakage AFM, {read.flow_cfm:.0f} CFM"] * by_flow
                return True
            gaining = rear_psi > best_psi + 0.3
            best_psi, steady_s = (rear_psi, 0) if gaining else (best_psi, steady_s + 1)
        self.faults.append(f"rear at {read.bp_rear_psi:.0f} psi, air flow {read.flow_cfm:.0f} CFM")
        site.say(f"It will not charge: {self.faults[-1]}. Walking the train.")
        yield from self._inspect(self._every_car, applied=None)
        self.faults += filter(None, [report(site)])
        return False

    def _stored_psi(self) -> float:
        """The least in any working car's reservoir."""
        air = self.site.train.air
        stored_pa = air["aux_pa"][air["valve"] == car_valve(self.site.train.consist)]
        return float(stored_pa.min(initial=inf)) / PA_PER_PSI

    def _inspect(self, cars: Iterable[int], applied: bool | None) -> Work:
        watch: Callable[[], None] = self._held if applied else lambda: None
        yield from self.site.walk(cars, lambda car: look_at(self.site, car, applied), watch)

    def _release(self) -> Work:
        site = self.site
        yield from site.until(
            lambda: site.released and site.train.drive.valve_cut_in,
            "Release them." if site.train.drive.valve_cut_in else "Release them, and cut in.",
        )

    def _prove_the_rear(self, reduction_psi: float) -> Work:
        site = self.site
        charged_psi = site.train.gauges.bp_rear_psi
        yield from self.reduce(reduction_psi)
        applied_psi = site.train.gauges.bp_rear_psi
        if charged_psi - applied_psi < TELLING_PSI:
            self.faults.append(f"the rear stayed at {applied_psi:.0f} psi")
        yield from self._release()
        for _ in range(_RELEASES_WITHIN_S * (not self.faults)):
            yield from site.second()
            if site.train.gauges.bp_rear_psi >= applied_psi + TELLING_PSI:
                self.notes.append("the rear applied and released")
                return
        self.faults = self.faults or ["the rear did not release"]
