"""Each truck's lateral over vertical force (L/V), from its couplers' forces and the curve."""

from typing import NamedTuple

import numpy as np

from hil.files.consists.consist import Consist
from onboard.arrays import Floats

RADIANS_PER_DEGREE_FT = np.radians(1) / 100  # a degree of curve turns one degree in 100 ft
LONG_CAR_FT = 80.0  # CSX 4466
# Ours, from usual North American cars. Each is measured from the coupler's pulling face.
COUPLER_FT, LONG_COUPLER_FT = 2.4, 5.0  # to its pin
CAR_FT, OVERHANG_FT = (55.0, 90.0), (6.5, 14.0)  # to the truck's centre, for a car so long
LONGEST_BODY_FT = 100.0  # a longer vehicle is articulated
KLB_PER_TON = 2.0


class Geometry(NamedTuple):
    """A train's shape. Joint `i` is behind vehicle `i`."""

    # By joint.
    joint_ft: Floats  # from the head end
    half_ahead_ft: Floats  # to the middle of the body ahead
    half_behind_ft: Floats
    angle_ahead: Floats  # radians between the couplers and the body ahead, for a degree of curve
    angle_behind: Floats
    # By vehicle.
    lever: Floats  # how far a pin lies beyond its truck, as a share of the truck centres
    truck_klb: Floats

    @classmethod
    def of(cls, consist: Consist) -> "Geometry":
        """α = κ·(p + d/2) + (e − e′)/d, where e = κ·(p² − b²)/2 is how far a pin swings out."""
        length_ft, tons, axles = np.array(
            [(each.length_ft, each.tons, each.axles) for each in consist.vehicles], float
        ).T
        bodies = np.ceil(length_ft / LONGEST_BODY_FT)
        bodies = np.where(bodies > 1, np.maximum(bodies, axles // 2 - 1), 1)
        half_ft = length_ft / bodies / 2
        coupler_ft = np.where(2 * half_ft >= LONG_CAR_FT, LONG_COUPLER_FT, COUPLER_FT)
        truck_ft = np.maximum(half_ft - np.interp(2 * half_ft, CAR_FT, OVERHANG_FT), half_ft / 2)
        pin_ft = np.maximum(half_ft - coupler_ft, truck_ft)
        swing = (pin_ft**2 - truck_ft**2) / 2
        bar_ft = coupler_ft[:-1] + coupler_ft[1:]
        skew_ft = (swing[:-1] - swing[1:]) / bar_ft
        return cls(
            joint_ft=np.cumsum(length_ft)[:-1],
            half_ahead_ft=half_ft[:-1],
            half_behind_ft=half_ft[1:],
            angle_ahead=RADIANS_PER_DEGREE_FT * (pin_ft[:-1] + bar_ft / 2 + skew_ft),
            angle_behind=RADIANS_PER_DEGREE_FT * (pin_ft[1:] + bar_ft / 2 - skew_ft),
            lever=(pin_ft - truck_ft) / (2 * truck_ft),
            truck_klb=KLB_PER_TON * tons / bodies / 2,
        )

    def ratios(self, coupler_klb: Floats, degrees: Floats) -> Floats:
        """By vehicle, the front truck's and the rear's. Draft pulls inward, which is positive.

        L = H + lever·(H − H′), where H = F·sin α at the truck's own end and H′ at the other.
        """
        pins_klb = np.zeros((len(self.lever), 2))
        pins_klb[1:, 0] = coupler_klb * np.sin(self.angle_behind * degrees)
        pins_klb[:-1, 1] = coupler_klb * np.sin(self.angle_ahead * degrees)
        lateral_klb = pins_klb + self.lever[:, None] * (pins_klb - pins_klb[:, ::-1])
        return lateral_klb / self.truck_klb[:, None]

    def most_per_klb_degree(self) -> float:
        """No ratio is above this, times the greatest force, times the sharpest curve."""
        pins = np.zeros((len(self.lever), 2))
        pins[1:, 0], pins[:-1, 1] = abs(self.angle_behind), abs(self.angle_ahead)
        trucks = pins + self.lever[:, None] * (pins + pins[:, ::-1])
        return float((trucks / self.truck_klb[:, None]).max())
