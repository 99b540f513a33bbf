"""Puts the simulated train on the bus, in identifiers of its own, for the devices to work."""

from firmware_bridge.frames import (
    PlantAir,
    PlantMotion,
    PlantPosition,
    PlantRear,
    PlantRearValve,
    PlantSky,
    PlantTraction,
    PlantValve,
)
from hal.ports import Wiring
from hil.files.scenario.truth import Truth
from hil.standins.standin import CanStandIn
from hil.train.gauges import Gauges
from hil.train.train import Train
from onboard.sighting import ODOMETER_WRAPS_FT
from onboard.track.database import TrackDatabase
from onboard.units import FT_PER_MILE, PA_PER_PSI

REVERSER = {"forward": 1, "neutral": 0, "reverse": -1}
_MOVING_MPH = 0.1
_GRAIN = 0.05  # half the frames' finest step: within one, no reading can round differently
_DAY_S = 86_400


class Plant(CanStandIn):
    def __init__(
        self, wiring: Wiring, train: Train, database: TrackDatabase, start_s: int, truth: Truth
    ) -> None:
        super().__init__(wiring, PlantValve, PlantTraction, PlantRearValve)
        self.train, self._database, self._start_s = train, database, start_s
        self.traction, self._truth = PlantTraction(), truth
        self.tachometer_failed = self.cab_signal = False
        self._fixed_s = -1
        self._eot_psi = 0.0
        self._venting = False
        self.device_on: Train | None = train  # the end-of-train device may be on a cut, or off
        self._grains: tuple[float, ...] = ()

    def take_orders(self, now_s: float) -> None:
        drive, inbox = self.train.drive, self.inbox
        if not self.port.waiting and now_s < inbox.check_s:
            return
        frames = inbox.take(now_s, self.port.receive())
        if not (inbox.changed or self._venting):
            return
        inbox.changed.clear()
        for frame in frames:
            if isinstance(frame, PlantValve):
                drive.equalizing_pa = frame.er_psi * PA_PER_PSI
                drive.independent_pa = frame.independent_psi * PA_PER_PSI
                drive.valve_cut_in, drive.bail = frame.cut_in, frame.bail
                drive.penalty, drive.vent, drive.emergency = frame.penalty, frame.vent, frame.vent
            elif isinstance(frame, PlantTraction):
                self.traction = frame
                drive.throttle, drive.dynamic, drive.sand = (
                    frame.throttle,
                    frame.dynamic,
                    frame.sand,
                )
                drive.remote_throttle, drive.remote_dynamic = (
                    frame.remote_throttle,
                    frame.remote_dynamic,
                )
                drive.reverser = REVERSER[frame.reverser]
            elif isinstance(frame, PlantRearValve):
                if self.device_on:
                    self.device_on.drive.rear_vent = frame.vent and not self._eot_cut_off
                self._eot_psi *= not frame.vent
                self._venting = frame.vent
        if inbox.lost(PlantValve):  # its magnet valves drop out
            drive.equalizing_pa, drive.valve_cut_in, drive.bail, drive.penalty = (
                0.0,
                True,
                False,
                True,
            )
        if inbox.lost(PlantTraction):
            drive.throttle = drive.remote_throttle = 0

    def step(self, now_s: float) -> None:
        """Send what the sensors would read."""
        read, truth, turning = self.train.gauges, self._truth, not self.tachometer_failed
        self._put_air(read)
        self.outbox.put(
            PlantMotion(
                truth.speed_reads(read.wheel_mph) * turning,
                read.wheel_ft % ODOMETER_WRAPS_FT * turning,
                read.effort_klb, read.remote_effort_klb,
                read.slipping, read.motor_heat >= 1, not read.remote_linked, not turning,
                self.cab_signal,
            )
        )  # fmt: skip
        if int(now_s) != self._fixed_s or now_s == 0:
            self._fixed_s = int(now_s)
            self._put_position()
        if now_s >= self.outbox.due_s:
            self.port.send(self.outbox.flush(now_s))

    def _put_air(self, read: Gauges) -> None:
        truth, er_psi, bp_psi = self._truth, read.er_psi, read.bp_psi
        if truth.head_error_psi:
            er_psi, bp_psi = truth.head_reads(er_psi), truth.head_reads(bp_psi)
        if (carrier := self.device_on) is None:
            self._eot_psi, moving = 0.0, False
        else:
            rear_psi = carrier.gauges.bp_rear_psi
            if not (carrier.pipework.closed_cocks and self._eot_cut_off):
                self._eot_psi = truth.rear_reads(rear_psi) if truth.rear_error_psi else rear_psi
            moving = not -_MOVING_MPH <= carrier.gauges.rear_mph <= _MOVING_MPH
        grains = (
            er_psi // _GRAIN, bp_psi // _GRAIN, read.bc_psi // _GRAIN, read.mr_psi // _GRAIN,
            read.flow_cfm // _GRAIN, self._eot_psi // _GRAIN, read.exhausting, read.venting, moving,
        )  # fmt: skip
        if grains != self._grains:
            self._grains = grains
            others = read.bc_psi, read.mr_psi, read.flow_cfm, read.exhausting, read.venting
            self.outbox.put(PlantAir(er_psi, bp_psi, *others))
            self.outbox.put(PlantRear(self._eot_psi, moving))

    @property
    def _eot_cut_off(self) -> bool:
        carrier = self.device_on
        return carrier is None or len(carrier.air) - 1 in carrier.pipework.closed_cocks

    def _put_position(self) -> None:
        mp, speed_mph = self.train.cab_mp, self.train.cab_mph
        error_mi = (self._truth.position_error_ft or 0.0) / FT_PER_MILE
        lat, lon, course_deg = self._database.survey.place(mp + error_mi)
        course_deg = (course_deg + 180 * (speed_mph * self.train.facing < 0)) % 360
        covered = any(each.kind == "tunnel" for each in self._database.limits.between(mp, mp))
        time_s = (self._start_s + self._fixed_s) % _DAY_S
        self.outbox.put(PlantPosition(lat, lon))
        self.outbox.put(PlantSky(time_s, abs(speed_mph), course_deg, not covered))
