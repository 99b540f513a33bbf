"""The simulated train, in railroad units."""

from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from msgspec.structs import astuple

from hil.files.consists.consist import Consist
from hil.files.consists.switched import THE_TRAIN, Origin
from hil.train import assembly, steady_state
from hil.train.conditions import Conditions
from hil.train.control_valve import AUX_M3, EMERGENCY_M3
from hil.train.gauges import Gauges
from hil.train.layout import Drive, Segment, WholeTrain
from hil.train.pipework import Pipework
from hil.train.stepping import advance
from onboard.kernels import Records, bound, records, row_reader
from onboard.track.profile import Profile
from onboard.units import FT_PER_MILE, M_PER_MILE, MPS_PER_MPH, PA_PER_PSI

CYCLE_S = 0.05
CURVE_DRAG_PER_DEGREE = 0.0004  # 0.8 lb a ton
RAIL_ADHESION = {"dry": 1.0, "wet": 0.7, "snow": 0.5}
_AIR_SETTLES_S, _AIR_SETTLES_FPS = 35.0, 60.0

_read_gauges = row_reader(Gauges)


class Defect(NamedTuple):
    """One that only a detector or an inspection finds."""

    kind: str
    inches: float = 0.0


class Train:
    """Set `drive`, call `advance`, and read `gauges`."""

    def __init__(
        self,
        consist: Consist,
        conditions: Conditions,
        profile: Profile,
        head_mp: float = 0.0,
        facing: int = 1,
    ) -> None:
        self.consist, self.conditions, self.profile = consist, conditions, profile
        self.origin_mp, self.facing = head_mp, facing
        self.air = assembly.assemble_air(consist, conditions)
        self.bodies = assembly.assemble_bodies(consist, conditions)
        self.units, self.groups = assembly.assemble_power(consist)
        self.track = _track(profile.facing(facing), facing * head_mp)
        self.wholes = records(WholeTrain, 1)
        self._drives = records(Drive, 1)
        self._driven: Drive | None = None
        whole = self.wholes[0]
        whole.steps_per_cycle = conditions.steps_per_cycle
        whole.step_s = CYCLE_S / conditions.steps_per_cycle
        whole.rail_adhesion = RAIL_ADHESION[conditions.rail]
        whole.snowing = conditions.rail == "snow"
        whole.shoe_friction = conditions.shoe_friction
        whole.build_up_time = conditions.build_up_time
        whole.graduated_release = consist.passenger
        whole.wheel_creep = 1.0
        cars = consist.car_indexes or [0, len(consist.vehicles) - 1]
        whole.front_car, whole.rear_car = cars[0], cars[-1]
        self.pipework = Pipework(self.air, self.bodies, conditions)
        self.hand_brakes = self.retainers = 0  # how many the crew has set
        self.tagged_out = {index for index in cars if consist.vehicles[index].cut_out}
        self.forgotten_hand_brakes: set[int] = set()
        self.origins: list[Origin] = [(THE_TRAIN, at) for at in range(len(consist.vehicles))]
        self.cab_index = int(self.units["at"][0]) if len(self.units) else 0
        self.defects: dict[int, Defect] = {}  # by car number
        self.fail_dynamic_brakes(0)
        self.drive = Drive(equalizing_pa=conditions.regulating_psi * PA_PER_PSI)
        if conditions.charged:
            steady_state.charge(self.air, self.groups, self.drive.equalizing_pa)
        self._gauges = records(Gauges, 1)
        self._bind()
        self.settle()

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_advance": None, "_gauge_bytes": None}  # they point into the arrays

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self._bind()

    def _bind(self) -> None:
        tables = self.air, self.bodies, self.units, self.groups, self.track
        self._advance = bound(advance, *tables, self._drives, self.wholes, self._gauges)
        self._gauge_bytes = np.asarray(self._gauges).view(np.uint8).data

    @property
    def head_mp(self) -> float:
        return self.origin_mp + self.facing * self.gauges.forward_ft / FT_PER_MILE

    @property
    def cab_mph(self) -> float:
        if not self.cab_index:
            return self.gauges.speed_mph
        return float(self.bodies[self.cab_index].speed_mps) / MPS_PER_MPH

    @property
    def cab_mp(self) -> float:
        """The head end's, unless cars are coupled ahead of the locomotives."""
        if not self.cab_index:
            return self.head_mp
        ahead_ft = sum(each.length_ft for each in self.consist.vehicles[: self.cab_index])
        travel_mi = float(self.bodies[self.cab_index].travel_m) / M_PER_MILE
        return self.origin_mp + self.facing * (travel_mi - ahead_ft / FT_PER_MILE)

    @property
    def rear_mp(self) -> float:
        forward_ft = self.gauges.rear_forward_ft - self.consist.length_ft
        return self.origin_mp + self.facing * forward_ft / FT_PER_MILE

    def advance(self, cycles: int = 1) -> None:
        """Run on for `cycles` twentieths of a second under the present `drive`."""
        if self.drive != self._driven:
            self._drives[0], self._driven = astuple(self.drive), copy(self.drive)
        left = cycles - self._advance(cycles)
        self.gauges = Gauges(*_read_gauges(self._gauge_bytes))
        if self.gauges.broken_knuckles != len(self.pipework.separated):
            self.pipework.refit()
        if left:
            self.advance(left)

    def fail_dynamic_brakes(self, units: int | None) -> None:
        """On so many units from the front, or with None on all; and restore the rest."""
        self.units["dynamic_failed"] = False
        self.units["dynamic_failed"][:units] = True
        sound = (self.consist.vehicles[unit.at] for unit in self.units if not unit.dynamic_failed)
        self.dynamic_axles = sum(each.dynamic_axles for each in sound)

    def run(self, seconds: float) -> None:
        self.advance(round(seconds / CYCLE_S))

    def settle(self) -> None:
        """Bring the brakes, the engines and the slack to rest under `drive`."""
        bodies, whole, drive = np.asarray(self.bodies), np.asarray(self.wholes), self.drive
        before, whole_before = bodies.copy(), whole.copy()
        if (
            self.conditions.charged
            and drive.equalizing_pa < self.conditions.regulating_psi * PA_PER_PSI
        ):
            bodies["knuckle_n"] = np.inf
            settles_s = _AIR_SETTLES_S + self.consist.length_ft / _AIR_SETTLES_FPS
            self.run(settles_s * self.conditions.build_up_time)
            bodies[:] = before
        lead = self.units["group"] == 0
        notches = np.where(
            lead, drive.throttle - drive.dynamic, drive.remote_throttle - drive.remote_dynamic
        )
        self.units["load"] = notches / 8 * abs(drive.reverser)
        own = self.units["at"]
        self.air["cylinder_pa"][own] = np.maximum(
            self.air["cylinder_pa"][own], drive.independent_pa
        )
        bodies["knuckle_n"] = np.inf
        self.advance()
        for column in ("travel_m", "speed_mps", "knuckle_n"):
            bodies[column] = before[column]
        steady_state.settle_slack(self.bodies)
        whole[:] = whole_before
        self.advance(0)

    def change_ends(self) -> None:
        """Drive the same standing train, with its air as it is, from its last vehicle."""
        standing = replace(self.conditions, speed_mph=0.0)
        consist = self.consist.from_other_end()
        turned = Train(consist, standing, self.profile, self.rear_mp, -self.facing)
        np.asarray(turned.air)[:] = np.asarray(self.air)[::-1]
        for column in ("shoe_n_per_pa", "hand_brake_n", "wheel_rise_k"):
            turned.bodies[column] = self.bodies[column][::-1]
        for column in ("lapped_pa", "automatic_pa", "fuel_j", "motor_heat"):
            turned.units[column] = self.units[column][::-1]
        turned.air["flow"] = turned.groups["equalizing_pa"] = 0.0
        turned.origins = self.origins[::-1]
        if not self.pipework.has_device:
            turned.pipework.take_device_off()
        turned.pipework.refit()
        turned.hand_brakes, turned.retainers = self.hand_brakes, self.retainers
        turned.tagged_out = {len(self.air) - 1 - index for index in self.tagged_out}
        turned.defects = {consist.cars + 1 - car: each for car, each in self.defects.items()}
        turned.wholes[0].run_m, turned.drive = self.wholes[0].run_m, self.drive
        turned.advance(0)
        vars(self).update(vars(turned))

    def stored_air(self) -> float:
        """The air in every pipe, reservoir and car cylinder."""
        air = self.air
        on_cars = air["aux_pa"] * AUX_M3 + air["emergency_pa"] * EMERGENCY_M3 + air["cylinder_air"]
        in_mains = self.groups["main_pa"] @ self.groups["main_m3"]
        return float(on_cars.sum() + air["pipe_pa"] @ air["pipe_m3"] + in_mains)


def _track(profile: Profile, origin_mp: float) -> Records[Segment]:
    track = records(Segment, len(profile.grade_percent))
    track["end_m"] = np.append((profile.edges_mp - origin_mp) * M_PER_MILE, np.inf)
    track["grade"] = profile.grade_percent / 100
    track["curve_drag"] = profile.curve_degrees * CURVE_DRAG_PER_DEGREE
    return track
