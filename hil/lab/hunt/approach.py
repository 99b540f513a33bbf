"""Draws a train, and how it stands toward one place on a line. All of it is invented."""

from dataclasses import dataclass
from math import exp, log
from random import Random
from typing import TypeVar

from hil.files.consists.consist import Consist, Vehicle
from hil.files.consists.equipment import CarKind, kinds

FT_PER_MILE, FPS_PER_MPH, GRAVITY_FPS2 = 5280, 5280 / 3600, 32.2
TARGET_MP = 10.0  # where the test track has a signal each way, so that a rig can use that line

_FREIGHT_CARS = ("hopper", "gondola", "boxcar", "tank", "flat", "intermodal")
_LENGTHS = {(0, 0): 14, (2, 12): 30, (13, 45): 28, (46, 100): 20, (101, 140): 8}
_GRADES = {0.0: 25, -0.3: 10, -0.8: 12, -1.2: 10, -1.7: 7, -2.2: 5, 0.3: 10, 0.8: 10, 1.5: 8}
_SPEEDS_MPH = {(0, 0): 34, (0.05, 2): 10, (2, 10): 16, (10, 28): 26, (28, 55): 14}
_DOWNHILL_MPH = ((-1.7, 25.0), (-1.1, 40.0))  # as in the Monte Carlo matrices

Choice = TypeVar("Choice")


def pick(random: Random, weights: dict[Choice, int]) -> Choice:
    return random.choices(list(weights), list(weights.values()))[0]


def log_uniform(random: Random, low: float, high: float) -> float:
    """As likely to be near the low end's scale as the high end's, so it draws hard at an edge."""
    return exp(random.uniform(log(low), log(high)))


@dataclass
class Approach:
    consist: Consist
    sign: int  # of the mileposts' change, toward the target
    rear_first: bool
    grade_percent: float  # uphill toward the target is positive
    mph: float
    gap_ft: float = 0.0

    @property
    def facing(self) -> int:
        return -self.sign if self.rear_first else self.sign

    @property
    def head_mp(self) -> float:
        return self.mp(self.gap_ft + self.rear_first * self.consist.length_ft)

    @property
    def reverser(self) -> str:
        return "reverse" if self.rear_first else "forward"

    def mp(self, short_ft: float) -> float:
        """So far short of the target."""
        return round(TARGET_MP - self.sign * short_ft / FT_PER_MILE, 6)

    def within(self, short_ft: float) -> str:
        """The condition that the leading end has come so near."""
        end = "rear_mp" if self.rear_first else "head_mp"
        return f"{end} {'>' if self.sign > 0 else '<'} {self.mp(short_ft)}"

    def rough_stop_ft(self, down_to_mph: float = 0.0) -> float:
        """Only to place the train where something will soon happen."""
        consist, speed_fps = self.consist, self.mph * FPS_PER_MPH
        lightness = min(1.8, sum(each.loaded_tons for each in consist.vehicles) / consist.tons)
        braking_fps2 = 2.0 if consist.passenger or not consist.cars else 0.9 * lightness
        rolling_fps2 = -GRAVITY_FPS2 * self.grade_percent / 100
        lag_s = 6 + consist.length_ft / 450
        top_fps = max(speed_fps + rolling_fps2 * lag_s, 0.5 * speed_fps)
        slowing_fps2 = top_fps**2 - (down_to_mph * FPS_PER_MPH) ** 2
        braked_ft = max(0.0, slowing_fps2) / (2 * max(braking_fps2 - rolling_fps2, 0.25))
        return (speed_fps + top_fps) / 2 * lag_s + braked_ft


def draw_approach(random: Random, level: bool) -> Approach:
    grade_percent = 0.0 if level else round(pick(random, _GRADES) * random.uniform(0.8, 1), 2)
    rear_first = random.random() < 0.2
    mph = random.uniform(*pick(random, _SPEEDS_MPH))
    caps = [most for percent, most in _DOWNHILL_MPH if grade_percent <= 0.8 * percent]
    mph = round(min([mph, *caps, *[15.0] * rear_first]), 2)
    return Approach(_consist(random), random.choice((1, -1)), rear_first, grade_percent, mph)


def draw_cars(random: Random, count: int) -> list[Vehicle]:
    cars: list[Vehicle] = []
    while len(cars) < count:
        spec = kinds()[kind := random.choice(_FREIGHT_CARS)]
        assert isinstance(spec, CarKind)
        tons = pick(random, {spec.loaded_tons: 5, spec.empty_tons: 3, 0.7 * spec.loaded_tons: 2})
        block = min(count - len(cars), random.choice((5, 20, count)))
        cars += [Vehicle(kind, round(tons), random.choice((53, 60)), 4)] * block
    return cars


def _consist(random: Random) -> Consist:
    count = random.randint(*pick(random, _LENGTHS))
    if 2 <= count <= 12 and random.random() < 0.3:
        units = [Vehicle("p42", 134, 69, 4, role) for role in ("lead", "trail")]
        return Consist((*units, *[Vehicle("coach", 62, 85, 4)] * count))
    cars = draw_cars(random, count)
    kind, tons, length_ft = random.choice((("ac4400", 210, 73), ("sd40", 190, 69)))
    if count > 45 and random.random() < 0.6:
        for share in random.choice(((1.0,), (0.6,), (1.0, 0.5))):
            cars.insert(round(share * count), Vehicle(kind, tons, length_ft, 6, "remote"))
    trailing = [Vehicle(kind, tons, length_ft, 6, "trail")] * (count > 45 or random.randint(0, 1))
    return Consist((Vehicle(kind, tons, length_ft, 6, "lead"), *trailing, *cars))
