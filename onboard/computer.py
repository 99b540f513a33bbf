"""The whole onboard as one state machine: bytes and time in, bytes out."""

from math import inf

from firmware_bridge.frame import Frame
from firmware_bridge.frames import (
    AlerterCommand,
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
from onboard.alerter import CALM_WITHIN_MPH, Alerter
from onboard.brakes.computer import AirBrakeComputer
from onboard.brakes.penalty import OVERSPEED
from onboard.brakes.ratchet import Ratchet
from onboard.cab_signal import CabSignal
from onboard.events import Log
from onboard.handover import Handover
from onboard.head_of_train import HeadOfTrain
from onboard.health import HEARD, Health
from onboard.lull import NO_LULL, Lull
from onboard.navigator import Navigator
from onboard.overspeed import Overspeed
from onboard.ptc.banner import Banner, banner_of
from onboard.ptc.cab_inputs import CabInputs
from onboard.ptc.dialog.conversation import Conversation
from onboard.ptc.system import Ptc
from onboard.traffic import Traffic

LONGEST_CYCLE_S = 0.5  # time lost in a stall does not count toward any wait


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
        self._now_s, self._lull = 0.0, NO_LULL
        self._presses: int | None = None
        self._traction_from: tuple[object, ...] = ()
        self._traction, self._ratchet = LocomotiveCommand(), Ratchet()
        self._held = False  # by a penalty in which PTC had a part

    def step(self, now_s: float, heard: Traffic) -> Traffic:
        dt_s, self._now_s, self.log.now_s = now_s - self._now_s, now_s, now_s
        frames, changed = self.inbox.take(now_s, heard.can), self.inbox.changed
        wheels = self.inbox.fresh(LocomotiveStatus)
        if StandSwitches in changed:
            for frame in frames:
                if isinstance(frame, StandSwitches):
                    self._push_button(frame)
        if dt_s == 0 and now_s > 0:  # a handle has moved between two cycles
            return Traffic(self._command_devices(now_s, 0.0) if self._read_cab() else [])
        self.navigator.step(now_s, dt_s, wheels, heard.gps)
        changed.discard(LocomotiveStatus)
        if heard.deaf:
            self.health.went_deaf(now_s, heard.deaf)
        news = changed or heard.gps or heard.htd or heard.office or heard.deaf
        if not news and self._lull.lasts(now_s, wheels):
            self.ptc.let_pass(now_s)
            self.alerter.let_pass(dt_s)
            self.conversation.step(now_s)
            return Traffic(self._outbox.flush(now_s) if now_s >= self._outbox.due_s else [])
        changed.clear()
        said = self._work(now_s, min(dt_s, LONGEST_CYCLE_S), heard)
        self._lull = self._next_lull(now_s, wheels)
        return said

    def _work(self, now_s: float, dt_s: float, heard: Traffic) -> Traffic:
        heard_enough = self._read_cab()
        self.health.step(now_s, self.cab)
        if not heard_enough and not self.health.demands:
            return Traffic()  # nothing has been heard yet, and the valve holds until we speak
        said = Traffic(htd=self.head_of_train.step(now_s, self.cab.switches.eot_id, heard.htd))
        self.ptc.step(now_s, dt_s, self.cab, heard.office)
        self.conversation.step(now_s)
        if (banner := banner_of(self.ptc)) is not self.banner:
            self._show(banner)
        if now_s > 0 or self.navigator.head_mp is not None:  # a first report should say where
            said.office = self.ptc.office.send(self.ptc.report)
        said.can = self._command_devices(now_s, dt_s)
        return said

    def _next_lull(self, now_s: float, wheels: LocomotiveStatus | None) -> Lull:
        calm = self.commands and self.brakes.steady and self.alerter.calm(self.navigator.speed_mph)
        if (
            not calm
            or wheels is None
            or self.cab_signal.warning
            or self.banner.text
            or self.conversation.busy
        ):
            return NO_LULL
        until_s = min(
            self.ptc.wake_s,
            self.health.check_s,
            self.head_of_train.wake_s,
        )
        limit = self.ptc.protection.strictest if self.ptc.protection else self.ptc.limit
        calm_mph = abs(wheels.speed_mph) + CALM_WITHIN_MPH
        top_mph = min(self.overspeed.setting_mph, limit.mph if limit else inf, calm_mph)
        return Lull.around(wheels, until_s, top_mph)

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
        cab.air_lost = BrakeStatus in inbox.lost_kinds
        cab.effort_klb, cab.slipping = (
            (wheels.effort_klb, wheels.wheel_slip) if wheels else (0, False)
        )
        cab.remote_effort_klb = remote.effort_klb if remote else 0.0
        cab.remotes_unlinked = remote is not None and remote.link_lost
        cab.rear_psi, cab.rear_moving = (rear.pressure_psi, rear.motion) if rear else (None, None)
        cab.wheels = wheels
        return stand is not None and switches is not None and air is not None

    def _show(self, banner: Banner) -> None:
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
        if self.conversation.page.audible or self.overspeed.warning or self.cab_signal.warning:
            alerter = AlerterCommand(alerter.lamp, sounder=True)
        in_emergency, was_psi = brakes.emergency.cause is not None, cab.command.er_psi
        ptc_emergency = self.ptc.emergency and not cab.switches.ptc_emergency_cut_out
        cab.command = brakes.step(
            dt_s,
            cab.stand,
            cab.switches,
            cab.air,
            self.ptc.stopped,
            self._penalty_demands(now_s),
            "by PTC" if ptc_emergency else None,
        )
        if cab.command.emergency and not in_emergency:
            self.head_of_train.command_emergency()
        elif cab.command.er_psi < was_psi - 1:  # prove the link when it is about to matter
            self.head_of_train.request_status()
        # Until it is reset, since a locomotive that is bailed off at the stop would roll on.
        held = self.ptc.enforcing is not None or (self._held and cab.command.penalty)
        self._held = held and not cab.switches.ptc_penalty_cut_out
        cab.command, traction = self._ratchet.step(
            now_s, self._held, cab.command, self._command_traction()
        )
        if (commands := (cab.command, traction, alerter)) != self.commands:
            self.commands = commands
            for frame in commands:
                self._outbox.put(frame)
        return self._outbox.flush(now_s) if now_s >= self._outbox.due_s else []

    def _penalty_demands(self, now_s: float) -> list[str]:
        demands = list(self.health.demands)
        if not self.cab.switches.ptc_penalty_cut_out:
            for cause in self.ptc.enforcing, self.conversation.page.penalty:
                if cause:
                    demands.append(f"PTC, {cause}")
        if self.alerter.demands_penalty:
            demands.append("alerter")
        if self.overspeed.demands_penalty:
            demands.append(OVERSPEED)
        if self.cab_signal.demands_penalty:
            demands.append("cab signal")
        inherited = self.cab.air.penalty and not self.commands  # from the onboard before us
        if (self.cab.air.watchdog or inherited) and not self.cab.air_lost:
            demands.append(self.health.deaf_of_late(now_s) or "the brake valve lost the onboard")
        return demands

    def _command_traction(self) -> LocomotiveCommand:
        cab, ptc = self.cab, self.ptc
        ptc_horn = bool(ptc.protection and ptc.protection.horn.sounding and ptc.active)
        inputs = cab.stand, cab.switches, self.brakes.cuts_power, ptc_horn, cab.command.emergency
        if inputs != self._traction_from:
            self._traction_from, self._traction = inputs, _traction_for(*inputs)
        return self._traction


def _traction_for(
    stand: StandControls, switches: StandSwitches, power_cut: bool, ptc_horn: bool, emergency: bool
) -> LocomotiveCommand:
    live = not (switches.isolated or switches.trail)
    return LocomotiveCommand(
        throttle=stand.throttle * live,
        dynamic=stand.dynamic * live,
        reverser=stand.reverser,
        remote_throttle=stand.remote_throttle if stand.fence else stand.throttle,
        remote_dynamic=stand.remote_dynamic if stand.fence else stand.dynamic,
        power_cut=power_cut,
        horn=stand.horn or (ptc_horn and not switches.ptc_horn_cut_out),
        bell=stand.bell,
        sand=stand.sand or emergency,
    )
