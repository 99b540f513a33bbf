"""What the examiner knows at one moment: the train, the line, and what has gone before."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from math import inf

from hil.examiner.call_memory import CallMemory
from hil.examiner.detector_memory import DetectorMemory
from hil.examiner.direction_memory import DirectionMemory
from hil.examiner.emergency_memory import EmergencyMemory
from hil.examiner.governing import Governing
from hil.examiner.ground.memory import GroundMemory
from hil.examiner.handling import Handling
from hil.examiner.horn_memory import HornMemory
from hil.examiner.permissions import Permissions, small_talk
from hil.examiner.pipe_memory import PipeMemory
from hil.examiner.ptc_answers import PtcAnswers
from hil.examiner.ptc_switching_memory import PtcSwitchingMemory
from hil.examiner.radio_memory import RadioMemory
from hil.examiner.route_memory import RouteMemory
from hil.examiner.sample import SAMPLE_EVERY_S, Sample
from hil.examiner.switching_memory import SwitchingMemory
from hil.files.consists.consist import Consist
from hil.files.consists.report import consist_report
from hil.files.consists.switched import MAKEUP, consist_told, led_by_cars
from hil.files.scenario.loading import Scenario
from hil.railroad.collisions import COUPLED
from hil.rulebook.makeup import Makeup
from hil.rulebook.steep_grades import SteepGrades
from onboard.brakes.automatic import full_service_psi
from onboard.events import Event
from onboard.head_of_train import FAILURES
from onboard.ptc.speeds import SpeedTable, governing
from onboard.ptc.train_data import TrainData
from onboard.track.database import TrackDatabase
from onboard.track.features import DIRECTIONS
from onboard.track.route import Leg

_REMEMBERS_S = 30
BLOW_LASTS_S = 10.0
_OF_THE_MAKEUP = (
    "head_mp", "rear_mp", "track", "hand_brakes", "retainers", "cars_cut_out", "dynamic_axles",
)  # fmt: skip
_RELEASED_PSI = 5.0
_UNCHARGED_PSI = 3.0
_BEGINS_TO_SLOW_S, _HAS_SLOWED_S = 45.0, 180.0  # ours
_TRAIN_RELEASES_WITHIN_S = 120


class Trip:
    """The samples named `at_…` are the latest at which that happened, before the present one."""

    def __init__(self, scenario: Scenario, first: Sample) -> None:
        self.scenario, self.line = scenario, TrackDatabase(scenario.territory)
        self._steep = SteepGrades(self.line, scenario.rules.base)
        self._make_up(scenario.consist)
        self.has_device = True
        self.now = self.before = self.first = first
        self._past = deque([first], maxlen=round(_REMEMBERS_S / SAMPLE_EVERY_S) + 1)
        self.handling = Handling(first)
        self.events: Sequence[Event] = ()
        self.last: dict[str, Sample] = {}  # by the kind of event
        self.pipe, self.route = PipeMemory(first), RouteMemory(first)
        self.passed_tests: list[str] = []
        self.emergency, self.detectors = EmergencyMemory(), DetectorMemory()
        self.permissions, self.answers = Permissions(), PtcAnswers()
        self.horn = HornMemory()
        self.radio = RadioMemory()
        self.governing = Governing(scenario, self.line, self.permissions, first)
        self.calls = CallMemory()
        self.switching = SwitchingMemory(len(scenario.file.work))
        self.directions = DirectionMemory()
        self.ptc_switching = PtcSwitchingMemory(self.figures, self.train)
        self.cars_on_the_nose = False
        self.ground = GroundMemory(scenario, self.line.profile, self.switching)
        self.leeway_mph = scenario.rules.checks["over_the_speed_limit"].limit
        self.at_notch_up: Sample | None = None
        self.at_power: Sample | None = None
        self.at_exhaust: Sample | None = None
        self.at_application: Sample | None = None  # the last before the handle left release
        self.at_release: Sample | None = None  # the last before it went back
        self.at_stand: Sample | None = None
        self.at_motion: Sample | None = None
        self.at_turnout: Sample | None = None
        self.at_telemetry: Sample | None = None  # the last with it working
        self.at_dynamic_loss: Sample | None = None
        self.at_steep_stop: Sample | None = None  # on a steep grade, and not yet got away from
        self.charged_psi, self.usual_flow_cfm = first.aux_rear_psi, first.flow_cfm
        self.most_standing_psi, self.had_ptc = 0.0, False
        self.sign, self.falling_percent, self.limit_mph = 1, 0.0, inf

    def _make_up(self, consist: Consist) -> None:
        self.train, data = Makeup(consist), TrainData.of(consist_report(consist))
        self.figures = data.figures
        self._timetable = SpeedTable(
            self.line,
            data,
            self.scenario.rules.onboard.restricted_mph,
            self.scenario.file.start.temperature_f,
        )

    def _switched(self, event: Event) -> None:
        """The readings that jump with the train's make-up are nobody's doing."""
        if not (consist := consist_told(event.text, self.scenario.consists)):
            return
        self._make_up(consist)
        self.cars_on_the_nose = led_by_cars(event.text, self.scenario.consists)
        self.governing.stop_distance.now_of(consist)
        now = self.now
        self.before = replace(self.before, **{name: getattr(now, name) for name in _OF_THE_MAKEUP})
        self.charged_psi, self.usual_flow_cfm = now.aux_rear_psi, inf

    @property
    def just_coupled(self) -> bool:
        """At a proper speed, or by a cut that ran into it as it stood; and so lately that the
        blow is still running through the train."""
        if (since_s := self.since_s(self.last.get(COUPLED))) > BLOW_LASTS_S:
            return False
        gently = self.since_s(self.last.get("coupling_damage")) > BLOW_LASTS_S
        return gently or not self.ago(since_s + SAMPLE_EVERY_S).moving

    def see(self, sample: Sample, events: Sequence[Event]) -> None:
        for event in events:
            if event.kind in ("device_on", "device_off"):
                self.has_device = event.kind == "device_on"
        if not self.has_device:  # whatever it reads, it is not this train's rear
            sample = replace(sample, eot_psi=None)
        self._remember(self.before, self.now)
        self.handling.remember(self.before, self.now, self.falling_percent)
        self.before, self.now, self.events = self.now, sample, events
        self._past.append(sample)
        if self.before.released and not sample.released:
            self.at_application = self.before
        for event in events:
            self.last[event.kind] = sample
            if event.kind == MAKEUP:
                self._switched(event)
            if event.kind == "radio" and not small_talk(event.text):
                self.last["earnest_call"] = sample
            if event.kind == "certificate":
                self.passed_tests.append(event.text)
                self.handling.tests_at_this_end.append(event.text)
        self.switching.see(sample, events)
        self.directions.see(self.before, sample, events, self.switching.by_job)
        self.ptc_switching.see(self.before, sample, events, self.train)
        if self.switching.in_hand and not sample.moving:  # the pipe is not yet what it will be
            self.pipe.forget_the_rear()
            self.usual_flow_cfm = inf
        self.ground.see(self.before, sample, events)
        self.emergency.see(self.before, sample, events)
        self.detectors.see(sample, events)
        self.horn.see(self.before, sample, self.line)
        self.permissions.see(events)
        self.radio.see(sample, events)
        facing = getattr(self.line.territory.timetable, DIRECTIONS[self.facing])
        self.answers.see(sample, events, facing)
        moved_mi = sample.head_mp - self.before.head_mp
        self.sign = self.facing if not sample.moving or not moved_mi else 1 if moved_mi > 0 else -1
        self.falling_percent = self._steep.falling_percent(sample.head_mp, self.sign)
        self.limit_mph = self._limit_mph()
        last_released = sample if sample.released else self.at_application
        lacking_psi = self.charged_psi - last_released.aux_rear_psi if last_released else 0.0
        self.governing.see(sample, events, self.sign, lacking_psi)
        self.calls.see(events)
        self.pipe.remember(self.before, sample, self.usual_flow_cfm)
        hard_dynamic = -sample.effort_klb > 1.05 * self.train.restricted_dynamic_klb  # by eye
        self.route.remember(self.before, sample, self.falling_percent > 0, hard_dynamic)

    def ago(self, seconds: float) -> Sample:
        return self._past[max(0, len(self._past) - 1 - round(seconds / SAMPLE_EVERY_S))]

    def since_s(self, then: Sample | None) -> float:
        return inf if then is None else self.now.t_s - then.t_s

    def could_have_slowed(self, told: Sample, begins_s: float = _BEGINS_TO_SLOW_S) -> bool:
        """Since then there has been time to slow, or a stop, or no attempt has been made."""
        now, since_s = self.now, self.since_s(told)
        if since_s > _HAS_SLOWED_S or self.since_s(self.at_stand) < since_s:
            return True
        earlier = self.ago(15)
        slowing = now.speed_mph < earlier.speed_mph - 0.3 or now.er_psi < earlier.er_psi - 1
        return since_s > begins_s and not slowing

    def event(self, kind: str, begins: str = "") -> Event | None:
        found = (each for each in self.events if each.kind == kind and each.text.startswith(begins))
        return next(found, None) if self.events else None

    @property
    def slowing_for_a_surprise(self) -> bool:
        """A signal or an order lowered the speed with no room to slow, and its grace still runs."""
        surprised = self.governing.surprised
        return surprised is not None and not self.could_have_slowed(surprised)

    @property
    def facing(self) -> int:
        return 1 if self.now.head_mp > self.now.rear_mp else -1

    @property
    def shoving(self) -> bool:
        return self.sign != self.facing

    @property
    def grade_percent(self) -> float:
        """Under the train, uphill the way that it is going."""
        rising = self.line.profile.mean_grade(self.now.rear_mp, self.now.head_mp)
        return -rising if self.shoving else rising

    @property
    def steep_percent(self) -> float:
        """Of the steep grade at the head end, up or down; zero if there is none."""
        return max(self._steep.falling_percent(self.now.head_mp, sign) for sign in (1, -1))

    @property
    def on_a_steep_grade(self) -> bool:
        return self.steep_percent > 0

    @property
    def full_service_psi(self) -> float:
        return full_service_psi(self.now.regulating_psi)

    @property
    def applied_for_s(self) -> float:
        """Zero in release; endless for an application that was on when the run began."""
        return 0.0 if self.now.released else self.since_s(self.at_application)

    @property
    def applied_uncharged(self) -> bool:
        """The latest application followed a release from which the rear had not recharged."""
        then = self.at_application
        short = then is not None and then.aux_rear_psi < self.charged_psi - _UNCHARGED_PSI
        return short and self.at_release is not None

    @property
    def just_released(self) -> bool:
        return self.now.released and not self.before.released

    @property
    def releasing(self) -> bool:
        """The handle is in release, but the rear car's brake is still on."""
        now, lately = self.now, self.since_s(self.at_release) < _TRAIN_RELEASES_WITHIN_S
        return now.released and now.car_bc_rear_psi > _RELEASED_PSI and lately and not now.retainers

    @property
    def handling_freight(self) -> bool:
        """A freight train is moving, with its brakes in the engineer's hands."""
        return self.train.freight and self.now.moving and not self.now.forced

    def _limit_mph(self) -> float:
        now = self.now
        if now.ptc_limit_mph is not None or not now.moving:
            return now.ptc_limit_mph or inf
        leg = Leg(now.track, now.rear_mp, now.head_mp)
        zones = self._timetable.zones([leg], (), self.sign, (), self.governing.clock_s)
        posted = (each for each in zones if each.kind != "restricted")  # which a signal may lift
        slowest = governing(posted, now.head_mp, now.rear_mp)
        return min(slowest.mph if slowest else inf, now.slow_order_mph or inf)

    def _remember(self, before: Sample, now: Sample) -> None:
        if now.throttle > before.throttle:
            self.at_notch_up = now
        if now.throttle:
            self.at_power = now
        if now.exhausting:
            self.at_exhaust = now
        if now.track != before.track:
            self.at_turnout = now
        if now.eot_status not in FAILURES and now.eot_status != "arm_now":
            self.at_telemetry = now
        self.had_ptc |= now.ptc_state == "active"
        self._remember_the_air(before, now)
        if now.dynamic_axles >= self.train.all_dynamic_axles:
            self.at_dynamic_loss = None
        elif now.dynamic and self.at_dynamic_loss is None:  # the load meter has now shown it
            self.at_dynamic_loss = now
        if now.moving:
            self.at_motion, self.most_standing_psi = now, 0.0
            self.at_steep_stop = None if now.speed_mph > 5 else self.at_steep_stop
        else:
            self.at_stand = now
            self.most_standing_psi = max(self.most_standing_psi, now.reduction_psi)
            if before.moving and self.on_a_steep_grade:
                self.at_steep_stop = now

    def _remember_the_air(self, before: Sample, now: Sample) -> None:
        if now.released and not before.released:
            self.at_release, self.usual_flow_cfm = before, inf
        elif now.released and self.since_s(self.at_release) > 20:
            self.usual_flow_cfm = min(self.usual_flow_cfm, now.flow_cfm)
        self.charged_psi = min(max(self.charged_psi, now.aux_rear_psi), now.regulating_psi)
