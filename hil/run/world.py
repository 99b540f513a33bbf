"""Builds a scenario's world around an onboard, and steps it all together."""

import threading
import time
from collections.abc import Collection

from firmware_bridge.frames import StandControls
from hal.foreign.gateway import Gateway
from hal.foreign.outside_controls import outside_controls
from hal.live.watch import Watch
from hal.ports import BusWiring, Device, OnboardEnds, Part, Wiring
from hal.scene import Scene
from hil.crew.ground.ground_crew import GroundCrew
from hil.crew.ground.site import Site
from hil.crew.ground.switching.switcher import Switcher
from hil.files.consists.report import train_type_of
from hil.files.scenario.actions import GroundWork
from hil.files.scenario.calls import Call
from hil.files.scenario.loading import Scenario
from hil.railroad.channel import Channel
from hil.railroad.collisions import at_close_quarters
from hil.railroad.detectors import Detectors
from hil.railroad.limits_watch import LimitsWatch
from hil.railroad.outlook import Lookout, Outlook
from hil.railroad.radio import Radio
from hil.railroad.railroad import Railroad
from hil.railroad.side_forces import CYCLES_PER_LOOK, SideForces
from hil.railroad.sightings import Sightings
from hil.run.clock import RunClock
from hil.run.handover import handover_of, starting_track
from hil.run.link_faults import TappedWiring
from hil.run.makeup import Makeup
from hil.run.outside_view import OutsideView
from hil.run.relay import Relay
from hil.run.signal_calls import SignalCalls
from hil.standins.alerter import AlerterPanel
from hil.standins.control_stand import ControlStand
from hil.standins.office import Files, Office
from hil.standins.plant import REVERSER, Plant
from hil.standins.roster import SELF_CONTAINED, stand_in
from hil.standins.standin import CanStandIn
from hil.switching.work import work_on
from hil.switching.yard import Yard
from hil.train.conditions import Conditions
from hil.train.layout import Drive
from hil.train.train import Train
from onboard.brakes.automatic import AutomaticBrake
from onboard.events import Log
from onboard.navigator import STOPPED_MPH
from onboard.power_up import power_up
from onboard.process import CYCLES_PER_S, Computer, OnboardProcess
from onboard.track.database import TrackDatabase
from onboard.track.features import SIGNS
from onboard.units import PA_PER_PSI
from onboard.view import CabView, ViewPort


class World:
    def __init__(
        self,
        scenario: Scenario,
        wiring: BusWiring,
        session: str,
        outside: Collection[Part] = (),
        onboard: OnboardEnds | None = None,
        watch: Watch | None = None,
        gateway: Gateway | None = None,
    ) -> None:
        self.scenario, self.wiring, self.log = scenario, wiring, Log()
        self.cycles, self.now_s = 0, 0.0
        self.watch, self.clock = watch, RunClock(live=watch is not None)
        file, start = scenario.file, scenario.file.start
        self.rules = scenario.rules.onboard
        database = TrackDatabase(scenario.territory)
        track = starting_track(scenario, database)
        self.stand = ControlStand.at_start(wiring, scenario)
        train = self.train = self._train_at_start(database)
        self.plant = Plant(wiring, train, database, start.time_s, file.truth)
        self.railroad = Railroad(database, track, train.head_mp, train.rear_mp, self.log)
        self.yard = Yard(scenario, train, self.railroad, self.log)
        self._files = Files.of(scenario)
        foreign = [each.device for each in gateway.translators.values()] if gateway else []
        native = {*outside} - {each.name for each in foreign}  # the others need their stand-ins
        self.devices, self.gateway = self._stand_ins(wiring, native), gateway
        self._stand_is_ours = "control_stand" not in native
        self.stand.outside = outside_controls(outside, foreign)
        if gateway:
            gateway.share(self.press_alerter)
        self.handover = handover_of(scenario, database, wiring, session)
        self.outside, self.relay = outside, None
        computer: Computer
        self.cab: ViewPort
        if onboard is None:
            computer, self.cab = power_up(self.handover)
        else:
            self.cab = OutsideView(onboard.views, self.log, self.handover.database, database)
            computer = self.relay = Relay(onboard, native, self.cab)
        self.taps = TappedWiring(wiring)
        self._process = OnboardProcess(computer, self.taps)
        self.traffic_observers = self._process.observers
        self._view: CabView | None = None
        self.onboard_dead = False
        self.radio = Radio(self.log)
        self.signal_calls = SignalCalls(file, self.log)
        self.channel = Channel(file, train, self.railroad, self.radio, self.view, self.log)
        self._limits = LimitsWatch(self.railroad, self.log, train.facing)
        self.detectors = Detectors(train, self.railroad, self.radio, self.log)
        site = Site(train, self.railroad, self.detectors, self.radio, self.log, start, self.view)
        switcher = Switcher(site, self.yard, self.channel, self.work, scenario)
        self.ground_crew = GroundCrew(site, switcher)
        self._makeup = Makeup(self.yard, self.plant, self.ground_crew, self._files, self.log)
        kind = train_type_of(scenario.consist)
        self.outlook = Outlook(train, self.railroad, start, kind, self._controls, self._now_s)
        self.lookout = Lookout(self.outlook)
        self.sightings = Sightings(self.outlook, self.railroad, self.log)
        self.side_forces = SideForces(train, self.railroad, self.railroad.footprint)
        self._close_quarters = False
        self.turn = threading.RLock()  # an outside stand's frames are answered in another thread

    def view(self) -> CabView:
        if self._view is None:
            self._view = self.cab.view()
        return self._view

    def scene(self) -> Scene:
        with self.turn:
            return self.outlook.scene()

    def _controls(self) -> StandControls:
        stand = self.stand
        return stand.as_seen(stand.controls, self.view().stand) if stand.outside else stand.controls

    def _now_s(self) -> float:
        return self.now_s

    def answer_handles(self) -> None:
        """For the adapter's thread, when an outside stand's handle has moved."""
        with self.turn:
            if not self.onboard_dead:
                self._process.answer_handles()
                self._view = None

    def press_alerter(self) -> None:
        if isinstance(panel := self.devices.get("alerter"), AlerterPanel):
            panel.press()
        else:  # the button is on someone's bench, so key the radio instead
            self.stand.key_radio()

    def transmit(self, call: Call, reading: str = "") -> None:
        self.log.now_s = self.now_s
        if "radio" not in self.stand.outside:
            self.stand.key_radio()
        self.channel.transmit(call, reading)

    def exchange(self) -> None:
        """Let every wire carry what it has, with time standing still."""
        now_s = self.log.now_s = self.taps.now_s = self.now_s
        self.plant.step(now_s)
        if self._stand_is_ours:
            self.stand.step(now_s)
        if self.onboard_dead:
            self._process.listen()
        else:
            self._process.cycle(now_s)
        for device in self.devices.values():
            device.step(now_s)
        self.plant.take_orders(now_s)
        self._view = None

    def cycle(self) -> None:
        if self.watch:
            self._look_at_ourselves(self.watch)
        self.exchange()
        train = self.train
        separated = train.pipework.separated
        train.advance()
        self.cycles += 1
        self.now_s = self.cycles / CYCLES_PER_S
        if train.pipework.separated is not separated:
            for joint in train.pipework.separated - separated:
                cars = sum(index <= joint for index in train.consist.car_indexes)
                self.log.add(
                    "knuckle", f"A knuckle broke behind {f'car {cars}' if cars else 'a locomotive'}"
                )
        on_the_second, railroad = self.cycles % CYCLES_PER_S == 0, self.railroad
        if self.yard.busy or on_the_second:
            self.yard.step(self.cycles)
            self._makeup.follow_the_device()
        if on_the_second or self._close_quarters or self.cycles == 1:
            self._move_trains(on_the_second)
        if self.cycles % CYCLES_PER_LOOK == 0:
            self.side_forces.look()
        if on_the_second or self.cycles == 1 or railroad.struck:
            self.sightings.look()
        if on_the_second:
            self._limits.look(self.now_s, train.facing * train.gauges.speed_mph)
            self.detectors.step()
            self.ground_crew.step(self.now_s)
            self.channel.step()

    def _move_trains(self, on_the_second: bool) -> None:
        """Once a second; but each cycle while a collision could come before the next."""
        train, railroad = self.train, self.railroad
        mph = train.gauges.speed_mph
        if on_the_second or self._close_quarters:
            railroad.move(self.now_s - railroad.moved_s, train.head_mp, train.rear_mp, mph)
        self._close_quarters = bool(railroad.trains) and at_close_quarters(
            railroad.database, railroad.footprint.legs, mph, railroad.trains.values()
        )

    def work(self, work: GroundWork, joint: int | None = None) -> bool:
        self.yard.cycles = self.cycles
        done = work_on(self.yard, work, self.log, joint)
        self._makeup.find_the_device()
        if work.change_ends:
            self.change_ends()
        return done

    def change_ends(self) -> None:
        """Carry the cab to the other end, if this end has been cut out (CSX 5355)."""
        switches, train = self.stand.switches, self.train
        if (
            abs(train.gauges.speed_mph) > STOPPED_MPH
            or not switches.trail
            or switches.cut_out_valve != "out"
        ):
            self.log.add(
                "ground", "Ends not changed: first stop, cut out and set to trail (CSX 5355)"
            )
            return
        if why := self.yard.bars_changing_ends():
            self.log.add("ground", f"Ends not changed: {why}")
            return
        train.change_ends()
        self._makeup.tell_the_office()
        self.log.add("ground", "Changed ends")

    def _look_at_ourselves(self, watch: Watch) -> None:
        self.clock.start()
        self.log.now_s = self.now_s
        for text in watch.look():
            self.log.add("bench", text)
        for text in self.gateway.news(time.monotonic()) if self.gateway else ():
            self.log.add("bench", text)
        for text in self.stand.refusals(self.now_s):
            self.log.add("control_outside", text)
        self._process.deaf = watch.deaf_now

    def _train_at_start(self, database: TrackDatabase) -> Train:
        scenario, start, controls = self.scenario, self.scenario.file.start, self.stand.controls
        truth = scenario.file.truth
        profile = database.profile.tilted(truth.grade_error_percent)
        conditions = Conditions(
            seed=scenario.file.seed,
            speed_mph=-start.speed_mph if start.shoving else start.speed_mph,
            regulating_psi=self.stand.switches.regulating_psi,
            charged=start.brakes == "charged",
            leakage_psi_per_min=start.leakage_psi_per_min,
            temperature_f=start.temperature_f,
            rail=start.rail,
            **truth.of_the_train(),
        )
        train = Train(scenario.consist, conditions, profile, start.milepost, SIGNS[start.direction])
        er_psi = AutomaticBrake(self.rules).step(0.0, controls, self.stand.switches)
        train.drive = Drive(
            equalizing_pa=er_psi * PA_PER_PSI,
            independent_pa=controls.independent * self.rules.independent_psi * PA_PER_PSI,
            throttle=controls.throttle,
            dynamic=controls.dynamic,
            remote_throttle=controls.remote_throttle if controls.fence else controls.throttle,
            remote_dynamic=controls.remote_dynamic if controls.fence else controls.dynamic,
            reverser=REVERSER[controls.reverser],
            bail=controls.bail,
            vent=controls.automatic == "emergency",
            emergency=controls.automatic == "emergency",
        )
        train.settle()
        return train

    def _stand_ins(
        self, wiring: Wiring, outside: Collection[Part]
    ) -> dict[Device, CanStandIn | Office]:
        file, start = self.scenario.file, self.scenario.file.start
        wanders = file.truth.position_error_ft is None
        devices: dict[Device, CanStandIn | Office] = {
            name: stand_in(name, wiring, start.eot_id, file.seed, wanders)
            for name in SELF_CONTAINED
            if name not in outside
        }
        if "office" not in outside:
            log = self.log if "onboard" in outside else None  # whose key may differ
            devices["office"] = Office(wiring, self.railroad, self._files, log)
        return devices
