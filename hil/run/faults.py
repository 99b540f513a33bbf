"""Injects faults into the train, its links and the office, and clears them."""

from collections import defaultdict
from contextlib import ExitStack
from random import Random
from typing import Any

from hal.files.bad_input import BadInput
from hal.ports import Device
from hil.files.consists.switched import Origin
from hil.files.scenario.actions import AT_A_CAR, Fault, FaultKind
from hil.run.link_faults import Tap, Way
from hil.run.spoilers import LinkFault
from hil.run.world import World
from hil.standins.end_of_train import EndOfTrain
from hil.standins.office import Office
from hil.train import ground_work
from hil.train.control_valve import DIRECT_EXHAUST_PER_S
from hil.train.train import Defect


class Faults:
    def __init__(self, world: World) -> None:
        self._world = world
        self._random = Random(f"faults {world.scenario.file.seed}")
        self._repairs: defaultdict[FaultKind, ExitStack] = defaultdict(ExitStack)

    @property
    def active(self) -> list[str]:
        return list(self._repairs)

    def inject(self, fault: Fault) -> None:
        if self._world.relay and fault.device in self._world.outside:
            cause = f"the {fault.device} and the onboard are both outside"
            raise BadInput(cause, "Headend is not between them, so it cannot spoil their link.")
        if fault.device:
            self._spoil_link(fault, fault.device)
        else:
            train = self._world.train
            cars = train.consist.car_indexes or [0]
            if fault.car and fault.car > train.consist.cars:
                self._world.log.add("not_done", f"No fault: the train has no car {fault.car} now")
                return
            origin = train.origins[cars[(fault.car or len(cars) // 2 + 1) - 1]]
            self._set(fault, origin, True)
            self._repairs[fault.kind].callback(self._set, fault, origin, False)
        where = f"car {fault.car}" if fault.car else fault.device or fault.id
        self._world.log.add("fault", f"Fault: {fault.kind}" + (f" ({where})" if where else ""))

    def clear(self, kind: FaultKind) -> None:
        self._repairs.pop(kind, ExitStack()).close()
        self._world.log.add("fault_cleared", f"Fault cleared: {kind}")

    def _spoil_link(self, fault: Fault, device: Device) -> None:
        world = self._world
        one_way: Way | None = "from_device" if fault.sensed else fault.way
        ways: list[Way] = [one_way] if one_way else ["from_device", "to_device"]
        for way in ways:
            link = LinkFault(fault, world.now_s, self._random, world.railroad.database.survey)
            stream = world.taps.stream_taps.get((device, way))
            tap: Tap[Any] = stream or world.taps.can_taps[way]
            spoiler = link.chunk if stream else link.frame
            tap.spoilers.append(spoiler)
            world.taps.cut_in()
            self._repairs[fault.kind].callback(tap.spoilers.remove, spoiler)

    def _set(self, fault: Fault, origin: Origin, on: bool) -> None:
        """A car's fault goes where the car does."""
        world = self._world
        train, at = world.yard.find(origin) if fault.kind in AT_A_CAR else (world.train, 0)
        world.yard.cycles = world.cycles
        world.yard.wake(train)
        pipework, car = train.pipework, max(1, sum(n <= at for n in train.consist.car_indexes))
        match fault.kind:
            case "angle_cock_closed":
                (pipework.closed_cocks.add if on else pipework.closed_cocks.discard)(at)
            case "hose_parted":
                (pipework.parted_hoses.add if on else pipework.parted_hoses.discard)(at)
            case "heavy_leak":
                pipework.leaks_cfm[at] = fault.cfm * on
            case "sticking_brake":
                train.air[at].exhaust_per_s = 0.0 if on else DIRECT_EXHAUST_PER_S
            case "brake_inoperative" if train.consist.cars:
                if on:
                    ground_work.cut_out_brake(train, at, tagged=False)
                else:
                    ground_work.cut_in_brake(train, at)
            case "hand_brake_on":
                ground_work.forget_hand_brake(train, at, on)
            case "hot_bearing" | "dragging_equipment" | "flat_wheel":
                train.defects.pop(car, None)
                train.defects |= {car: Defect(fault.kind, fault.inches)} if on else {}
            case "detector_silent":
                world.detectors.silent = on
            case "ground_radio_silent":
                world.ground_crew.site.unheard = on
            case "undesired_emergency":
                train.air[at].vent_lift = max(train.air[at].vent_lift, on)
            case "dynamic_brake_failure":
                train.fail_dynamic_brakes(fault.units if on else 0)
            case "remote_link_lost":
                train.groups["linked"][1:] = not on
            case "tachometer_failed":
                world.plant.tachometer_failed = on
            case "cab_signal":
                world.plant.cab_signal = on
            case "onboard_dead":
                world.onboard_dead = on
            case "wayside_silent":
                silent = world.railroad.silent_waysides
                (silent.add if on else silent.discard)(str(fault.id))
            case "office_outage":
                if isinstance(office := world.devices.get("office"), Office):
                    office.outage = on
            case "eot_battery_low" | "eot_battery_dead" | "eot_valve_failed":
                if isinstance(rear := world.devices.get("htd"), EndOfTrain):
                    (rear.defects.add if on else rear.defects.discard)(fault.kind)
        pipework.refit()
