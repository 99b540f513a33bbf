"""The onboard in a process of its own, with stand-ins for whatever its rig leaves inside."""

import secrets
import threading
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager

from firmware_bridge.frame import FRAME_BYTES
from firmware_bridge.frames import OnboardSession
from firmware_bridge.office_seal import session_tag
from hal.foreign.outside_controls import outside_controls
from hal.live.watch import Watch
from hal.live.wiring import LiveWiring, live_wiring
from hal.ports import Device, Part
from hal.rig_file import RigFile
from hil.files.scenario.loading import Scenario
from hil.run.handle_fast_path import HandleFastPath
from hil.run.handover import handover_of
from hil.run.live import NEW_TRAIN_AFTER_S
from hil.standins.alerter import AlerterPanel
from hil.standins.control_stand import ControlStand
from hil.standins.remote_office import RemoteOffice
from hil.standins.roster import SELF_CONTAINED, stand_in
from hil.standins.standin import CanStandIn
from onboard.events import Event
from onboard.power_up import power_up
from onboard.process import CYCLES_PER_S, Computer, OnboardProcess
from onboard.track.database import TrackDatabase
from onboard.view import CabView
from onboard.view_message import KEYS, encode_view

CYCLES_PER_VIEW = 2
_FLUSHING_CYCLES = 8  # a link may hold what was sent while nobody listened
_MOST_OPENING_CYCLES = 3 * CYCLES_PER_S


class LoneOnboard:
    """It waits for a train, hears everything with its clock at zero, and then keeps time."""

    def __init__(self, scenario: Scenario, wiring: LiveWiring, outside: Collection[Part]) -> None:
        self._scenario, self._wiring, self._outside = scenario, wiring, outside
        foreign = [e.device for e in wiring.gateway.translators.values()] if wiring.gateway else []
        native = {*outside} - {each.name for each in foreign}  # the others need their stand-ins
        self.outside_controls = outside_controls(outside, foreign)
        self._database, file = TrackDatabase(scenario.territory), scenario.file
        self.devices: dict[Device, CanStandIn | RemoteOffice] = {
            name: stand_in(name, wiring, file.start.eot_id, file.seed)
            for name in SELF_CONTAINED
            if name not in native
        }
        self.stand = None if "control_stand" in native else ControlStand.at_start(wiring, scenario)
        if self.stand:
            self.stand.outside = self.outside_controls
        if wiring.gateway:
            wiring.gateway.share(self.press_alerter)
        self._bus = wiring.can("onboard", ())
        self._turn, self._watch = threading.Lock(), Watch(wiring.links)
        self._ticks = self._arrivals = self._silent = 0
        self._heard = self._cycles = 0  # since the train was first heard, and since time started
        self._process = OnboardProcess(self._power_up(), wiring)

    @property
    def waiting(self) -> bool:
        return self._heard < _FLUSHING_CYCLES

    def view(self) -> CabView:
        with self._turn:
            return (
                CabView(database=self._database, unsaid=KEYS) if self.waiting else self._cab.view()
            )

    def press_alerter(self) -> None:
        if isinstance(panel := self.devices.get("alerter"), AlerterPanel):
            panel.press()
        elif self.stand:  # the button is on someone's bench, so key the radio instead
            self.stand.key_radio()

    def answer_handles(self) -> None:
        with self._turn:
            if self._cycles:
                self._process.answer_handles()

    def cycle(self) -> list[Event]:
        with self._turn:
            news = [Event(self._cycles / CYCLES_PER_S, "bench", t) for t in self._watch.look()]
            self._process.deaf = self._watch.deaf_now
            self._follow_the_train()
            if self.waiting:
                self._process.listen()
                return news
            self._ticks += 1
            for device in filter(None, (self.stand, *self.devices.values())):
                device.step(self._ticks / CYCLES_PER_S)
            if self._cycles or self._cab.view().ready or self._heard > _MOST_OPENING_CYCLES:
                self._cycles += 1
            self._process.cycle(self._cycles / CYCLES_PER_S)
            if self._wiring.views and self._ticks % CYCLES_PER_VIEW == 0:
                self._bus.send([(OnboardSession.ID, self._tag.to_bytes(FRAME_BYTES, "little"))])
                self._wiring.views.send(encode_view(self._cab.view(), self._tag))
            return news + self._cab.news()

    def _follow_the_train(self) -> None:
        arrivals = self._wiring.arrivals
        self._silent = 0 if arrivals != self._arrivals else self._silent + 1
        self._arrivals = arrivals
        if self.waiting:
            self._heard = self._heard + 1 if self._silent < 3 and arrivals else 0
            return
        self._heard += 1
        # Only an outside valve holds the penalty while we start again.
        if self._silent > NEW_TRAIN_AFTER_S * CYCLES_PER_S and "brake_valve" in self._outside:
            self._process.computer = self._power_up()

    def _power_up(self) -> Computer:
        handover = handover_of(self._scenario, self._database, self._wiring, secrets.token_hex(8))
        computer, self._cab = power_up(handover)
        self._tag = session_tag(handover.session)
        self._heard = self._cycles = 0
        if "office" not in self._outside:
            self.devices["office"] = RemoteOffice(self._wiring, self._scenario)
        return computer


@asynccontextmanager
async def lone_onboard(scenario: Scenario, rig: RigFile) -> AsyncIterator[LoneOnboard]:
    rig.check_for_a_train_outside()
    async with live_wiring(rig, shows_view=True) as wiring:
        onboard = LoneOnboard(scenario, wiring, rig.outside)
        if "control_stand" in rig.outside:
            HandleFastPath(onboard.answer_handles).join(wiring)
        yield onboard
