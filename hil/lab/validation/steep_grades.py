"""Runs each entry of CSX 5559's tables down its grade."""

from collections.abc import Iterator
from math import ceil
from random import Random

from hil.files.consists.consist import Consist, Vehicle, unit_train
from hil.files.consists.equipment import KLB_PER_DYNAMIC_AXLE
from hil.lab import direct
from hil.lab.validation.check import Check
from hil.rulebook.steep_grades import Descent, descents
from hil.train.conditions import Conditions
from hil.train.train import Train
from onboard.track.profile import Profile
from onboard.units import MPS_PER_MPH, N_PER_KLB

LIMIT_PSI = 18.0
MILES = 5.0
AXLES_PER_UNIT = 9
_HOLD_S = 10.0
_MORE_PSI = 0.5
_SETTLES_S = 60.0


def balancing_psi(descent: Descent) -> float:
    """The least reduction under which the train gains no speed, with its wheels heating.

    The speed is put back every few seconds, so that finding the balance is not also a chase.
    """
    consist = _consist(descent)
    conditions = Conditions(speed_mph=descent.mph)
    train = Train(consist, conditions, Profile.constant(-descent.percent))
    rating_n = descent.axles * KLB_PER_DYNAMIC_AXLE * N_PER_KLB
    train.units["dynamic_n"] = rating_n / len(train.units)
    train.drive.reverser, train.drive.dynamic = 1, 8.0
    train.settle()
    weights, speed_mps = train.bodies["mass_kg"], descent.mph * MPS_PER_MPH
    psi = 0.0
    for hold in range(ceil((_SETTLES_S + MILES * 3600 / descent.mph) / _HOLD_S)):
        train.run(_HOLD_S)
        gained_mps = weights @ train.bodies["speed_mps"] / weights.sum() - speed_mps
        train.bodies["speed_mps"] -= gained_mps
        if gained_mps > 0 and hold % 3 == 0 and (psi == 0 or hold * _HOLD_S >= _SETTLES_S):
            # A pound is worth about 0.12 m/s in this time; ask for less, so as not to overshoot.
            psi = psi + max(_MORE_PSI, round(8 * gained_mps) / 2) if psi else 6.0
            direct.reduce(train, psi)
    return psi


def _consist(descent: Descent) -> Consist:
    locomotives = ceil(descent.axles / AXLES_PER_UNIT)
    if descent.unit:
        cars = ceil(descent.tons / 143)
        return unit_train(cars, descent.tons / cars, locomotives=locomotives)
    random, mixed = Random(descent.tons), list(unit_train(0, locomotives=locomotives).vehicles)
    left_tons = float(descent.tons)
    while left_tons > 0:
        mixed.append(Vehicle("boxcar", random.uniform(35, 143), 60, 4))
        left_tons -= mixed[-1].tons
    return Consist(tuple(mixed))


def steep_grades() -> Iterator[Check]:
    """One row for each table and kind of train, and one for any entry that does not balance."""
    every = descents()
    for percent, unit in dict.fromkeys(each[:2] for each in every):
        needed = {each: balancing_psi(each) for each in every if each[:2] == (percent, unit)}
        train = "unit" if unit else "manifest"
        yield Check(
            f"Balancing {percent}%, {len(needed)} {train} trains", "under 18 psi",
            f"{max(needed.values()):g} psi at most", "CSX 5559", max(needed.values()) < LIMIT_PSI,
        )  # fmt: skip
        for each, psi in needed.items():
            if psi >= LIMIT_PSI:
                what = f"  {each.tons:,} tons, {each.mph} mph, {each.axles} axles"
                yield Check(what, "under 18 psi", f"{psi:g} psi", "CSX 5559", False)
