"""The ground's part in switching. Each act is done at once, or an event says why it was not."""

from collections.abc import Callable
from itertools import pairwise
from typing import Literal

import numpy as np

from hil.files.scenario.actions import GroundWork
from hil.switching import acts
from hil.switching.yard import Yard
from hil.train import ground_work
from hil.train.pipe import OPEN_HOSE_PER_S
from hil.train.pipework import Cock
from hil.train.train import Train
from onboard.events import Log
from onboard.navigator import STOPPED_MPH
from onboard.units import N_PER_KLB, PA_PER_PSI

PIN_BINDS_N = 1 * N_PER_KLB  # ours
BOTTLED_PSI = 20.0  # ours


class NotDone(Exception):
    """With the reason."""


def work_on(yard: Yard, work: GroundWork, log: Log, joint: int | None = None) -> bool:
    """In the order in which a crew would; what follows a refusal is not done either.

    Returns whether all was done. Every act goes through here, so that the examiner hears of it.
    `joint` places the work behind that vehicle, since no car number tells locomotives apart.
    """
    names = set(yard.cuts) - {work.cut}
    try:
        _work_on(yard, work, log, joint)
    except NotDone as reason:
        log.add("not_done", f"Not done: {reason}")
        return False
    finally:
        for name in sorted(set(yard.cuts) - names):
            tell_of_cut(yard, name, log)
    return True


def tell_of_cut(yard: Yard, name: str, log: Log) -> None:
    """How it is secured. Call it after any change to that which `work_on` did not make."""
    train = yard.cuts[name].train
    cars, on = train.consist.cars, int((train.bodies["hand_brake_n"] > 0).sum())
    left = acts.Left(name, cars, len(train.air) - cars, on, _bottled(train))
    log.add(acts.CUT_LEFT, acts.left_words(left))


def _work_on(yard: Yard, work: GroundWork, log: Log, joint: int | None) -> None:
    if work.cut is not None and work.cut not in yard.cuts:
        raise NotDone(f"cut {work.cut} is not standing apart")
    train = yard.cuts[work.cut].train if work.cut else yard.train

    def tell(kind: str, words: str) -> None:
        log.add(kind, words + (f"{acts.OF_A_CUT}{work.cut}" if work.cut else ""))

    yard.wake(train)
    _brakes(train, work)
    _air(train, work, tell, joint)
    if work.replace_knuckle:
        tell(acts.KNUCKLE_REPLACED, replace_knuckle(yard, train, work.leave_as))
    if (car := work.uncouple_behind) is not None:
        tell(acts.UNCOUPLED, uncouple(yard, train, car, work.leave_as, joint))
    if work.move_eot:
        hang_device(yard)
        tell(acts.DEVICE_MOVED, "Hung the end-of-train device on the rear")


def _brakes(train: Train, work: GroundWork) -> None:
    if work.hand_brakes is not None:
        ground_work.set_hand_brakes(train, work.hand_brakes)
    if work.retainers:
        ground_work.set_retainers(train, work.retainers, work.retainer_cars)
    if work.cut_out_car:
        ground_work.cut_out_brake(train, _car(train, work.cut_out_car))
    if work.cut_in_car:
        ground_work.cut_in_brake(train, _car(train, work.cut_in_car))


def _air(train: Train, work: GroundWork, tell: Callable[[str, str], None], at: int | None) -> None:
    def turn(car: int | None, end: Literal["ahead", "behind"], to: Cock) -> None:
        if car is not None:
            index = _ahead(train, car) if end == "ahead" else _behind(train, car)
            if at is not None:
                index = at + (end == "ahead")
            elif to != "closed" and end == "ahead":
                closed = {each - 1 for each in train.pipework.closed_ahead}
                index = _wanting_work(train, index - 1, closed) + 1
            elif to != "closed":
                index = _wanting_work(train, index, train.pipework.closed_cocks)
            train.pipework.turn_cock(index, end, to)
            did = {"closed": "Closed", "open": "Opened", "opening": "Eased open"}[to]
            place = "ahead of" if end == "ahead" else "behind"
            tell(acts.ANGLE_COCK, f"{did} the angle cock {place} {_named(car)}")

    turn(work.close_cock_behind, "behind", "closed")
    turn(work.close_cock_ahead, "ahead", "closed")
    shut = _shut_joints(train)
    if work.couple_hose_behind is not None:
        couple_hose(train, work.couple_hose_behind, at)
        tell(acts.HOSES, f"Coupled the hoses behind {_named(work.couple_hose_behind)}")
    how: Cock = "opening" if work.slowly else "open"
    turn(work.open_cock_ahead, "ahead", how)
    turn(work.open_cock_behind, "behind", how)
    for joint in sorted(shut - _shut_joints(train)):
        cars = sum(index <= joint for index in train.consist.car_indexes)
        tell(acts.AIR_CUT_IN, f"Cut the air in behind {_named(cars)}")
    if work.bleed:
        for index in train.consist.car_indexes:
            ground_work.bleed(train, index)
        tell(acts.BLED, acts.BLED_WHOLE)
    if work.bleed_car:
        ground_work.bleed(train, _car(train, work.bleed_car))
        tell(acts.BLED, f"Bled car {work.bleed_car}")


def _shut_joints(train: Train) -> set[int]:
    pipework = train.pipework
    cocks = pipework.closed_cocks | {index - 1 for index in pipework.closed_ahead}
    return (cocks | pipework.parted_hoses | pipework.separated) - {-1, len(train.air) - 1}


def _bottled(train: Train) -> bool:
    """Some length of its brake pipe is charged, and has no way out."""
    ends = [0, *(joint + 1 for joint in sorted(_shut_joints(train))), len(train.air)]
    lengths = (np.asarray(train.air)[first:last] for first, last in pairwise(ends))
    return any(
        each["pipe_pa"].max() > BOTTLED_PSI * PA_PER_PSI
        and each["leak_per_s"].max() < OPEN_HOSE_PER_S
        for each in lengths
    )


def uncouple(
    yard: Yard, train: Train, car: int, name: str | None = None, at: int | None = None
) -> str:
    joint = _joint(train, car) if at is None else at
    if train.bodies[joint].parted:
        raise NotDone(f"the knuckle behind {_named(car)} is broken")
    if (pull_n := train.bodies[joint].coupler_n) > PIN_BINDS_N:
        pull = f"{pull_n / N_PER_KLB:.0f} klb"
        raise NotDone(f"the pin behind {_named(car)} will not lift under {pull}; bunch the slack")
    return f"Uncoupled behind {_named(car)}, leaving cut {yard.part(train, joint, name).name}"


def replace_knuckle(yard: Yard, train: Train, name: str | None = None) -> str:
    """The part beyond it becomes a cut, which can be coupled to."""
    if not train.pipework.separated:
        raise NotDone("no knuckle is broken")
    if max(abs(train.gauges.speed_mph), abs(train.gauges.rear_mph)) > STOPPED_MPH:
        raise NotDone("both parts must stand before a knuckle is changed")
    cut = yard.part(train, max(train.pipework.separated), name)
    return f"Replaced the knuckle; the cars beyond it are cut {cut.name}"


def couple_hose(train: Train, car: int, at: int | None = None) -> None:
    parted = train.pipework.parted_hoses
    joint = _wanting_work(train, _joint(train, car), parted) if at is None else at
    if joint in train.pipework.separated:
        raise NotDone(f"the train is parted behind {_named(car)}")
    train.pipework.parted_hoses.discard(joint)
    train.pipework.refit()


def hang_device(yard: Yard) -> None:
    for train in yard.trains:
        if train.pipework.has_device:
            yard.wake(train)
            train.pipework.take_device_off()
            train.drive.rear_vent = False
    yard.train.pipework.has_device = True
    yard.train.pipework.turn_cock(len(yard.train.air) - 1, "behind", "open")


def _named(car: int) -> str:
    return f"car {car}" if car else "the locomotives"


def _car(train: Train, car: int) -> int:
    if car > train.consist.cars:
        raise NotDone(f"there is no car {car}, of {train.consist.cars}")
    return train.consist.car_indexes[car - 1]


def _ahead(train: Train, car: int) -> int:
    """The vehicle at whose front end the work is. Car 0 is the cab's locomotives."""
    if not car and not len(train.units):
        raise NotDone("the cut has no working locomotive")
    return _car(train, car) if car else train.cab_index


def _behind(train: Train, car: int) -> int:
    index, vehicles = _ahead(train, car), train.consist.vehicles
    while not car and index + 1 < len(vehicles) and vehicles[index + 1].role:
        index += 1
    return index


def _joint(train: Train, car: int) -> int:
    if (index := _behind(train, car)) == len(train.air) - 1:
        raise NotDone(f"nothing is coupled behind {_named(car)}")
    return index


def _wanting_work(train: Train, joint: int, undone: set[int]) -> int:
    """This joint, or else one with only locomotives between, which no car's number names."""
    vehicles = train.consist.vehicles

    def beside(other: int) -> bool:
        low, high = sorted((joint, other))
        return all(each.role for each in vehicles[low + 1 : high + 1])

    inner = (each for each in undone if 0 <= each < len(vehicles) - 1 and beside(each))
    return joint if joint in undone else min(inner, default=joint)
