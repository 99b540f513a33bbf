"""Makes a train of vehicles from others. Each keeps its place, its speed and all its state."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hil.files.consists.switched import coupled, hauled_dead
from hil.train.layout import RELEASED
from hil.train.train import Train
from onboard.units import M_PER_MILE

_OF_THE_JOINT = (
    "coupler_n", "sustained_n", "knuckle_n", "stiffness_n_per_m", "damping_ns_per_m", "parted",
)  # fmt: skip
_OF_THE_PLACE = "behind_m", "segment", "wind_ns2_per_m2"
_OF_THE_GROUP = "at", "role", "main_m3", "compressor_flow"
_OF_THE_WHOLE = "front_car", "rear_car", "graduated_release"


class Member(NamedTuple):
    train: Train
    at: int


def members(train: Train, facing: int) -> list[Member]:
    """In order from the front of a train that faces this way."""
    return [Member(train, at) for at in range(len(train.air))[:: facing * train.facing]]


def remade(like: Train, string: Sequence[Member]) -> Train:
    """It faces as `like` does, under the same orders. Hoses at a new joint are apart."""
    vehicles = [train.consist.vehicles[at] for train, at in string]
    if len(like.units) and (cab := Member(like, like.cab_index)) in string:
        ahead = string.index(cab)  # no cable runs forward of the cab
        vehicles[:ahead] = map(hauled_dead, vehicles[:ahead])
    standing = replace(like.conditions, speed_mph=0.0, charged=False)
    new = Train(coupled(vehicles), standing, like.profile, like.origin_mp, like.facing)
    new.conditions, new.drive = like.conditions, copy(like.drive)
    _carry_bodies(new, string)
    _carry_air(new, string)
    _carry_power(new, string)
    _carry_marks(new, string)
    whole = np.asarray(new.wholes)
    fresh, whole[:] = whole.copy(), np.asarray(like.wholes)
    for column in _OF_THE_WHOLE:
        whole[column] = fresh[column]
    whole["broken_knuckles"] = new.bodies["parted"].sum()
    new.advance(0)
    return new


def _old_joints(string: Sequence[Member]) -> dict[int, Member]:
    """Those that were there before, each with its old number."""
    return {
        joint: Member(one.train, min(one.at, other.at))
        for joint, (one, other) in enumerate(pairwise(string))
        if one.train is other.train
    }


def _carry_bodies(new: Train, string: Sequence[Member]) -> None:
    bodies = np.asarray(new.bodies)
    fresh = bodies.copy()
    for index, (train, at) in enumerate(string):
        bodies[index] = old = np.asarray(train.bodies)[at]
        way = train.facing * new.facing
        origin_m = new.facing * (train.origin_mp - new.origin_mp) * M_PER_MILE
        middle_m = origin_m + way * (old["travel_m"] - old["behind_m"])
        bodies["travel_m"][index] = middle_m + fresh["behind_m"][index]
        bodies["speed_mps"][index] *= way
        bodies["effort_n"][index] *= new.consist.vehicles[index].working
    for column in *_OF_THE_JOINT, *_OF_THE_PLACE:
        bodies[column] = fresh[column]
    bodies["coupler_n"] = bodies["sustained_n"] = 0.0
    for joint, (train, at) in _old_joints(string).items():
        for column in _OF_THE_JOINT:
            bodies[column][joint] = train.bodies[column][at]


def _carry_air(new: Train, string: Sequence[Member]) -> None:
    air, pipework = np.asarray(new.air), new.pipework
    valves = air["valve"].copy()
    pipework.closed_ahead.clear()
    for index, (train, at) in enumerate(string):
        air[index], old = np.asarray(train.air)[at], train.pipework
        if train.consist.vehicles[at].working != new.consist.vehicles[index].working:
            car = new.air[index]
            car.valve, car.mode, car.cylinder_pa = valves[index], RELEASED, 0.0
        cocks = (old.closed_ahead, old.closed_cocks)[:: train.facing * new.facing]
        for were, are in zip(cocks, (pipework.closed_ahead, pipework.closed_cocks), strict=True):
            are.update({index} if at in were else ())
        if at in old.leaks_cfm:
            pipework.leaks_cfm[index] = old.leaks_cfm[at]
    air["flow"], joints = 0.0, _old_joints(string)
    pipework.parted_hoses = set(range(len(string) - 1)) - set(joints)
    for joint, (train, at) in joints.items():
        air["flow"][joint] = train.air["flow"][at] * train.facing * new.facing
        if at in train.pipework.parted_hoses:
            pipework.parted_hoses.add(joint)
        if at in train.pipework.opening_s:
            pipework.opening_s[joint] = train.pipework.opening_s[at]
    last, at = string[-1]
    pipework.has_device = (
        last.pipework.has_device and last.facing == new.facing and at == len(last.air) - 1
    )
    pipework.refit()


def _carry_power(new: Train, string: Sequence[Member]) -> None:
    units, groups = np.asarray(new.units), np.asarray(new.groups)
    fresh_units, fresh_groups = units.copy(), groups.copy()
    mains_pa = np.zeros(len(units))
    for number, fresh in enumerate(fresh_units):
        train, at = string[fresh["at"]]
        units[number] = old = np.asarray(train.units)[train.units["at"] == at][0]
        mains_pa[number] = train.groups["main_pa"][old["group"]]
        if fresh["place"] == 0:
            groups[fresh["group"]] = np.asarray(train.groups)[old["group"]]
    for column in "at", "group", "place":
        units[column] = fresh_units[column]
    for column in _OF_THE_GROUP:
        groups[column] = fresh_groups[column]
    for number in range(len(groups)):
        groups["main_pa"][number] = mains_pa[units["group"] == number].mean()
    sound = units["at"][~units["dynamic_failed"]]
    new.dynamic_axles = sum(new.consist.vehicles[at].dynamic_axles for at in sound)


def _carry_marks(new: Train, string: Sequence[Member]) -> None:
    new.origins = [train.origins[at] for train, at in string]
    new.tagged_out = {n for n, (train, at) in enumerate(string) if at in train.tagged_out}
    new.forgotten_hand_brakes = {
        n for n, (train, at) in enumerate(string) if at in train.forgotten_hand_brakes
    }
    for car, index in enumerate(new.consist.car_indexes, 1):
        train, at = string[index]
        if train.defects and (found := train.defects.get(train.consist.car_indexes.index(at) + 1)):
            new.defects[car] = found
    on = set(np.flatnonzero(new.bodies["hand_brake_n"]).tolist())
    new.hand_brakes = len(on - new.forgotten_hand_brakes)
    new.retainers = int((new.air["retained_pa"] > 0).sum())
