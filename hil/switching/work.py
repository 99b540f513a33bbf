"""The ground's part in switching. Each act is done at once, or an event says why it was not."""

from hil.files.scenario.actions import GroundWork
from hil.switching.yard import Yard
from hil.train import ground_work
from hil.train.pipework import Cock
from hil.train.train import Train
from onboard.events import Log
from onboard.navigator import STOPPED_MPH
from onboard.units import N_PER_KLB

PIN_BINDS_N = 1 * N_PER_KLB  # ours


class NotDone(Exception):
    """With the reason."""


def work_on(yard: Yard, work: GroundWork, log: Log) -> None:
    """In the order in which a crew would; what follows a refusal is not done either."""
    try:
        if work.cut is not None and work.cut not in yard.cuts:
            raise NotDone(f"cut {work.cut} is not standing apart")
        train = yard.cuts[work.cut].train if work.cut else yard.train
        yard.wake(train)
        _brakes(train, work)
        _air(train, work)
        if work.replace_knuckle:
            log.add("ground", replace_knuckle(yard, train, work.leave_as))
        if work.uncouple_behind is not None:
            log.add("uncoupled", uncouple(yard, train, work.uncouple_behind, work.leave_as))
        if work.move_eot:
            hang_device(yard)
    except NotDone as reason:
        log.add("not_done", f"Not done: {reason}")


def _brakes(train: Train, work: GroundWork) -> None:
    if work.hand_brakes is not None:
        ground_work.set_hand_brakes(train, work.hand_brakes)
    if work.retainers:
        ground_work.set_retainers(train, work.retainers, work.retainer_cars)
    if work.cut_out_car:
        ground_work.cut_out_brake(train, _car(train, work.cut_out_car))
    if work.cut_in_car:
        ground_work.cut_in_brake(train, _car(train, work.cut_in_car))


def _air(train: Train, work: GroundWork) -> None:
    pipework = train.pipework
    if work.close_cock_behind is not None:
        pipework.turn_cock(_behind(train, work.close_cock_behind), "behind", "closed")
    if work.close_cock_ahead is not None:
        pipework.turn_cock(_ahead(train, work.close_cock_ahead), "ahead", "closed")
    if work.couple_hose_behind is not None:
        couple_hose(train, work.couple_hose_behind)
    how: Cock = "opening" if work.slowly else "open"
    if work.open_cock_ahead is not None:
        pipework.turn_cock(_ahead(train, work.open_cock_ahead), "ahead", how)
    if work.open_cock_behind is not None:
        pipework.turn_cock(_behind(train, work.open_cock_behind), "behind", how)
    if work.bleed:
        for index in train.consist.car_indexes:
            ground_work.bleed(train, index)
    if work.bleed_car:
        ground_work.bleed(train, _car(train, work.bleed_car))


def uncouple(yard: Yard, train: Train, car: int, name: str | None = None) -> str:
    joint = _joint(train, car)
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


def couple_hose(train: Train, car: int) -> None:
    joint = _joint(train, car)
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
