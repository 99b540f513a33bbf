"""The ground crew's work other than brake tests."""

from functools import partial
from math import ceil

from hil.crew.ground.inspection import look_at, report
from hil.crew.ground.site import Site, cars_named
from hil.crew.procedure import SECOND, Step
from hil.train import ground_work
from hil.train.control_valve import DIRECT_EXHAUST_PER_S
from hil.train.train import Defect

HAND_BRAKE_S, RETAINER_S, REPAIR_S = 10.0, 3.0, 60.0  # at each car; invented
HOT_BEARING_MPH = 4.0  # CSX 4105
FLAT_SPOT_MPH = ((2.5, 10.0), (2.25, 50.0))  # from this many inches (CSX 4154)
HAND_BRAKE_HOLDS = 0.3 * ground_work.HAND_BRAKE_RATIO  # of the loaded weight, with a margin


def apply_hand_brakes(site: Site) -> Step:
    """As many as will hold the train on its grade, and at least two."""
    train, consist = site.train, site.train.consist
    cars = [consist.vehicles[index] for index in consist.car_indexes] or consist.vehicles
    each_holds_tons = HAND_BRAKE_HOLDS * sum(car.loaded_tons for car in cars) / len(cars)
    grade = site.railroad.database.profile.mean_grade(train.rear_mp, train.head_mp) / 100
    count = min(len(cars), 2 + ceil(abs(grade) * consist.tons / each_holds_tons))
    site.say(f"Going back to tie down {count}.")
    tie = partial(ground_work.set_hand_brakes, train)
    return (
        site.walk(range(train.hand_brakes + 1, count + 1), tie, each_s=HAND_BRAKE_S)
        if consist.cars
        else (site.wait(HAND_BRAKE_S * count), partial(tie, count)),
        lambda: site.say(f"{train.hand_brakes} hand brakes are applied."),
    )


def release_hand_brakes(site: Site) -> Step:
    train, site.standing = site.train, False  # the last few come off as it begins to creep
    site.say("Knocking off the hand brakes.")
    knock_off = tuple(
        (site.wait(HAND_BRAKE_S), partial(ground_work.set_hand_brakes, train, count))
        for count in reversed(range(train.hand_brakes))
    )
    return knock_off, lambda: site.say("The hand brakes are off.")


def turn_retainers(position: ground_work.Retainer, site: Site) -> Step:
    site.say("Going back to turn the retainers.")
    turn = partial(ground_work.set_retainers, site.train, position)
    return (
        site.walk(range(1, site.train.consist.cars + 1), turn, each_s=RETAINER_S),
        lambda: site.say(f"The retainers are in {position.replace('_', ' ')}."),
    )


def inspect(site: Site) -> Step:
    """As far as the last car that a detector named, or else the whole train (CSX 4304)."""
    detectors, seen = site.detectors, list[str]()

    def look(car: int) -> None:
        look_at(site, car, False if site.released else None)
        if defect := site.train.defects.get(car):
            seen.append(_deal_with(site, car, defect))

    def report_back() -> None:
        detectors.named.clear()
        findings = "; ".join(filter(None, [*seen, report(site)]))
        site.log.add("inspected", "The train was inspected")
        site.say(f"Inspected: {findings or 'nothing found'}.")

    site.say("Walking the train.")
    last_car = max(detectors.named, default=site.train.consist.cars)
    return site.walk(range(1, last_car + 1), look), report_back


def _deal_with(site: Site, car: int, defect: Defect) -> str:
    if defect.kind == "dragging_equipment":
        del site.train.defects[car]
        return f"dragging equipment secured on car {car}"
    if defect.kind == "hot_bearing":
        ground_work.cut_out_brake(site.train, site.index(car))
        what, mph = "hot bearing, brake cut out", HOT_BEARING_MPH
    else:
        what = f"{defect.inches:g} inch flat spot"
        mph = next((mph for inches, mph in FLAT_SPOT_MPH if defect.inches >= inches), 0.0)
    if mph:
        site.tagged_mph[site.train.origins[site.index(car)]] = mph
    return f"{what} on car {car}" + f", {mph:g} mph at most" * bool(mph)


def repair(site: Site) -> Step:
    """A brake that sticks is cut out and tagged (CSX 4200, 4201); the rest is put right."""
    train, pipework, cut_out = site.train, site.train.pipework, list[int]()

    def mend(car: int) -> None:
        index, trouble = site.index(car), site.found.pop(car)
        pipework.closed_cocks.discard(index)
        pipework.parted_hoses.discard(index)
        pipework.leaks_cfm.pop(index, None)
        pipework.refit()
        if trouble == "hand_brake":
            ground_work.forget_hand_brake(train, index, False)
        elif trouble == "no_brake":
            ground_work.cut_in_brake(train, index)
        elif trouble == "sticking":
            train.air[index].exhaust_per_s = DIRECT_EXHAUST_PER_S
            ground_work.cut_out_brake(train, index)
            cut_out.append(car)

    def report_back() -> None:
        tagged = f" Cut out and tagged: {cars_named(cut_out)}." * bool(cut_out)
        site.say(f"Repairs are made.{tagged}")

    if not site.found:
        site.say("Nothing has been found to repair.")
        return None
    # Behind a closed cock or a parted hose no brake works, and none needs work.
    broken = [car for car, each in site.found.items() if each in ("closed_cock", "parted_hose")]
    for car in [car for car in site.found if broken and car > min(broken) and car not in broken]:
        del site.found[car]
    site.say(f"Going to work on {cars_named(site.found)}.")
    return site.walk(sorted(site.found), mend, each_s=REPAIR_S), report_back


def leave_train(site: Site) -> Step:
    site.log.add("unattended", "The crew left the train")
    site.say("We are off the train.")
    return SECOND
