"""An engineer's sense of the train: what each brake is worth, from the paperwork and the seat."""

import numpy as np

from hil.crew.cab.power import Ceiling, Power
from hil.files.consists.consist import Consist
from hil.files.consists.equipment import CarKind, LocomotiveKind
from hil.rulebook.makeup import Makeup
from hil.train.conditions import Rail
from onboard.arrays import Floats
from onboard.track.profile import Profile
from onboard.units import FPS_PER_MPH, FT_PER_MILE, GRAVITY_FPS2, LB_PER_TON

INDEPENDENT_HOLDS = 0.10  # of the locomotives' weight
LONG_CAR_FT = 80.0  # the examiner's, for CSX 5504 A


class TrainEstimate:
    """Forces are given as the acceleration that they cause, in ft/s²."""

    def __init__(self, consist: Consist, rail: Rail) -> None:
        self._rail = rail
        self.take_papers(consist)

    def take_papers(self, consist: Consist) -> None:
        """What was learnt of another make-up is forgotten."""
        self.power = Power(consist, self._rail)
        self.cars, self.length_ft, self.passenger = (
            consist.cars,
            consist.length_ft,
            consist.passenger,
        )
        self.fps2_per_klb = 1000 * GRAVITY_FPS2 / (consist.tons * LB_PER_TON)
        units = [each for each in consist.vehicles if each.working]
        specs = [each.spec for each in units if isinstance(each.spec, LocomotiveKind)]
        cars = [each for each in consist.vehicles if isinstance(each.spec, CarKind)]
        self.makeup = Makeup(consist)
        self.units = max(len(units), len(self.makeup.head_end))  # a dead unit is bailed off too
        self.heavy = consist.tons > 100 * max(consist.cars, 1)  # CP job aid 4.1
        head_half = consist.vehicles[: len(consist.vehicles) // 2 + 1]
        self.long_cars = self.makeup.freight and any(e.length_ft >= LONG_CAR_FT for e in head_half)
        self.dynamic_axles = self.makeup.all_dynamic_axles
        self._dynamic_klb = sum(spec.retarding_klb for spec in specs)
        self._dynamic_fade_mph = max(
            spec.dynamic_fade_mph for spec in [e for e in specs if e.dynamic_axles] or specs
        )
        self.independent_fps2 = (
            GRAVITY_FPS2 * INDEPENDENT_HOLDS * sum(each.tons for each in units) / consist.tons
        )
        shoe_tons = sum(
            (car.own.braking_ratio or 0.2) * car.tons
            if self.passenger
            else (car.own.braking_ratio or 0.0825) * min(car.loaded_tons, max(1.5 * car.tons, 86))
            for car in cars
            if not car.cut_out
        )
        self._full_service_fps2 = GRAVITY_FPS2 * 0.37 * shoe_tons / consist.tons
        self.release_s = 15 + self.length_ft / 350
        self.surely_released_s = 1.4 * self.release_s
        self.dynamic_share = 1.0  # how much of its rating the load meter has shown
        self.unexplained_fps2 = 0.0
        self._air_fps2 = self.gain_fps2 = 0.0
        self._last_fps: float | None = None

    def dynamic_fps2(self, speed_mph: float) -> float:
        shape = min(1.0, speed_mph / self._dynamic_fade_mph, 25 / max(speed_mph, 1))
        return self._dynamic_klb * self.dynamic_share * shape * self.fps2_per_klb

    def air_fps2(self, reduction_psi: float) -> float:
        if reduction_psi <= 0:
            return 0.0
        cylinder_psi = 2.46 * reduction_psi if self.passenger else max(10, 2.87 * reduction_psi - 8)
        return self._full_service_fps2 * (cylinder_psi - 3) / 62

    def drag_fps2(self, grade: float, speed_mph: float) -> float:
        return GRAVITY_FPS2 * (grade + 0.001 + 0.00003 * speed_mph) - self.unexplained_fps2

    def ceiling(self, grade: float, speed_mph: float) -> Ceiling:
        return self.power.ceiling(speed_mph, self.drag_fps2(grade, 0) / self.fps2_per_klb)

    def grades(self, profile: Profile, head_mp: float, sign: int, ahead_ft: Floats) -> Floats:
        """The mean grade under the train once it has gone each distance."""
        heads_mp = head_mp + sign * ahead_ft / FT_PER_MILE
        ends_mp = np.concatenate((heads_mp, heads_mp - sign * self.length_ft / FT_PER_MILE))
        front_ft, rear_ft = np.split(profile.totals_at(ends_mp)[0], 2)
        return np.asarray((front_ft - rear_ft) / self.length_ft)

    def learn(
        self, speed_mph: float, grade: float, effort_klb: float, reduction_psi: float
    ) -> None:
        """Called each second: whatever the known forces do not explain is allowed for."""
        speed_fps, last_fps = speed_mph * FPS_PER_MPH, self._last_fps
        self._last_fps = speed_fps
        if last_fps is not None:
            self.gain_fps2 += 0.3 * (speed_fps - last_fps - self.gain_fps2)
        self._air_fps2 += (self.air_fps2(reduction_psi) - self._air_fps2) / (
            4 + self.length_ft / 400
        )
        if last_fps is None or speed_mph < 2:
            self.unexplained_fps2 *= 0.95
            return
        expected_fps2 = (
            effort_klb * self.fps2_per_klb - self._air_fps2 - self.drag_fps2(grade, speed_mph)
        )
        self.unexplained_fps2 += 0.025 * min(max(speed_fps - last_fps - expected_fps2, -0.3), 0.3)

    def watch_load_meter(self, speed_mph: float, notch: float, effort_klb: float) -> None:
        expected_fps2 = self.dynamic_fps2(speed_mph) / self.dynamic_share * notch / 8
        if notch >= 2 and speed_mph > 5 and expected_fps2 > 0:
            shown = -effort_klb * self.fps2_per_klb / expected_fps2
            self.dynamic_share += 0.4 * (min(max(shown, 0.01), 1.0) - self.dynamic_share)
