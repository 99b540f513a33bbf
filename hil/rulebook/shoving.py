"""The units and the effort that CP 8.1 and 8.2 allow in a shove."""

from math import inf

from hil.files.consists.consist import Consist, Vehicle
from hil.files.consists.equipment import LocomotiveKind

APART_CARS = 35  # CP 8.2
# On the lead unit, with 1, 2 or 3 units working: in curves and turnouts, and on straight track.
_AC_KLB = (150, inf), (75, 110), (50, 75)
_DC_AMPS = (900, 900), (450, 600), (300, 450)
_AXLE_KLB_PER_AMP = 0.013  # ours: a six-axle unit's continuous 82 klb at 1,050 A, in proportion


def groups_of_units(consist: Consist) -> list[list[Vehicle]]:
    """The working ones, the cab's first. Those under 35 cars apart count as one group."""
    groups: list[list[Vehicle]] = []
    cars = APART_CARS
    for each in consist.vehicles:
        if each.working:
            if cars >= APART_CARS:
                groups.append([])
            groups[-1].append(each)
            cars = 0
        cars += each.role is None
    return groups


def most_shoving_klb(lead: Vehicle, units: int, curved: bool) -> float:
    """Of the lead unit. More than three units share what three are allowed."""
    row, share = min(units, 3) - 1, min(1, 3 / units)
    if isinstance(lead.spec, LocomotiveKind) and lead.spec.ac:
        return share * _AC_KLB[row][not curved]
    return share * _DC_AMPS[row][not curved] * _AXLE_KLB_PER_AMP * lead.axles
