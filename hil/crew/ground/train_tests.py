"""The brake tests of a train (CSX 5201 to 5211), from the ground crew's side."""

from collections.abc import Sequence
from functools import partial
from math import inf

from hil.crew.ground.inspection import look_at, report
from hil.crew.ground.site import APPLIED_PSI, Abandoned, Site
from hil.crew.procedure import Finally, Step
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
    """One test in progress. A method that has a test's name is that test's first step."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.notes: list[str] = []
        self.faults: list[str] = []

    def fault(self, words: str) -> Step:
        return lambda: self.faults.append(words)

    def reduce(self, psi: float) -> Step:
        site = self.site

        def check_the_gauge() -> None:
            if site.reduction_psi > psi + _GAUGE_PSI:
                raise Abandoned(f"the reduction was {site.reduction_psi:.0f} psi, not {psi:g}")

        return (
            site.until(
                lambda: site.reduction_psi >= psi - _GAUGE_PSI, f"Set them up: {psi:g} psi."
            ),
            site.wait(3, self._held),
            site.until(lambda: not site.train.gauges.exhausting, watch=self._held),
            check_the_gauge,
        )

    def measure_leakage(self) -> Step:
        site = self.site

        def cut_out() -> None:
            self._held()
            if site.train.drive.valve_cut_in:
                raise Abandoned("the brake valve was cut in while leakage was being timed")

        def time_a_minute() -> Step:
            return site.wait(60, cut_out), partial(record, site.train.gauges.bp_psi)

        def record(before_psi: float) -> None:
            lost_psi = before_psi - site.train.gauges.bp_psi
            notes = self.faults if lost_psi > MOST_LEAKAGE_PSI_PER_MIN else self.notes
            notes.append(f"leakage {lost_psi:.1f} psi a minute")
            site.say(f"Leakage is {lost_psi:.1f} psi a minute.")

        site.say("Cut out the brake valve, and I will time the leakage.")
        return (
            site.until(lambda: not site.train.drive.valve_cut_in, watch=self._held),
            site.wait(60, cut_out),
            time_a_minute,
        )

    def air_flow(self) -> Step:
        return self._apply_and_release([], by_flow=True)

    def leakage(self) -> Step:
        return self._apply_and_release([], by_flow=False)

    def class_1(self) -> Step:
        return self._apply_and_release(self._every_car, self._has_flow_meter, walk_back=True)

    def class_1a(self) -> Step:
        return self._apply_and_release(self._every_car, self._has_flow_meter)

    def class_2(self) -> Step:
        site = self.site
        picked_up = [
            car for car in self._every_car if site.train.origins[site.index(car)] in site.picked_up
        ] or self._every_car[: site.start.picked_up]
        cars = sorted({*picked_up, self._every_car[-1]})
        return self._apply_and_release(cars, self._has_flow_meter, walk_back=True)

    def class_3(self) -> Step:
        return self._charge(by_flow=False, then=partial(self._prove_the_rear, REDUCTION_PSI))

    def transfer(self) -> Step:
        return self._apply_and_release(self._every_car, by_flow=None)

    def helper(self) -> Step:
        site = self.site
        if not any(each.role in ("helper", "remote") for each in site.train.consist.vehicles):
            return self.fault("the train has no helper")
        further_psi = round(site.reduction_psi) + HELPER_FURTHER_PSI
        return self._prove_the_rear(REDUCTION_PSI if site.released else further_psi)

    def retest(self) -> Step:
        site = self.site
        cars = sorted(car for car, trouble in site.found.items() if trouble == "no_brake")
        if not cars:
            return self.fault("no brake has failed to apply")

        def forget_them() -> None:
            for car in cars:
                del site.found[car]

        return self._charge(
            by_flow=False,
            then=(
                self.reduce(REDUCTION_PSI),
                lambda: site.say("Hold them for three minutes."),
                site.wait(RETEST_S, self._held),
                forget_them,
                self._inspect(cars, applied=True),
                self._report,
                self._release,
            ),
        )

    def running(self) -> Step:
        site, site.standing = self.site, False
        return (
            site.until(lambda: site.speed_mph >= 10, "Test them once we are making 10 mph."),
            site.until(lambda: not site.released, "Apply the train brakes, and bail off."),
            lambda: self._await_slowing(site.speed_mph, left_s=60),
        )

    def end_of_train(self) -> Step:
        site = self.site
        pipework, last = site.train.pipework, len(site.train.consist.vehicles) - 1

        def emptied() -> bool:
            return (rear := site.cab.rear) is not None and rear.pressure_psi == 0

        def refilling() -> bool:
            return (rear := site.cab.rear) is not None and rear.pressure_psi > 0

        def blow_down() -> Step:
            if site.cab.eot_status == "disarmed":
                raise Abandoned("the telemetry was not armed first")
            pipework.closed_cocks.add(last)
            site.say("The cock is closed at the rear. Operate the emergency switch.")
            silent = self.fault("no air exhausted from the rear device")
            return (
                site.within(120, emptied, then=None, otherwise=silent),
                site.wait(20),  # or the valve, still open, would dump the train
                Finally(lambda: pipework.closed_cocks.discard(last)),
            )

        def recharge() -> Step:
            if self.faults:
                return None
            return site.until(refilling, "It blew down to zero. The cock is open again.")

        return self._charge(by_flow=False, then=(blow_down, recharge))

    @property
    def _every_car(self) -> list[int]:
        return list(range(1, self.site.train.consist.cars + 1))

    @property
    def _has_flow_meter(self) -> bool:
        return self.site.cab.switches.valve_type != "24RL"

    def _held(self) -> None:
        if self.site.released:
            raise Abandoned("the brakes were released before the signal")

    def _report(self) -> None:
        self.faults += filter(None, [report(self.site)])

    def _apply_and_release(
        self, cars: list[int], by_flow: bool | None, walk_back: bool = False
    ) -> Step:
        """With `by_flow` None, leakage is not tested."""
        site = self.site

        def see_them_applied() -> Step:
            if not cars and not self.faults:
                return None
            site.say("Walking the train. Keep them applied.")
            return self._inspect(self._every_car if self.faults else cars, applied=True)

        see_them_released = site.wait(_RELEASES_WITHIN_S), self._inspect(cars[::-1], applied=False)
        return site.found.clear, self._charge(
            bool(by_flow),
            then=(
                self.reduce(REDUCTION_PSI),
                self.measure_leakage if by_flow is False else None,
                see_them_applied,
                self._release,
                see_them_released if walk_back else None,
                self._report,
            ),
        )

    def _charge(self, by_flow: bool, then: Step) -> Step:
        """If it will not charge, the train is walked for the cause instead of `then`."""
        site, standard_psi = self.site, self.site.train.consist.standard_psi
        least_psi = standard_psi - CHARGED_WITHIN_PSI

        def check_the_setting() -> None:
            if (set_psi := site.cab.switches.regulating_psi) != standard_psi:
                raise Abandoned(
                    f"the regulating valve was at {set_psi:g} psi, not {standard_psi:g}"
                )

        def read_the_gauges(best_psi: float, steady_s: int) -> Step:
            read = site.train.gauges
            if not site.released:
                raise Abandoned("the brakes were applied before the signal")
            # A car's reservoir lags its pipe, and an uncharged one would not apply.
            rear_psi = min(read.bp_rear_psi, self._stored_psi() + 3)
            if rear_psi >= least_psi and not (by_flow and read.flow_cfm > MOST_FLOW_CFM):
                self.notes += [f"leakage AFM, {read.flow_cfm:.0f} CFM"] * by_flow
                return then
            gaining = rear_psi > best_psi + 0.3
            best_psi, steady_s = (rear_psi, 0) if gaining else (best_psi, steady_s + 1)
            if steady_s >= _STEADY_S:
                return self._walk_for_the_cause
            return site.second, partial(read_the_gauges, best_psi, steady_s)

        return (
            check_the_setting,
            site.until(lambda: site.released, f"Charge the rear to {least_psi:g} psi."),
            site.second,
            partial(read_the_gauges, 0.0, 0),
        )

    def _walk_for_the_cause(self) -> Step:
        read = self.site.train.gauges
        self.faults.append(f"rear at {read.bp_rear_psi:.0f} psi, air flow {read.flow_cfm:.0f} CFM")
        self.site.say(f"It will not charge: {self.faults[-1]}. Walking the train.")
        return self._inspect(self._every_car, applied=None), self._report

    def _stored_psi(self) -> float:
        """The least in any working car's reservoir."""
        air = self.site.train.air
        stored_pa = air["aux_pa"][air["valve"] == car_valve(self.site.train.consist)]
        return float(stored_pa.min(initial=inf)) / PA_PER_PSI

    def _inspect(self, cars: Sequence[int], applied: bool | None) -> Step:
        look = partial(look_at, self.site, applied=applied)
        return self.site.walk(cars, look, self._held if applied else None)

    def _release(self) -> Step:
        site = self.site
        return site.until(
            lambda: site.released and site.train.drive.valve_cut_in,
            "Release them." if site.train.drive.valve_cut_in else "Release them, and cut in.",
        )

    def _prove_the_rear(self, reduction_psi: float) -> Step:
        site = self.site
        charged_psi = site.train.gauges.bp_rear_psi

        def see_it_apply() -> Step:
            applied_psi = site.train.gauges.bp_rear_psi
            if charged_psi - applied_psi < TELLING_PSI:
                return self.fault(f"the rear stayed at {applied_psi:.0f} psi"), self._release
            return self._release, site.within(
                _RELEASES_WITHIN_S,
                lambda: site.train.gauges.bp_rear_psi >= applied_psi + TELLING_PSI,
                then=lambda: self.notes.append("the rear applied and released"),
                otherwise=self.fault("the rear did not release"),
            )

        return self.reduce(reduction_psi), see_it_apply

    def _await_slowing(self, top_mph: float, left_s: int) -> Step:
        site = self.site

        def feel() -> Step:
            if site.released:
                raise Abandoned("the brakes were released before they were felt")
            if site.speed_mph > top_mph - 2:
                return self._await_slowing(max(top_mph, site.speed_mph), left_s - 1)
            if site.train.gauges.bc_psi >= APPLIED_PSI:
                raise Abandoned("the locomotive's own brake was not kept released")
            return site.until(lambda: site.released, "They are holding. Release them.")

        if not left_s:
            return self.fault("the train did not slow: stop, and inspect it")
        return site.second, feel
