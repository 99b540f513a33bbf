"""Draws one case. It depends on the seed and the case's number alone."""

from dataclasses import replace
from random import Random

from hil.lab.hunt import engineers, targets
from hil.lab.hunt.approach import (
    FPS_PER_MPH,
    FT_PER_MILE,
    Approach,
    draw_approach,
    log_uniform,
    pick,
)
from hil.lab.hunt.case import Case, Keys, only_before
from hil.lab.hunt.departure import switch_and_depart
from hil.lab.hunt.faults import draw_fault
from hil.lab.hunt.targets import DIRECTION, LINE_TO_MP, Setter
from hil.lab.hunt.trial import scenario_of
from hil.run.run import virtual_run

SWITCHING_SHARE = 0.3
RECOVERY_S = 300.0
# These leave the train fit to run, so the crew must be able to recover with them still there.
_LIVED_WITH = ("tachometer_failed", "gps_jump", "remote_link_lost", "dynamic_brake_failure")


def draw(seed: int, number: int, on_the_test_track: bool = False) -> Case:
    """An onboard that is outside has its own track data, so it needs a line that it knows."""
    switches = Random(f"switches {seed} {number}").random() < SWITCHING_SHARE
    if switches and not on_the_test_track:
        return draw_switched(seed, number)
    return draw_unswitched(seed, number, on_the_test_track)


def draw_switched(seed: int, number: int) -> Case:
    random = Random(f"switching {seed} {number}")
    approach = draw_approach(random, level=False)
    case = _bare(f"Seed {seed}, case {number}", approach, random, on_the_test_track=False)
    switch_and_depart(case, approach, random)
    return case


def draw_unswitched(seed: int, number: int, on_the_test_track: bool = False) -> Case:
    random = Random(f"hunt {seed} {number}")
    approach = draw_approach(random, level=on_the_test_track)
    case = _bare(f"Seed {seed}, case {number}", approach, random, on_the_test_track)
    choices = targets.STOPS if random.random() < 0.68 else targets.LIMITS
    if on_the_test_track:
        approach.rear_first = approach.sign < 0  # it was handed over facing east
        approach.mph = min(approach.mph, 15.0) if approach.rear_first else approach.mph
        choices = {each: n for each, n in choices.items() if each in targets.FROM_THE_OFFICE}
    setter = pick(random, choices)
    if not on_the_test_track:  # an onboard that is outside may know only the basic aspects
        setter = _or_a_route_aspect(setter, approach, Random(f"aspects {seed} {number}"))
    if random.random() < 0.08:
        _handle_well(case, approach, setter, random, automatic=not on_the_test_track)
    else:
        _handle_anyhow(case, approach, setter, random)
    case.title += f": {setter.__name__.replace('_', ' ')}"
    _place(case, approach)
    return case


def _or_a_route_aspect(setter: Setter, approach: Approach, random: Random) -> Setter:
    other, share = targets.ROUTE_ASPECTS.get(setter, (setter, 0.0))
    if random.random() >= share:
        return setter
    if other is targets.approach_medium:  # it asks nothing of a slower train
        approach.mph, approach.rear_first = round(random.uniform(41, 58), 2), False
        approach.grade_percent = max(approach.grade_percent, -0.8)
    return other


def _place(case: Case, approach: Approach) -> None:
    case.start |= {
        "milepost": approach.head_mp,
        "direction": DIRECTION[approach.facing],
        "speed_mph": approach.mph,
        "shoving": approach.rear_first and approach.mph > 0,
    }
    if isinstance(case.line, dict) and approach.grade_percent:
        percent = approach.sign * approach.grade_percent
        case.line["grade"] = [{"from_mp": 0.0, "to_mp": LINE_TO_MP, "percent": percent}]


def _emergency_stop_ft(case: Case, approach: Approach, at_s: float, down_to_mph: float) -> float:
    """How far the true train runs from its start, with an emergency at this time."""
    _place(case, replace(approach, gap_ft=2 * FT_PER_MILE))
    emergency = {"at_s": at_s, "set": {"automatic": "emergency"}}
    run = virtual_run(scenario_of(replace(case, acts=[[emergency]])))
    train, run.world.railroad.may_derail = run.world.train, False
    while run.cycle() and (run.world.now_s < at_s or abs(train.gauges.speed_mph) > down_to_mph):
        pass
    return train.gauges.run_ft


def _bare(title: str, approach: Approach, random: Random, on_the_test_track: bool) -> Case:
    def normal(sigma: float) -> float:
        return round(max(-2.5, min(random.gauss(), 2.5)) * sigma, 3)

    line = {"format": 1, "name": "Hunt", "note": "Invented.", "from_mp": 0.0, "to_mp": LINE_TO_MP}
    rail = pick(random, {"dry": 55, "wet": 15, "snow": 30})
    start = {"rail": rail, "temperature_f": 10 if rail == "snow" else 68, "departure_test": "done"}
    truth = {  # the spreads of the standard matrix
        "shoe_friction": 1 + normal(0.05),
        "weight": 1 + normal(0.03),
        "rolling_resistance": 1 + normal(0.15),
        "speed_error_mph": normal(0.2),
    }
    rules = "csx" if on_the_test_track else pick(random, {"csx": 4, "bnsf": 1, "cp": 1})
    seed = random.randrange(2**31)
    territory = "test-track" if on_the_test_track else line
    return Case(title, approach.consist, territory, start, seed, rules, truth=truth)


def _handle_anyhow(case: Case, approach: Approach, setter: Setter, random: Random) -> None:
    if (limit_mph := targets.OWN_MPH.get(setter)) is None:
        limit_mph = max(5, 5 * round(approach.mph * random.uniform(0.3, 1.1) / 5))
    slowing = setter in targets.SLOWING
    stop_ft = approach.rough_stop_ft(limit_mph * slowing)
    at_s, case.start["set"] = 0.0, _handles(approach, random)
    if approach.mph == 0 or (slowing and approach.mph < limit_mph):
        approach.gap_ft = round(log_uniform(random, 4, 200))
    elif setter in targets.SUDDEN and random.random() < 0.22:
        at_s = round(random.uniform(1, 8), 1)  # it appears when there is only just room
        least_ft = _emergency_stop_ft(case, approach, at_s, limit_mph * slowing + 0.02)
        spare_ft = approach.mph * FPS_PER_MPH * log_uniform(random, 0.4, 6)
        approach.gap_ft = round(least_ft + spare_ft + 3)
    else:
        approach.gap_ft = round(stop_ft * random.uniform(0.9, 1.4) + log_uniform(random, 5, 200))
    setter(case, approach, at_s, limit_mph)
    if approach.mph == 0:
        case.acts.append(engineers.moves_off(random, approach))
    elif slowing and approach.mph < limit_mph:
        case.acts.append(
            [{"at_s": random.randint(1, 10), "set": {"throttle": 8, "automatic": "release"}}]
        )
    for _ in range(pick(random, {0: 20, 1: 35, 2: 28, 3: 12, 5: 5})):
        act = pick(random, engineers.ACTS)
        case.acts.append(act(random, approach))
        case.goes_on |= act is engineers.resets_and_tries_again
    if isinstance(case.line, dict) and random.random() < 0.15:
        targets.add_tunnel(case, approach, random)
    if random.random() < 0.6:
        case.faults.append(draw_fault(random, approach, case.tunnel_mp is not None))
    case.duration_s = 90.0 + 60 * bool(approach.mph) + 100 * case.goes_on
    if not case.goes_on and random.random() < 0.05 + 0.2 * bool(case.tunnel_mp):
        _recover(case, random.choice((30, 60)))


def _handles(approach: Approach, random: Random) -> Keys:
    steep = abs(approach.grade_percent) > 0.5 and approach.consist.cars
    if approach.mph == 0:
        return {"automatic": "full_service" if steep else random.choice(("release", "release", 15))}
    if approach.grade_percent < -0.5 and random.random() < 0.8:
        return {"dynamic": random.choice((0, 4, 8)), "automatic": random.choice((0, 6, 10))}
    return {"throttle": random.choice((0, 0, 1, 3, 5, 8, 8, 8))}


def _recover(case: Case, at_s: float) -> None:
    """The engineer gives up whatever else was meant, and the fault has come by then or never."""
    case.acts = [only_before(at_s, act) for act in case.acts]
    case.faults = [only_before(at_s, act) for act in case.faults]
    clears = [each["kind"] for each in case.fault_keys if each["kind"] not in _LIVED_WITH]
    case.recovery, case.duration_s = engineers.recovers(at_s, clears), at_s + RECOVERY_S


def _handle_well(
    case: Case, approach: Approach, setter: Setter, random: Random, automatic: bool
) -> None:
    case.well_handled, limit_mph = True, 20.0
    way = pick(random, {"stands": 25, "leaves": 20, "pulls up": 25, "runs": 30 * automatic})
    if way == "runs":
        approach.rear_first, approach.grade_percent = False, max(approach.grade_percent, -0.5)
        approach.mph = round(random.uniform(8, 24 if setter in targets.SLOWING else 16))
        approach.gap_ft = round(3 * approach.rough_stop_ft() + 600)
        case.engineer, case.duration_s = "auto", 220.0
    elif way == "pulls up":  # at a walk, to within 100 ft, on the level
        approach.grade_percent, approach.mph, approach.gap_ft = 0.0, 0.5, 100.0
        brakes = {"independent": 1, "automatic": 10 * bool(approach.consist.cars)}
        case.acts, case.duration_s = [[{"when": approach.within(97), "set": brakes}]], 40.0
    else:
        approach.mph, approach.gap_ft = 0.0, round(random.uniform(60, 100))
        approach.grade_percent *= way == "stands"
        held = "full_service" if approach.grade_percent else "release"
        case.start["set"], case.duration_s = {"automatic": held}, 45.0
        if way == "leaves":
            away = "forward" if approach.rear_first else "reverse"
            case.acts = [[{"at_s": 2, "set": {"reverser": away, "throttle": 1, "independent": 0}}]]
            case.duration_s = 20.0
    setter(case, approach, 0.0, limit_mph)
