"""Puts the automatic engineer on drawn trips: `python -m tests.drawn_trips SEED COUNT [FIRST]`.

Every train and line here is invented. Whether a trip can lawfully be run is decided from the
paperwork before it starts, and never from how it went.
"""

import json
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from random import Random

from hil.examiner.live import LiveExaminer
from hil.files.consists.equipment import kinds
from hil.files.consists.loading import load_consist
from hil.files.scenario.loading import scenario_from
from hil.rulebook.makeup import Makeup
from hil.rulebook.restrictions import heavy_train_mph, most_descent_mph, restrictions_of
from hil.run.run import virtual_run
from onboard.units import FT_PER_MILE

START_MP, LINE_MILES = 10.0, 20.0
RUNNING_S = 270  # a trip's length, at the speed that the train can make
ALLOWED_S = 3600  # with time to recharge on hand brakes
UNITS = {"ac4400": 210, "es44ac": 216, "sd70ac": 208, "c40-8": 198, "sd40": 190, "gp38": 130}
LENGTH_FT = {"hopper": 53, "gondola": 53, "boxcar": 60, "tank": 59, "flat": 66, "autorack": 94}
TRAINS = {"light": 1, "passenger": 2, "local": 2, "manifest": 4, "intermodal": 2, "empties": 1, "unit": 4}  # fmt: skip
LINES = {"level": 2, "undulating": 3, "climb": 3, "descent": 4}
ADHESION = {"dry": 1.0, "wet": 0.75}


@dataclass
class Trip:
    name: str
    consist: str
    line: dict
    scenario: dict
    end_mp: float


def _pick(random, weights):
    return random.choices(list(weights), list(weights.values()))[0]


def _rows(random, train):
    def units(count, role=""):
        kind = random.choice(list(UNITS))
        return [f"{kind},{count},{UNITS[kind]},70,{role}"]

    def block(most):
        kind = random.choice(list(LENGTH_FT))
        car = kinds()[kind]
        tons = random.choice((car.empty_tons, car.loaded_tons, random.randint(60, 90)))
        return f"{kind},{random.randint(2, most)},{tons:g},{LENGTH_FT[kind]},"

    if train == "light":
        return units(random.randint(1, 3))
    if train == "passenger":
        return [f"p42,{random.randint(1, 2)},134,69,", f"coach,{random.randint(3, 14)},62,85,"]
    if train == "local":
        return [*units(random.randint(1, 2)), *(block(7) for _ in range(3))]
    cars = {
        "manifest": [block(18) for _ in range(random.randint(4, 8))],
        "intermodal": [f"intermodal,{random.randint(15, 45)},{tons},72," for tons in (95, 65)],
        "empties": [f"hopper,{random.randint(40, 120)},30,53,"],
        "unit": [f"hopper,{random.randint(50, 125)},{random.choice((130, 143))},53,"],
    }[train]
    remote = units(random.randint(1, 2), "remote") if random.random() < 0.4 else []
    return [*units(random.randint(2, 4)), *cars, *remote]


def _grades(random, line):
    """Miles from the start, and the percent from there on, uphill the way that the train goes."""
    if line == "level":
        return [(-START_MP, 0.0)]
    if line == "undulating":
        grades, miles, sign = [], -3.0, random.choice((1, -1))
        while miles < 8:
            grades.append((miles, sign * round(random.uniform(0.2, 1.0), 2)))
            miles, sign = round(miles + random.uniform(0.4, 1.5), 2), -sign
        return grades
    percent = round(random.uniform(0.5, 2.2), 2)
    begins = random.choice((-4.0, -4.0, round(random.uniform(0.2, 0.8), 2)))
    if line == "descent":
        return [(-START_MP, random.choice((0.0, 0.3))), (begins, -percent)]
    crest = [(round(begins + 4 * (begins < 0) + random.uniform(0.6, 2), 2), -0.3)]
    return [(-START_MP, 0.0), (begins, percent), *crest * (random.random() < 0.5)]


def _drag_klb(train, percent):
    return train.consist.tons * (20 * percent + 4) / 1000  # 20 lb a ton for each 1%, and 4 to roll


def _working(train):
    return [each for each in train.consist.vehicles if each.working]


def _climbing_mph(train, percent):
    rail_klb_mph = sum(each.spec.hp for each in _working(train)) * 0.308
    return rail_klb_mph / _drag_klb(train, max(percent, 0.1))


def _lawful(train, rules, rail, grades):
    """By `headend check`, and by a tonnage rating: effort, adhesion, knuckles and motor heat."""
    rising, falling = max(each for _, each in grades), -min(each for _, each in grades)
    if not all(each.met for each in restrictions_of(train, rules, max(falling, 0))):
        return False
    units, drag_klb = _working(train), _drag_klb(train, max(rising, 0))
    efforts_klb = [
        min(each.spec.starting_klb, each.tons * 2 * ADHESION[rail] * (0.35 if each.spec.ac else 0.25))
        for each in units
    ]  # fmt: skip
    head_share = sum(efforts_klb[: len(train.head_end)]) / sum(efforts_klb)
    least_mph = max(8, *(each.spec.continuous_mph or 0 for each in units))
    return (
        drag_klb <= 0.9 * sum(efforts_klb)
        and drag_klb * head_share <= 0.8 * train.knuckle_klb  # CP 10.2
        and drag_klb * (1 - head_share) <= 200
        and _climbing_mph(train, rising) >= least_mph
    )


def _handed_over(train, percent, mph):
    """The handles of a train that is holding its speed, or standing."""
    if not mph:
        return {"automatic": "full_service" if percent else 15} if train.cars else {}
    drag_klb, units = _drag_klb(train, percent), _working(train)
    if drag_klb >= 0:
        by_power = (mph / _climbing_mph(train, percent)) ** (1 / 1.5)
        by_current = drag_klb / sum(each.spec.starting_klb for each in units)
        return {"throttle": min(round(8 * max(by_power, by_current)), 8)}
    dynamic_klb = sum(each.spec.retarding_klb for each in units) * min(1, 25 / mph)
    if -drag_klb <= dynamic_klb or not train.cars:
        return {"dynamic": min(round(8 * -drag_klb / dynamic_klb, 1), 8)}
    return {"dynamic": 6, "automatic": 8, "bail": True}


def draw(seed, number, folder):
    random = Random(f"{seed} {number}")
    kind, line, rules = _pick(random, TRAINS), _pick(random, LINES), random.choice(("csx", "bnsf", "cp"))  # fmt: skip
    rail, path = _pick(random, {"dry": 5, "wet": 1}), folder / "train.csv"
    while True:
        grades = _grades(random, line)
        for _ in range(30):  # a hard grade is given up only if no such train is found for it
            rows = "\n".join(["kind,count,tons,length_ft,role", *_rows(random, kind)])
            path.write_text(rows)
            if _lawful(train := Makeup(load_consist(path)), rules, rail, grades):
                name = f"{kind}, {line}, {rules}"
                return _trip(random, name, rows, train, grades, rules, rail)


def _trip(random, name, rows, train, grades, rules, rail):
    sign = random.choice((1, -1))
    direction = "increasing" if sign > 0 else "decreasing"

    def mp(miles):
        return round(START_MP + sign * miles, 3)

    def stretch(from_miles, to_miles):
        return dict(zip(("from_mp", "to_mp"), sorted((mp(from_miles), mp(to_miles))), strict=True))

    rising, falling = max(each for _, each in grades), -min(each for _, each in grades)
    here = next(percent for miles, percent in reversed(grades) if miles <= 0)
    track_mph = random.choice((40, 60, 79) if train.consist.passenger else (25, 40, 50, 60, 70))
    mph = min(track_mph, train.most_mph, _climbing_mph(train, rising))
    if falling >= 1 and not train.consist.passenger:
        table_mph = most_descent_mph(train, falling, train.all_dynamic_axles)
        mph = min(mph, table_mph, heavy_train_mph(falling))
    start_mph = round(mph * random.uniform(0.6, 0.95)) * (random.random() < 0.65)
    miles = (start_mph or min(mph, 25) * 0.6) * RUNNING_S / 3600
    # Nothing is nearer than a light service application would stop the train in.
    rate_fps2 = 0.7 if train.consist.passenger else 0.3 - 0.07 * max(falling, 0)
    room = 0.3 + ((start_mph * 1.467) ** 2 / (2 * rate_fps2) + 44 * start_mph) / FT_PER_MILE
    speeds, signals, steps = [stretch(-START_MP, START_MP) | {"mph": track_mph}], [], []
    at = room + random.uniform(0, 0.4)
    meets = _pick(random, {"nothing": 2, "limit": 2, "slow order": 3, "signal": 3})
    lower = stretch(at, at + random.uniform(0.1, 0.4))
    lower["mph"] = random.choice([each for each in (10, 15, 25, 30, 40) if each < track_mph])
    if meets == "limit":
        speeds.append(lower)
    elif meets == "slow order":
        steps.append({"at_s": 0, "bulletin": {"id": "SO 1", **lower}})
    elif meets == "signal":
        signals.append({"id": "S", "mp": mp(at), "direction": direction})
        near = f"head_mp {'>' if sign > 0 else '<'} {mp(at - 0.28)}"
        waits = random.random() < 0.7  # or else it clears as the train draws up
        steps += [
            {"at_s": 0, "signal": {"id": "S", "aspect": "stop"}},
            {"when": near + " and speed_mph == 0" * waits, "say": "At the signal"},
            {"after_s": random.randint(5, 100 if waits else 20), "signal": {"id": "S", "aspect": "clear"}},
        ]  # fmt: skip
    if meets != "nothing":
        miles = at + (0.1 if meets == "signal" else 0.5)
    first = 0.05 + 0.35 * bool(start_mph)
    crossings = [
        {"id": f"X{n}", "mp": mp(random.uniform(first, max(miles, first))), "kind": "road"}
        for n in range(random.randint(0, 3))
    ]
    if random.random() < 0.15:
        crossings.append({"id": "D", "mp": mp(room + random.uniform(0, 0.3)), "kind": "railroad"})
    line = {"format": 1, "name": "Invented", "from_mp": 0, "to_mp": LINE_MILES, "speed": speeds}
    line["grade"] = [
        stretch(begins, ends) | {"percent": sign * percent}
        for (begins, percent), (ends, _) in pairwise([*grades, (START_MP, 0)])
    ]
    if meets == "limit" and lower["mph"] <= 25 and rising <= 0:  # the limit is for a sharp curve
        line["curve"] = [{"from_mp": lower["from_mp"], "to_mp": lower["to_mp"], "degrees": 9}]
    line |= {"signal": signals, "crossing": crossings}
    start = {"milepost": START_MP, "direction": direction, "speed_mph": start_mph, "rail": rail}
    behind = -train.consist.length_ft / FT_PER_MILE
    under = [next(p for m, p in reversed(grades) if m <= behind * n / 10) for n in range(11)]
    start["set"] = _handed_over(train, sum(under) / 11 if here else 0.0, start_mph)
    scenario = {"format": 1, "territory": "line.toml", "consist": "train.csv", "rules": rules}
    scenario |= {"duration_s": ALLOWED_S, "engineer": "auto", "start": start, "step": steps}
    return Trip(f"{name}, {meets}, from {start_mph} mph", rows, line, scenario, mp(miles))


def _toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(each)}" for key, each in value.items()) + " }"
    return f"[{', '.join(map(_toml, value))}]" if isinstance(value, list) else json.dumps(value)


def drive(trip, folder, watch=lambda run: None):
    """What was wrong, as pairs of a check's name and its words; and the seconds that it took."""
    (folder / "train.csv").write_text(trip.consist)
    (folder / "line.toml").write_text("\n".join(f"{k} = {_toml(v)}" for k, v in trip.line.items()))
    scenario = scenario_from(trip.scenario, folder)
    live = LiveExaminer(scenario)
    run = virtual_run(scenario, live)
    train = run.world.train
    while not (arrived := train.facing * (train.head_mp - trip.end_mp) >= 0) and run.advance(1):
        watch(run)
    run.close()
    wrong = [(each.check, f"{each.t_s:.0f} s: {each.done}") for each in live.examiner.findings]
    return wrong + [("did_not_arrive", f"at MP {train.head_mp:.2f}")] * (not arrived), run.world.now_s  # fmt: skip


def main(seed, count, first=0):
    checks, clean, total_s = Counter(), 0, 0.0
    with tempfile.TemporaryDirectory() as name:
        for number in range(first, first + count):
            trip = draw(seed, number, Path(name))
            wrong, seconds = drive(trip, Path(name))
            clean, total_s = clean + (not wrong), total_s + seconds
            checks.update({check for check, _ in wrong})
            print(f"{number}: {trip.name}, {seconds:.0f} s", flush=True)
            for check, words in wrong:
                print(f"    {check}, {words}", flush=True)
    print(f"{clean} of {count} clean, in {total_s / 3600:.1f} simulated hours. {dict(checks)}")
    return clean < count


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
