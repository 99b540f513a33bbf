"""PTC's state, and what it demands of the brakes."""

from math import inf

from pydantic import ValidationError

from firmware_bridge.office_messages import Report
from firmware_bridge.office_seal import fault_in
from onboard.events import Log
from onboard.handover import Handover
from onboard.navigator import Navigator
from onboard.ptc import degradation, reports
from onboard.ptc.cab_inputs import CabInputs
from onboard.ptc.consists import Consists
from onboard.ptc.degradation import Degradation, Trouble
from onboard.ptc.demands import Demand, latched
from onboard.ptc.guard.bounds import Bounds
from onboard.ptc.guard.guard import guard_speed
from onboard.ptc.locator import track_since
from onboard.ptc.office_link import OfficeLink
from onboard.ptc.protection import Protection
from onboard.ptc.speeds import Zone
from onboard.ptc.states import TRANSITIONS, State, Trigger
from onboard.ptc.stop_finder import Remembered
from onboard.ptc.train_data import TrainData
from onboard.track.database import TrackDatabase
from onboard.track.territory import Territory
from onboard.units import FT_PER_MILE

MOST_UNCERTAINTY_FT = 200.0
OUT_OF_SYNC_S = 60.0
STARTING_S = 3.0
STOPPED_FOR_S = 1.0  # slack can halt a locomotive for an instant


class Ptc:
    def __init__(self, handover: Handover, navigator: Navigator, log: Log) -> None:
        self.rules, self.navigator, self.log = handover.rules, navigator, log
        self.database, self._locomotive = handover.database, handover.locomotive
        self.office = OfficeLink(handover.key, handover.locomotive, handover.session, log)
        self.degradation = Degradation(self.rules.acknowledge_s, log)
        self.state = State.ACTIVE if handover.ptc == "active" else State.CUT_OUT
        self.active = self.state is State.ACTIVE
        initialised = handover.ptc != "off"
        self.employee = handover.employee if initialised else None
        self.train_id = handover.train_id if initialised else None
        self.consists = Consists(accepted_already=initialised)
        self.track = handover.track if self.active else None
        self._handed_over_mp, self._track_unknown = handover.milepost, False
        navigator.facing = handover.facing if self.active else None
        self._facing = navigator.facing  # as it was handed over, or as a move has shown
        self.bounds, self._remembered = Bounds(), Remembered()
        self.departure_test_due = handover.departure_test_due and not initialised
        self.software_version = 1
        self.protection: Protection | None = None
        self.cab = CabInputs()
        self.enforcing: str | None = None
        self.emergency = False
        self.last_report = ""
        self.now_s = self._in_sync_s = self._stopped_s = 0.0
        self._enforced_at = ""
        self.stopped, self._synchronised = True, False

    @property
    def train(self) -> TrainData | None:
        return self.consists.accepted

    @property
    def limit(self) -> Zone | None:
        if self.active:
            return self.protection.limit if self.protection else None
        restricted = self.state == State.RESTRICTED
        return Zone(0.0, 0.0, self.rules.restricted_mph, "restricted") if restricted else None

    @property
    def in_sync(self) -> bool:
        status, bulletins = self.office.status, self.office.bulletins
        return (
            status is not None
            and bulletins is not None
            and status.bulletins_version == bulletins.version
            and status.track_version == self.database.territory.version
        )

    @property
    def wake_s(self) -> float:
        """Until then, with no news and within its limit, `let_pass` can stand for `step`."""
        navigator, protection = self.navigator, self.protection
        settled = self.now_s > STARTING_S and self.stopped == navigator.stopped
        sure = navigator.speed_valid and self.bounds.low_fps == self.bounds.high_fps
        if not (settled and sure and self._synchronised) or self.enforcing or self._trouble():
            return 0.0
        if protection is None:
            return self.office.wake_s
        turning = not self.stopped and protection.locator.shoving != (navigator.forward_mph < 0)
        busy = (
            turning
            or protection.near_a_stop
            or protection.enforcement.warning
            or (protection.horn.crossing and protection.horn.may_change)
        )
        return 0.0 if busy else min(self.office.wake_s, protection.look_s)

    def let_pass(self, now_s: float) -> None:
        self.now_s = self._in_sync_s = now_s

    def allows(self, trigger: Trigger) -> bool:
        return (self.state, trigger) in TRANSITIONS

    def fire(self, trigger: Trigger, reason: str = "") -> None:
        self.state = TRANSITIONS[self.state, trigger]
        self.active = self.state is State.ACTIVE
        self.degradation.clear()
        self.log.add("ptc_state", f"PTC {self.state.replace('_', ' ')}")
        if reason and self.state in (State.CUT_OUT, State.FAILED):
            self._file(reports.cut_out_report(self._here_and_now(), reason))
        if trigger not in (Trigger.LOCATED, Trigger.DEGRADED):
            self.forget_location()

    def forget_location(self) -> None:
        self.track = self.protection = self.navigator.facing = self._handed_over_mp = None
        self._track_unknown = False

    def log_off(self) -> None:
        self.employee = self.train_id = self.office.consist = self.office.log_on = None
        self.consists.forget()

    def acknowledge(self) -> None:
        if trouble := self.degradation.trouble:
            self._degrade(trouble)

    def report(self) -> Report:
        consist, bulletins = self.office.consist, self.office.bulletins
        return Report(
            state=self.state,
            head_mp=self.navigator.head_mp,
            employee=self.employee,
            train_id=self.train_id,
            consist_version=consist.version if consist else None,
            bulletins_version=bulletins.version if bulletins else None,
            track_version=self.database.territory.version
            if self.state == State.INITIALISING
            else None,
        )

    def step(self, now_s: float, dt_s: float, cab: CabInputs, payloads: list[bytes]) -> None:
        self.now_s, self.cab = now_s, cab
        self._keep_the_bounds()
        stopped = self.navigator.stopped and self.bounds.standing
        self._stopped_s = self._stopped_s + dt_s if stopped else 0.0
        self.stopped = stopped and self._stopped_s >= min(STOPPED_FOR_S, now_s)
        status = self.office.status
        if self.office.receive(now_s, payloads) and self.protection:
            self.protection.review_now()
        self.consists.hear(self.office.consist)
        if self.office.track_data:
            self._take_track_data()
        if payloads or self.office.status is not status:
            self._synchronised = self.in_sync
        if self.protection is None:
            self._locate()
        elif self.protection.trains is not self.consists.possible and self.train:
            self.protection.protect(self.consists.possible)
        self._follow_health(dt_s)
        if self.protection:
            self.protection.step(now_s, cab, self.stopped)
        self._enforce()

    def _keep_the_bounds(self) -> None:
        """They outlast an INIT, so that it cannot put a wrong fix in the place of the wheels."""
        navigator, bounds, cab = self.navigator, self.bounds, self.cab
        if not self.active:
            self._facing = navigator.seen_facing or self._facing
            if self.state in (State.CUT_OUT, State.FAILED) or cab.switches.trail:
                self._facing = None
                self._remembered = Remembered(restricted=self._remembered.restricted)
            if self._facing is None or bounds.speeds_disagreed:
                bounds.trust_gps()
            if not bounds.standing:  # nothing was guarding them
                self._remembered.stops.clear()
                self._remembered.places_mp.clear()
        elif navigator.seen_facing == navigator.facing:
            self._facing = navigator.facing
        facing = self._facing or navigator.facing or 1
        braked = cab.air.emergency or cab.air.er_psi <= cab.command.penalty_psi + 1
        bounds.step(self.now_s, facing, cab.wheels, navigator.sighting, cab.rear_moving, braked)
        if bounds.blind and bounds.standing:
            navigator.halt()

    def _take_track_data(self) -> None:
        data, self.office.track_data = self.office.track_data, None
        if data and self.state == State.INITIALISING:
            try:
                self.database = TrackDatabase(Territory.model_validate(data.territory))
            except ValidationError as error:
                why = f"malformed track data: {fault_in(error)}"
                self.log.add("message_rejected", f"Office message rejected: {why}")
                return
            self.navigator.survey = self.database.survey
            self.log.add(
                "ptc_track_data", f"Track data {self.database.territory.version} installed"
            )

    def _locate(self) -> None:
        navigator = self.navigator
        if self.track is None or self.train is None or navigator.head_mp is None:
            return
        if self._handed_over_mp is not None:
            self.track = track_since(
                self.database, self.track, self._handed_over_mp, navigator.head_mp
            )
            self._handed_over_mp, self._track_unknown = None, self.track is None
            if self.track is None:
                return
        navigator.facing = navigator.facing or navigator.seen_facing
        placed = self.bounds.high_ft < inf
        if navigator.facing is not None and placed and (self.office.status or self.now_s > 0):
            self.protection = Protection(
                self.database, navigator, self.bounds, self.office, self.consists.possible,
                self.track, self._remembered, self.rules, self.log,
            )  # fmt: skip

    def _follow_health(self, dt_s: float) -> None:
        if self._synchronised:
            self._in_sync_s = self.now_s
        if self.protection and self.cab.switches.trail:  # the crew may be changing ends
            self.protection.locator.lost = True
        trouble = self._trouble()
        if self.active:
            if trouble or self.degradation.trouble:
                self.degradation.step(dt_s, trouble)
        elif trouble is None:
            if self.state == State.DISENGAGED and self.protection and self.in_sync:
                self.protection.enforcement.release()
                self.fire(Trigger.LOCATED)
        elif self.state != State.FAILED and self.allows(trouble.trigger):
            self._degrade(trouble)
        elif self.protection and not trouble.keeps_location:
            self.forget_location()

    def _trouble(self) -> Trouble | None:
        navigator, switches, status = self.navigator, self.cab.switches, self.office.status
        if switches.ptc_penalty_cut_out or switches.ptc_emergency_cut_out:
            return degradation.SWITCH_CUT_OUT
        if switches.trail:
            return degradation.TRAILING
        if self.cab.air_lost:
            return degradation.BRAKE_INTERFACE
        if self.now_s < STARTING_S:
            return None
        lost = self._track_unknown or (self.protection and self.protection.locator.lost)
        if navigator.head_mp is None or lost:
            return degradation.UNKNOWN_POSITION
        if navigator.facing and -navigator.facing in (navigator.seen_facing, self._facing):
            return degradation.UNKNOWN_DIRECTION
        doubt_ft = max(navigator.sigma_ft, (self.bounds.high_ft - self.bounds.low_ft) / 2)
        if doubt_ft > MOST_UNCERTAINTY_FT and not self.bounds.blind:  # then the guard holds it
            return degradation.POSITION_UNCERTAINTY
        if (
            (status and status.outage)
            or self.now_s - self._in_sync_s > OUT_OF_SYNC_S
            or not self.train
        ):
            return degradation.SYNCHRONIZATION_ERROR
        return None

    def _degrade(self, trouble: Trouble) -> None:
        self.fire(trouble.trigger, trouble.reason.lower())
        if not trouble.keeps_location:
            self.forget_location()

    def _enforce(self) -> None:
        protection, demands = self.protection if self.active else None, []
        if self.degradation.overdue:
            demands.append(Demand("degraded state not acknowledged"))
        if protection:
            demands += protection.demands(self.cab, self.enforcing)
        elif self.active and self.now_s >= STARTING_S and not self.stopped:
            demands.append(Demand("moving with no position or consist"))
        elif overspeed := guard_speed(self.limit, self.bounds, self.rules):
            demands.append(overspeed)
        was = self.enforcing
        self.enforcing, self.emergency = latched(was, self.emergency, demands, self.stopped)
        if self.enforcing and not was:
            self._enforced_at = self._here_and_now()
            self.log.add("ptc_enforcement", f"PTC enforced: {self.enforcing}")
        elif was and not self.enforcing:
            self._file_enforcement(was)
        if demands and self.stopped and protection:
            protection.enforcement.release()

    def _here_and_now(self) -> str:
        place = reports.milepost(self.navigator.head_mp)
        return f"at {reports.clock(self.office.last_status)}, {place},"

    def _file_enforcement(self, cause: str) -> None:
        head_mp, facing, rear_mp = self.navigator.head_mp, self.navigator.facing, None
        if head_mp is not None and facing and (train := self.consists.newest):
            head_mp += facing * train.nose_ft / FT_PER_MILE
            rear_mp = head_mp - facing * train.length_ft / FT_PER_MILE
        self._file(
            reports.enforcement_report(self._locomotive, self._enforced_at, cause, head_mp, rear_mp)
        )

    def _file(self, report: str) -> None:
        self.last_report = report
        self.log.add("report", report)
