"""Draws the switching that comes before an approach: the cars, the work and the paperwork."""

from collections.abc import Callable
from dataclasses import replace
from random import Random

from hil.files.consists.consist import Consist
from hil.lab.hunt.approach import FT_PER_MILE, Approach, draw_cars, log_uniform, pick
from hil.lab.hunt.case import Act, Cut, Keys, Switching
from hil.lab.hunt.engineers import STANDING, locates

PAPERWORK_S = 10.0  # before the departure
_WORK_S = 4.0
_GAP_FT, _SLACK_FT = 1.0, 0.1
_HOLDS_KLB, _LB_PER_TON_PERCENT = 25.0, 20.0  # of one unit, by its independent brake
_HELD = {"throttle": 0, "independent": 1}

# Given an approach with the train that arrives, it leaves there the train that departs.
Work = Callable[[Random, Approach, bool], Switching]


def sets_out(random: Random, approach: Approach, by_the_book: bool) -> Switching:
    approach.rear_first = False
    arrives, car = _keep_the_front(random, approach)
    cocks = {"close_cock_behind": car} | (
        {"close_cock_ahead": car + 1} if _one_in(random, 3) else {}
    )
    work: Act = [
        {"at_s": _WORK_S, "ground": cocks | {"uncouple_behind": car, "leave_as": "L"}},
        {"after_s": 0, "ground": {"cut": "L", "hand_brakes": arrives.cars}},
    ]
    forgets = not by_the_book and _one_in(random, 4)
    work += [{"after_s": 1, "ground": {"move_eot": True}}] * (not forgets)
    level = approach.grade_percent > 0 or not _is_held(arrives, approach)  # or the pin would bind
    departs_s = round(log_uniform(random, 20, 90))
    return Switching(arrives, work, departs_s, on_the_level=level, left_undone=forgets)


def parts_under_way(random: Random, approach: Approach, by_the_book: bool) -> Switching:
    """The rear part goes into emergency. So does the front, unless its cock was closed."""
    approach.rear_first = False
    arrives, car = _keep_the_front(random, approach)
    cock = {} if _one_in(random, 3) else {"close_cock_behind": car}
    bound = f"cars == {arrives.cars}"
    work: Act = [
        {"at_s": 0, "set": {"independent": 0.6}},
        {"at_s": _WORK_S, "ground": cock | {"uncouple_behind": car}, "set": {"independent": 0}},
        {"after_s": 0.1, "when": bound, "ground": {"open_cock_behind": car}},
    ]
    return Switching(arrives, work, _WORK_S + 1, stands=False, left_undone=True)


def picks_up(random: Random, approach: Approach, by_the_book: bool) -> Switching:
    return _picks_up(random, approach, by_the_book, on_the_nose=False)


def picks_up_on_the_nose(random: Random, approach: Approach, by_the_book: bool) -> Switching:
    return _picks_up(random, approach, by_the_book, on_the_nose=True)


def couples_and_shoves_on(random: Random, approach: Approach, by_the_book: bool) -> Switching:
    """With no stop, and so with no air in the cars that now lead."""
    switching = _couples(random, approach, on_the_nose=not approach.rear_first, most=40)
    switching.work[-1] = {"after_s": 0, "when": switching.work[-1]["when"], "say": "Coupled."}
    switching.cuts[0].keys["hand_brakes"] = 0
    return replace(
        switching, stands=False, on_the_level=True, left_undone=True, leads_without_air=True
    )


def _picks_up(
    random: Random, approach: Approach, by_the_book: bool, on_the_nose: bool
) -> Switching:
    switching = _couples(random, approach, on_the_nose, most=15 if by_the_book else 60)
    cut, cars = switching.cuts[0], approach.consist.cars
    car = cut.cars.cars if on_the_nose else switching.arrives.cars
    air: Keys = {
        "couple_hose_behind": car,
        "open_cock_behind": car,
        "open_cock_ahead": 0 if on_the_nose else car + 1,
        "slowly": by_the_book or _one_in(random, 4) == cut.keys["charged"],
    }
    undone = None if by_the_book else pick(random, {None: 6, "air": 2, "device": 1})
    ground = {"hand_brakes": cars, "move_eot": undone != "device"} | (
        air if undone != "air" else {}
    )
    switching.work.append({"after_s": 0, "when": STANDING, "ground": ground})
    switching.departs_s = 300 if by_the_book else round(log_uniform(random, 45, 240))
    switching.left_undone = undone is not None
    switching.leads_without_air = undone == "air" and on_the_nose != approach.rear_first
    switching.air_bottled = undone == "air" and cut.keys["charged"] and not on_the_nose
    before = f"t_s < {switching.departs_s}"
    switching.work += [  # air that is cut in too fast sets an emergency
        {"when": f"emergency == 1 and {before}", "set": {"automatic": "emergency"}},
        {"after_s": 0, "when": "recovery contains 'RELEASE'", "set": {"automatic": "release"}},
    ]
    return switching


def _couples(random: Random, approach: Approach, on_the_nose: bool, most: int) -> Switching:
    arrives = approach.consist
    if arrives.passenger:
        cars = [arrives.vehicles[-1]] * random.randint(1, 8)
    else:
        cars = draw_cars(random, random.randint(2, most))
    ends = (cars, arrives.vehicles) if on_the_nose else (arrives.vehicles, cars)
    approach.consist = Consist((*ends[0], *ends[1]))
    keys = {"id": "C", "hand_brakes": len(cars), "charged": _one_in(random, 2)}
    toward = {"reverser": "forward" if on_the_nose else "reverse", "independent": 0}
    level = not _is_held(arrives, approach)
    toward["throttle"] = 1 + arrives.cars // 30 + 2 * bool(approach.grade_percent and not level)
    slack_ft = _SLACK_FT * len(approach.consist.vehicles)  # on a grade it is stretched
    gap_ft = _GAP_FT + slack_ft * bool(approach.grade_percent and not level)
    work: Act = [
        {"when": f"speed_mph > 2 and cars == {arrives.cars}", "set": {"throttle": 0}},
        {"at_s": _WORK_S, "set": toward},
        {"after_s": 0, "when": f"cars > {arrives.cars}", "set": _HELD},
    ]
    cut = Cut(keys, Consist(tuple(cars[:: approach.facing * -1])))
    nose_ft = (cut.cars.length_ft + gap_ft) * on_the_nose
    return Switching(
        arrives, work, _WORK_S, [cut], gap_ft=gap_ft, nose_ft=nose_ft, on_the_level=level
    )


def place_the_cut(switching: Switching, approach: Approach) -> None:
    """Once it is known where the train will be."""
    for cut in switching.cuts[:1]:
        back_ft = 0.0 if switching.nose_ft else switching.arrives.length_ft + switching.gap_ft
        ends_ft = back_ft, back_ft + cut.cars.length_ft
        ends_mp = (approach.head_mp - approach.facing * each / FT_PER_MILE for each in ends_ft)
        cut.keys["milepost"] = round(min(ends_mp), 6)


def paperwork(random: Random, switching: Switching, approach: Approach) -> Act:
    """With true answers. It may be none at all."""
    at_s = switching.departs_s - PAPERWORK_S
    on: Act = [{"at_s": 1, "press": ["RESTRICTED MODE ON", "YES"]}]
    off = ["RESTRICTED MODE OFF", "YES", "ACCEPT", *locates(approach)]
    ways: dict[str, Act] = {
        "item 14": [*on, {"at_s": at_s, "press": off}],
        "stays restricted": on,
        "accepts": [{"at_s": at_s, "press": ["CONSIST", "ACCEPT"]}],
        "nothing": [],
    }
    return ways[pick(random, dict(zip(ways, (50, 5, 20, 25), strict=True)))]


def bleeds(random: Random, switching: Switching, approach: Approach) -> Act:
    """Every car, or a few, some time before the train leaves."""
    at_s = round(switching.departs_s - log_uniform(random, 1, switching.departs_s / 2), 1)
    if _one_in(random, 2):
        return [{"at_s": at_s, "ground": {"bleed": True}}]
    cars = range(1, approach.consist.cars + 1)
    return [
        {"at_s": at_s, "ground": {"bleed_car": car}}
        for car in random.sample(cars, min(len(cars), 5))
    ]


def _keep_the_front(random: Random, approach: Approach) -> tuple[Consist, int]:
    """Returns the train that arrives, and the car behind which it is cut."""
    arrives = approach.consist
    if arrives.cars < 2:
        arrives = Consist((*arrives.vehicles, *draw_cars(random, random.randint(5, 45))))
    car = 0 if _one_in(random, 6) else random.randrange(1, arrives.cars)
    kept = arrives.car_indexes[car - 1] + 1 if car else arrives.car_indexes[0]
    approach.consist = Consist(arrives.vehicles[:kept])
    return arrives, car


def _is_held(consist: Consist, approach: Approach) -> bool:
    return consist.tons * _LB_PER_TON_PERCENT * abs(approach.grade_percent) < 1000 * _HOLDS_KLB


def _one_in(random: Random, so_many: int) -> bool:
    return random.randrange(so_many) == 0


BY_THE_BOOK: dict[Work, int] = {sets_out: 25, picks_up: 42, picks_up_on_the_nose: 13}
WORKS = BY_THE_BOOK | {couples_and_shoves_on: 10, parts_under_way: 10}
