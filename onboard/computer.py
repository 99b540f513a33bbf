"""The whole onboard as one state machine: bytes and time in, bytes out."""

from firmware_bridge.frame import Frame
from firmware_bridge.frames import (
    AlerterStatus,
    BrakeStatus,
    LocomotiveCommand,
    LocomotiveStatus,
    RemoteStatus,
    StandControls,
    StandSwitches,
)
from hal.can_node import CanInbox, CanOutbox
from hal.ports import RawFrame
from onboard.alerter import Alerter
from onboard.brakes.computer import AirBrakeComputer
from onboard.brakes.penalty import OVERSPEED
from onboard.cab_signal import CabSignal
from onboard.events import Log
from onboard.handover import Handover
from onboard.head_of_train import HeadOfTrain
from onboard.health import HEARD, Health
from onboard.navigator import Navigator
from onboard.overspeed import Overspeed
from onboard.ptc.banner import Banner, banner_of
from onboard.ptc.cab_inputs import CabInputs
from onboard.ptc.dialog.conversation import Conversation
from onboard.ptc.states import State
from onboard.ptc.system import Ptc
from onboard.traffic import Traffic


class OnboardComputer:
    def __init__(self, handover: Handover, log: Log) -> None:
        self.log, self.rules = log, handover.rules
        self.inbox, self._outbox = CanInbox(*HEARD), CanOutbox()
        self.navigator = Navigator(handover.database.survey, self.rules)
        self.brakes = AirBrakeComputer(self.rules, log)
        self.alerter = Alerter(self.rules, log)
        self.head_of_train = HeadOfTrain(self.rules, log, handover.eot_armed_to)
        self.ptc = Ptc(handover, self.navigator, log)
        self.conversation = Conversation(self.ptc, handover.employee)
        self.cab = CabInputs()
        self.banner = Banner()
        self.overspeed = Overspeed(self.rules, handover.overspeed_mph, log)
        self.cab_signal = CabSignal(self.rules, log)
        self.health = Health(self.inbox, self.navigator, self.head_of_train, self.ptc.office, log)
        self.commands: tuple[Frame, ...] = ()
        self._now_s = 0.0
        self._presses: int | None = None

    def step(self, now_s: float, heard: Traffic) -> Traffic:
        dt_s, self._now_s, self.log.now_s = now_s - self._now_s, now_s, now_s
        for frame in self.inbox.take(now_s, heard.can):
            if isinstance(frame, StandSwitches):
                self._push_button(frame)
        if dt_s == 0 and now_s > 0:  # a handle has moved between two cycles
            return Traffic(self._command_devices(now_s, 0.0) if self._read_cab() else [])
        self.navigator.step(now_s, dt_s, self.inbox.fresh(LocomotiveStatus), heard.gps)
        heard_enough = self._read_cab()
        self.health.step(now_s, self.cab)
        if not heard_enough and not self.health.demands:
            return Traffic()  # nothing has been heard yet, and the valve holds until we speak
        said = Traffic(htd=self.head_of_train.step(now_s, self.cab.switches.eot_id, heard.htd))
        self.ptc.step(now_s, dt_s, self.cab, heard.office)
        self.conversation.step(now_s)
        self._show_banner()
        if now_s > 0 or self.navigator.head_mp is not None:  # a first report should say where
            said.office = self.ptc.office.send(self.ptc.report)
        said.can = self._command_devices(now_s, dt_s)
        return said

    def _push_button(self, switches: StandSwitches) -> None:
        pressed = self._presses not in (None, switches.presses)
        self._presses = switches.presses
        if pressed and switches.button == "eot_emergency":
            self.head_of_train.command_emergency()
        elif pressed and switches.button == "eot_arm":
            self.head_of_train.press_arm()
        elif pressed and switches.button == "cab_signal":
            self.cab_signal.acknowledge()
        elif pressed and switches.button != "none":
            self.conversation.press(int(switches.button.removeprefix("soft_")))

    def _read_cab(self) -> bool:
        """Returns whether the stand and the valve have been heard. The last word of each stands."""
        cab, inbox = self.cab, self.inbox
        stand, switches = inbox.latest(StandControls), inbox.latest(StandSwitches)
        air, wheels = inbox.latest(BrakeStatus), inbox.fresh(LocomotiveStatus)
        remote, rear = inbox.fresh(RemoteStatus), self.head_of_train.rear
        cab.stand, cab.switches, cab.air = (
            stand or cab.stand,
            switches or cab.switches,
            air or cab.air,
        )
        cab.air_lost = inbox.lost(BrakeStatus)
        cab.effort_klb, cab.slipping = (
            (wheels.effort_klb, wheels.wheel_slip) if wheels else (0, False)
        )
        cab.remote_effort_klb = remote.effort_klb if remote else 0.0
        cab.rear_psi = rear.pressure_psi if rear else None
        return stand is not None and switches is not None and air is not None

    def _show_banner(self) -> None:
        banner = banner_of(self.ptc)
        if banner.urgency != self.banner.urgency and banner.urgency in ("warning", "approach"):
            self.log.add("ptc_warning", banner.text)
        self.banner = banner

    def _command_devices(self, now_s: float, dt_s: float) -> list[RawFrame]:
        cab, brakes, button = self.cab, self.brakes, self.inbox.latest(AlerterStatus)
        alerter = self.alerter.step(
            dt_s,
            cab.stand,
            cab.switches,
            button.presses if button else 0,
            self.navigator.speed_mph,
            0.0 if self.health.doubts_cylinder else cab.air.bc_psi,
            brakes.penalty.cause is not None,
        )
        wheels = self.inbox.fresh(LocomotiveStatus)
        self.overspeed.step(dt_s, self.navigator.speed_mph, cab.stand, cab.switches)
        self.cab_signal.step(dt_s, wheels is not None and wheels.cab_signal)
        alerter.sounder |= (
            self.conversation.page.audible or self.overspeed.warning or self.cab_signal.warning
        )
        in_emergency, was_psi = brakes.emergency.cause is not None, cab.command.er_psi
        ptc_emergency = self.ptc.emergency and not cab.switches.ptc_emergency_cut_out
        cab.command = brakes.step(
            dt_s,
            cab.stand,
            cab.switches,
            cab.air,
            self.ptc.stopped,
            self._penalty_demands(),
            "by PTC" if ptc_emergency else None,
        )
        if cab.command.emergency and not in_emergency:
            self.head_of_train.command_emergency()
        elif cab.command.er_psi < was_psi - 1:  # prove the link when it is about to matter
            self.head_of_train.request_status()
        self.commands = cab.command, self._traction(), alerter
        return self._outbox.due(now_s, *self.commands)

    def _penalty_demands(self) -> list[str]:
        demands = list(self.health.demands)
        if not self.cab.switches.ptc_penalty_cut_out:
            demands += [
                f"PTC, {each}"
                for each in (self.ptc.enforcing, self.conversation.page.penalty)
                if each
            ]
        if self.alerter.demands_penalty:
            demands.append("alerter")
        if self.overspeed.demands_penalty:
            demands.append(OVERSPEED)
        if self.cab_signal.demands_penalty:
            demands.append("cab signal")
        if self.cab.air.watchdog and not self.cab.air_lost:
            demands.append("the brake valve lost the onboard")
        return demands

    def _traction(self) -> LocomotiveCommand:
        stand, switches, ptc = self.cab.stand, self.cab.switches, self.ptc
        ptc_horn = ptc.state == State.ACTIVE and ptc.protection and ptc.protection.horn.sounding
        live = not (switches.isolated or switches.trail)
        return LocomotiveCommand(
            throttle=stand.throttle * live,
            dynamic=stand.dynamic * live,
            reverser=stand.reverser,
            remote_throttle=stand.remote_throttle if stand.fence else stand.throttle,
            remote_dynamic=stand.remote_dynamic if stand.fence else stand.dynamic,
            power_cut=self.brakes.cuts_power,
            horn=stand.horn or bool(ptc_horn and not switches.ptc_horn_cut_out),
            bell=stand.bell,
            sand=stand.sand or self.cab.command.emergency,
        )
