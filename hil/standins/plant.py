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
from hil.train.train import Train
from onboard.navigator import ODOMETER_WRAPS_FT
from onboard.track.database import TrackDatabase
from onboard.units import FT_PER_MILE, PA_PER_PSI

REVERSER = {"forward": 1, "neutral": 0, "reverse": -1}
_MOVING_MPH = 0.1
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

    def take_orders(self, now_s: float) -> None:
        drive = self.train.drive
        for frame in self.hear(now_s):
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
                drive.rear_vent = frame.vent and not self._eot_cut_off
                self._eot_psi *= not frame.vent
        if self.inbox.lost(PlantValve):  # its magnet valves drop out
            drive.equalizing_pa, drive.valve_cut_in, drive.bail, drive.penalty = (
                0.0,
                True,
                False,
                True,
            )
        if self.inbox.lost(PlantTraction):
            drive.throttle = drive.remote_throttle = 0

    def step(self, now_s: float) -> None:
        """Send what the sensors would read."""
        read, truth, turning = self.train.gauges, self._truth, not self.tachometer_failed
        if not self._eot_cut_off:
            self._eot_psi = self._truth.rear_reads(read.bp_rear_psi)
        self.say(
            now_s,
            PlantAir(
                truth.head_reads(read.er_psi), truth.head_reads(read.bp_psi),
                read.bc_psi, read.mr_psi, read.flow_cfm, read.exhausting, read.venting,
            ),
            PlantMotion(
                truth.speed_reads(read.wheel_mph) * turning,
                read.wheel_ft % ODOMETER_WRAPS_FT * turning,
                read.effort_klb, read.remote_effort_klb,
                read.slipping, read.motor_heat >= 1, not read.remote_linked, not turning,
                self.cab_signal,
            ),
            PlantRear(self._eot_psi, abs(read.rear_mph) > _MOVING_MPH),
        )  # fmt: skip
        if int(now_s) != self._fixed_s or now_s == 0:
            self._fixed_s = int(now_s)
            self._send_position(now_s)

    @property
    def _eot_cut_off(self) -> bool:
        return len(self.train.consist.vehicles) - 1 in self.train.pipework.closed_cocks

    def _send_position(self, now_s: float) -> None:
        mp, speed_mph = self.train.head_mp, self.train.gauges.speed_mph
        error_mi = (self._truth.position_error_ft or 0.0) / FT_PER_MILE
        lat, lon, course_deg = self._database.survey.place(mp + error_mi)
        course_deg = (course_deg + 180 * (speed_mph * self.train.facing < 0)) % 360
        covered = any(each.kind == "tunnel" for each in self._database.limits.between(mp, mp))
        time_s = (self._start_s + self._fixed_s) % _DAY_S
        self.say(
            now_s,
            PlantPosition(lat, lon),
            PlantSky(time_s, abs(speed_mph), course_deg, not covered),
        )
