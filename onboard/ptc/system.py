"""PTC's state, and what it demands of the brakes."""

from pydantic import ValidationError

from firmware_bridge.office_messages import Report
from onboard.events import Log
from onboard.handover import Handover
from onboard.navigator import Navigator
from onboard.ptc import degradation, reports
from onboard.ptc.cab_inputs import CabInputs
from onboard.ptc.degradation import Degradation, Trouble
from onboard.ptc.locator import track_since
from onboard.ptc.office_link import OfficeLink
from onboard.ptc.protection import Protection
from onboard.ptc.speeds import Zone
from onboard.ptc.states import TRANSITIONS, State, Trigger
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
        self.train: TrainData | None = None
        self._consist_accepted = initialised
        self.track = handover.track if self.active else None
        self._handed_over_mp, self._track_unknown = handover.milepost, False
        navigator.facing = handover.facing if self.active else None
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
        sure = navigator.speed_valid and navigator.sigma_ft < MOST_UNCERTAINTY_FT / 2
        if not (settled and sure and self._synchronised) or self.enforcing or self._trouble():
            return 0.0
        if protection is None:
            return self.office.wake_s
        turning = not self.stopped and protection.locator.shoving != (navigator.forward_mph < 0)
        busy = turning or protection.enforcement.warning or protection.horn.crossing
        return 0.0 if busy else min(self.office.wake_s, protection.review_s)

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
        self.employee = self.train_id = self.train = self.office.consist = self.office.log_on = None
        self._consist_accepted = False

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
        self._stopped_s = self._stopped_s + dt_s if self.navigator.stopped else 0.0
        self.stopped = self.navigator.stopped and self._stopped_s >= min(STOPPED_FOR_S, now_s)
        status = self.office.status
        if self.office.receive(now_s, payloads) and self.protection:
            self.protection.review_now()
        if self.train is None or self.office.track_data:
            self._take_office_data()
        if payloads or self.office.status is not status:
            self._synchronised = self.in_sync
        if self.protection is None:
            self._locate()
        self._follow_health(dt_s)
        if self.protection:
            self.protection.step(now_s, cab)
        self._enforce()

    def _take_office_data(self) -> None:
        if self._consist_accepted and self.train is None and self.office.consist:
            self.train = TrainData.of(self.office.consist)
        data, self.office.track_data = self.office.track_data, None
        if data and self.state == State.INITIALISING:
            try:
                self.database = TrackDatabase(Territory.model_validate(data.territory))
            except ValidationError:
                self.log.add("message_rejected", "Office message rejected: malformed track data")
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
        if navigator.facing is not None and (self.office.status or self.now_s > 0):
            self.protection = Protection(
                self.database, navigator, self.office, self.train, self.track, self.rules, self.log
            )

    def _follow_health(self, dt_s: float) -> None:
        if self._synchronised:
            self._in_sync_s = self.now_s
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
        if navigator.facing and navigator.seen_facing == -navigator.facing:
            return degradation.UNKNOWN_DIRECTION
        if navigator.sigma_ft > MOST_UNCERTAINTY_FT:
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
        """Once begun, an enforcement lasts to the stop, whatever becomes of its cause."""
        protection = self.protection if self.active else None
        if self.enforcing is None and (cause := self._cause(protection)):
            self.enforcing, self._enforced_at = cause, self._here_and_now()
            self.log.add("ptc_enforcement", f"PTC enforced: {cause}")
        if self.enforcing is None:
            return
        if protection:
            self.emergency |= protection.enforcement.emergency
        if self.stopped and not self.degradation.overdue:
            self._file_enforcement(self.enforcing)
            self.enforcing, self.emergency = None, False
            if protection:
                protection.enforcement.release()

    def _cause(self, protection: Protection | None) -> str | None:
        if self.degradation.overdue:
            return "degraded state not acknowledged"
        if protection and (target := protection.enforcement.penalty):
            return target.name
        if self.navigator.stopped:
            return None
        if protection and (target := protection.outlook.overrun):
            return f"passed {target.name}"
        if self.active and protection is None and self.now_s >= STARTING_S:
            return "moving with no position or consist"
        if (limit := self.limit) and self.navigator.speed_mph >= limit.mph:
            _, penalty_mph = self.rules.margins_mph(limit.kind == "restricted")
            if self.navigator.speed_mph >= limit.mph + penalty_mph and not self.cab.slipping:
                return f"over the {limit.mph:g} mph limit"
        return None

    def _here_and_now(self) -> str:
        place = reports.milepost(self.navigator.head_mp)
        return f"at {reports.clock(self.office.last_status)}, {place},"

    def _file_enforcement(self, cause: str) -> None:
        head_mp, facing, rear_mp = self.navigator.head_mp, self.navigator.facing, None
        if head_mp is not None and facing and self.train:
            rear_mp = head_mp - facing * self.train.length_ft / FT_PER_MILE
        self._file(
            reports.enforcement_report(self._locomotive, self._enforced_at, cause, head_mp, rear_mp)
        )

    def _file(self, report: str) -> None:
        self.last_report = report
        self.log.add("report", report)
