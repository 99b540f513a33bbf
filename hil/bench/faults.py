"""Injects faults into the train, its devices and the office, and clears them."""

from hil.bench.bench import Bench
from hil.scenario.actions import Fault, FaultKind
from hil.standins.office import Office
from hil.train.control_valve import DIRECT_EXHAUST_PER_S


class Faults:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._active: list[Fault] = []

    def inject(self, fault: Fault) -> None:
        self._active.append(fault)
        self._set(fault, True)
        where = f"car {fault.car}" if fault.car else fault.device or fault.id
        self._bench.log.add("fault", f"Fault: {fault.kind}" + (f" ({where})" if where else ""))

    def clear(self, kind: FaultKind) -> None:
        for fault in [each for each in self._active if each.kind == kind]:
            self._active.remove(fault)
            self._set(fault, False)
        self._bench.log.add("fault_cleared", f"Fault cleared: {kind}")

    def _set(self, fault: Fault, on: bool) -> None:
        bench, train = self._bench, self._bench.train
        cars = train.consist.car_indexes or [0]
        at = cars[fault.car - 1 if fault.car else len(cars) // 2]
        match fault.kind:
            case "angle_cock_closed":
                (train.pipework.closed_cocks.add if on else train.pipework.closed_cocks.discard)(at)
            case "hose_parted":
                (train.pipework.parted_hoses.add if on else train.pipework.parted_hoses.discard)(at)
            case "heavy_leak":
                train.pipework.leaks_cfm[at] = fault.cfm * on
            case "sticking_brake":
                train.air[at].exhaust_per_s = 0.0 if on else DIRECT_EXHAUST_PER_S
            case "undesired_emergency":
                train.air[at].vent_lift = max(train.air[at].vent_lift, on)
            case "dynamic_brake_failure":
                train.units["dynamic_failed"][: fault.units] = on
            case "remote_link_lost":
                train.groups["linked"][1:] = not on
            case "tachometer_failed":
                bench.plant.tachometer_failed = on
            case "onboard_dead":
                bench.onboard_dead = on
            case "device_silent":
                if fault.device == "control_stand":
                    bench.stand.silent = on
                elif fault.device and (device := bench.devices.get(fault.device)):
                    device.silent = on
            case "wayside_silent":
                silent = bench.railroad.silent_waysides
                (silent.add if on else silent.discard)(str(fault.id))
            case "office_outage":
                if isinstance(office := bench.devices.get("office"), Office):
                    office.outage = on
        train.pipework.refit()
