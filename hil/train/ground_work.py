"""What a crew member does to the train from the ground."""

from typing import Literal

import numpy as np

from hil.train.assembly import car_valve
from hil.train.control_valve import AUX_M3, DIRECT_EXHAUST_PER_S, EMERGENCY_M3, SLOW_EXHAUST_PER_S
from hil.train.layout import NO_VALVE, RELEASED
from hil.train.train import Train
from onboard.units import GRAVITY_MPS2, KG_PER_TON, PA_PER_PSI

Retainer = Literal["exhaust", "high_pressure", "slow_direct"]

RETAINED_PSI = 20.0
HAND_BRAKE_RATIO = 0.10  # of the loaded weight


def set_hand_brakes(train: Train, count: int) -> None:
    """Apply them on the first `count` cars (on a light engine, its units); release the rest."""
    consist = train.consist
    indexes = consist.car_indexes or range(len(consist.vehicles))
    for place, index in enumerate(indexes):
        _wind(train, index, place < count or index in train.forgotten_hand_brakes)
    train.hand_brakes = min(count, len(indexes))


def turn_hand_brake(train: Train, index: int, on: bool) -> None:
    loaded_n = train.consist.vehicles[index].loaded_tons * KG_PER_TON * GRAVITY_MPS2
    train.bodies[index].hand_brake_n = HAND_BRAKE_RATIO * loaded_n * on
    applied = {at for at, each in enumerate(train.bodies) if each.hand_brake_n}
    train.hand_brakes = len(applied - train.forgotten_hand_brakes)


def forget_hand_brake(train: Train, index: int, on: bool) -> None:
    """One that is on without the crew's knowing."""
    (train.forgotten_hand_brakes.add if on else train.forgotten_hand_brakes.discard)(index)
    behind = {each for each in train.forgotten_hand_brakes if each > index}
    others = {*np.flatnonzero(train.bodies["hand_brake_n"])} - behind - {index}
    _wind(train, index, on or len(others) < train.hand_brakes)  # or it is one that the crew set


def _wind(train: Train, index: int, on: bool) -> None:
    loaded_n = train.consist.vehicles[index].loaded_tons * KG_PER_TON * GRAVITY_MPS2
    train.bodies[index].hand_brake_n = HAND_BRAKE_RATIO * loaded_n * on


def set_retainers(train: Train, position: Retainer, count: int | None = None) -> None:
    for index in train.consist.car_indexes[:count]:
        car = train.air[index]
        car.retained_pa = RETAINED_PSI * PA_PER_PSI if position == "high_pressure" else 0.0
        car.exhaust_per_s = DIRECT_EXHAUST_PER_S if position == "exhaust" else SLOW_EXHAUST_PER_S
    train.retainers = int((train.air["retained_pa"] > 0).sum())


def cut_out_brake(train: Train, index: int, tagged: bool = True) -> None:
    """Close the branch pipe cock and bleed the car (CSX 4200)."""
    car = train.air[index]
    car.valve, car.mode = NO_VALVE, RELEASED
    car.aux_pa = car.emergency_pa = car.cylinder_air = car.cylinder_pa = 0.0
    if tagged:
        train.tagged_out.add(index)


def bleed(train: Train, index: int) -> None:
    """Hold the release rod until the cylinder and both reservoirs are empty."""
    car = train.air[index]
    car.exhausted_air += car.aux_pa * AUX_M3 + car.emergency_pa * EMERGENCY_M3 + car.cylinder_air
    car.aux_pa = car.emergency_pa = car.cylinder_air = car.cylinder_pa = car.reference_pa = 0.0
    car.mode = RELEASED


def cut_in_brake(train: Train, index: int) -> None:
    train.air[index].valve = car_valve(train.consist)
    train.tagged_out.discard(index)
