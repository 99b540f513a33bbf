"""Watches the side forces in a train, and derails it when one is too great for too far."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hil.railroad.curvature import Curvature, Turnout, turnouts_of
from hil.railroad.railroad import Railroad
from hil.train.side_force import Geometry
from hil.train.train import CYCLE_S, Train
from onboard.arrays import Floats
from onboard.track.footprint import Footprint
from onboard.units import M_PER_FT, N_PER_KLB

CYCLES_PER_LOOK = 5
# Ours. By 0.86, a force at coupler height has taken all the weight off one rail.
DERAILING_RATIO, HELD_FT = 0.82, 10.0


@dataclass
class Loading:
    """One moment's forces. The ratios are worked out only if they are asked for."""

    geometry: Geometry
    curvature: Curvature
    turnouts: list[Turnout]
    head_mp: float
    mp_per_ft: float  # going back from the head end
    coupler_n: Floats

    def mp_at(self, behind_ft: Floats) -> Floats:
        return self.head_mp + self.mp_per_ft * behind_ft

    @cached_property
    def degrees(self) -> Floats:
        shape = self.geometry
        ahead_mp = self.mp_at(shape.joint_ft - shape.half_ahead_ft)
        behind_mp = self.mp_at(shape.joint_ft + shape.half_behind_ft)
        return self.curvature.mean(ahead_mp, behind_mp, self.turnouts)

    @cached_property
    def ratios(self) -> Floats:
        return self.geometry.ratios(self.coupler_n / N_PER_KLB, self.degrees)

    @cached_property
    def greatest(self) -> float:
        return float(abs(self.ratios).max())


class SideForces:
    def __init__(
        self, train: Train, railroad: Railroad, footprint: Footprint, cut: str | None = None
    ) -> None:
        self._train, self._railroad, self._footprint = train, railroad, footprint
        self._derailed = f"Cut {cut} derailed" if cut else "Derailed"
        self._curvature = Curvature(railroad.database.profile)
        self.loading: Loading | None = None  # None on straight track
        self._measure()

    def _measure(self) -> None:
        self._consist = self._train.consist
        self._geometry = Geometry.of(self._consist)
        self._most_per_n_degree = self._geometry.most_per_klb_degree() / N_PER_KLB
        self._held_ft: Floats | None = None  # by truck; negative while it is under the limit

    def look(self) -> None:
        train, passages = self._train, self._footprint.passages
        head_mp, rear_mp = train.head_mp, train.rear_mp
        turnouts = turnouts_of(passages) if passages else []
        degrees = self._curvature.sharpest(min(head_mp, rear_mp), max(head_mp, rear_mp), turnouts)
        if not degrees or len(train.consist.vehicles) == 1:
            self.loading = self._held_ft = None
            return
        if train.consist is not self._consist:
            self._measure()
        coupler_n = np.asarray(train.bodies)["sustained_n"][:-1].copy()
        mp_per_ft = (rear_mp - head_mp) / self._consist.length_ft
        loading = self.loading = Loading(
            self._geometry, self._curvature, turnouts, head_mp, mp_per_ft, coupler_n
        )
        bound = abs(coupler_n).max() * degrees * self._most_per_n_degree
        if bound < DERAILING_RATIO or loading.greatest < DERAILING_RATIO:
            self._held_ft = None
        else:
            self._hold(loading)

    def _hold(self, loading: Loading) -> None:
        ratios = abs(loading.ratios)
        speed_mps = abs(np.asarray(self._train.bodies)["speed_mps"])
        rolled_ft = speed_mps[:, None] * CYCLES_PER_LOOK * CYCLE_S / M_PER_FT
        was_ft = np.full_like(ratios, -1.0) if self._held_ft is None else self._held_ft
        held_ft = np.where(was_ft < 0, 0.0, was_ft + rolled_ft)
        self._held_ft = np.where(ratios >= DERAILING_RATIO, held_ft, -1.0)
        if (off := self._held_ft >= HELD_FT).any():
            vehicle, truck = divmod(int((ratios * off).argmax()), 2)
            self._railroad.derail(self._words(loading, vehicle, truck))

    def _words(self, loading: Loading, index: int, truck: int) -> str:
        vehicle, cars = self._consist.vehicles[index], self._consist.car_indexes
        number = sum(each <= index for each in cars)
        name = f"locomotive {index + 1 - number}" if vehicle.role else f"car {number}"
        joint = min(max(index - 1 + truck, 0), len(loading.coupler_n) - 1)
        klb = loading.coupler_n[joint] / N_PER_KLB
        kind, force = ("stringlining", "draft") if klb > 0 else ("jackknifing", "buff")
        mp = loading.mp_at(self._geometry.joint_ft)[joint]
        return (
            f"{self._derailed} by {kind} at MP {mp:.2f}: "
            f"{name} ({vehicle.tons:.0f} tons, {vehicle.length_ft:.0f} ft), "
            f"L/V {abs(loading.ratios[index, truck]):.2f} under {abs(klb):.0f} klb of {force} "
            f"on {loading.degrees[joint]:.1f} degrees of curve"
        )
