"""Puts both automatic crews on drawn work: `python -m tests.drawn_switching SEED COUNT [FIRST]`.

Every train and line here is invented. Whether the work can lawfully be done is decided from the
paperwork before it starts, and never from how it went.
"""

import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from random import Random

from hil.examiner.live import LiveExaminer
from hil.files.consists.equipment import kinds
from hil.files.consists.loading import load_consist
from hil.files.scenario.loading import scenario_from
from hil.rulebook.makeup import Makeup
from hil.run.run import virtual_run
from onboard.units import FT_PER_MILE
from tests.drawn_trips import LENGTH_FT, UNITS, _lawful, _pick, _toml

SWITCH_MP, LINE_MILES = 10.0, 20.0
ALLOWED_S = 8 * 3600  # the conductor walks
IDLE_S = 1800  # at a stand with no job in hand: longer than any recharge
GONE_FT = 600  # from where the work ended
TRAINS = {"light": 1, "local": 4, "manifest": 3, "unit": 2}
JOBS = {"set out": 4, "pick up": 4, "both": 2, "hot box": 1, "shove": 2, "double": 1, "parted": 1}
GRADES = {0.0: 4, 0.2: 2, 0.5: 2, 1.0: 1, 1.5: 1}
HEADING = "kind,count,tons,length_ft"


@dataclass
class Case:
    name: str
    files: dict[str, str]
    scenario: dict
    jobs: int
    cars_after: int


def _block(random, least, most):
    kind = random.choice([each for each in LENGTH_FT if each != "autorack"])
    car = kinds()[kind]
    tons = random.choice((car.empty_tons, car.loaded_tons, random.randint(60, 90)))
    return f"{kind},{random.randint(least, most)},{tons:g},{LENGTH_FT[kind]}"


def _rows(random, train):
    unit = random.choice(list(UNITS))
    cars = {
        "light": [],
        "local": [_block(random, 1, 7) for _ in range(3)],
        "manifest": [_block(random, 4, 14) for _ in range(random.randint(3, 6))],
        "unit": [f"hopper,{random.randint(30, 80)},{random.choice((30, 130, 143))},53"],
    }[train]
    return "\n".join([HEADING, f"{unit},{random.randint(1, 3)},{UNITS[unit]},70", *cars])


def _may_shove(train):
    return train.consist.cars <= 50 or train.powered_axles <= 15  # CSX 5502 A


def _train(path, rows):
    path.write_text(rows)
    return Makeup(load_consist(path))


def draw(seed, number, folder):
    random = Random(f"{seed} {number}")
    job, rules = _pick(random, JOBS), random.choice(("csx", "bnsf", "cp"))
    while (kind := _pick(random, TRAINS)) == "light" and job not in ("pick up", "shove"):
        pass
    rail, path = _pick(random, {"dry": 5, "wet": 1}), folder / "train.csv"
    while True:
        percent = _pick(random, GRADES) * random.choice((1, -1))
        percent = random.choice((1.0, 1.5, 2.0)) if job == "double" else percent
        for _ in range(30):  # a hard grade is given up only if no such train is found for it
            rows, cut = _rows(random, kind), _block(random, 2, 10)
            trains = [_train(path, each) for each in (rows, f"{rows}\n{cut}")]
            # It must be able to move either way; a train that is doubled, with 60% of its tons.
            grades = [(0, percent * 0.6)] if job == "double" else [(0, percent), (0, -percent)]
            if all(_may_shove(each) and _lawful(each, rules, rail, grades) for each in trains):
                case = _case(random, job, trains[0], cut, percent)
                case.name = f"{job}, {kind} of {trains[0].consist.cars}, {percent:g}%, {rules}, {case.name}"  # fmt: skip
                case.files["train.csv"] = rows
                case.scenario |= {"rules": rules, "seed": random.randrange(10_000)}
                case.scenario["start"]["rail"] = rail
                return case


def _line(random, sign, job, percent):
    """A spur that trails at the middle. Miles are from its switch, the way that the train goes."""

    def stretch(from_miles, to_miles):
        ends = sorted(round(SWITCH_MP + sign * each, 3) for each in (from_miles, to_miles))
        return dict(zip(("from_mp", "to_mp"), ends, strict=True))

    ahead, behind = ("increasing", "decreasing")[::sign]
    whole, spur = stretch(-SWITCH_MP, SWITCH_MP), stretch(-1.2, 0)
    line = {"format": 1, "name": "Invented", **whole}
    line["speed"] = [whole | {"mph": random.choice((25, 40, 60))}, spur | {"mph": 10, "track": "spur"}]  # fmt: skip
    hill = stretch(-2.2, -1.3) if job == "double" else stretch(-2, 2)
    line["grade"] = [hill | {"percent": sign * percent}]
    line["track"] = [whole | {"id": "main"}, spur | {"id": "spur", "kind": "industry"}]
    line["switch"] = [
        {"id": "Spur", "mp": SWITCH_MP, "track": "main", "facing": behind, "reverse": "spur", "kind": "hand", "mph": 10}
    ]  # fmt: skip
    if random.random() < 0.4:
        line["derail"] = [{"id": "Spur", "mp": SWITCH_MP - sign * 0.05, "track": "spur", "facing": ahead}]  # fmt: skip
    if random.random() < 0.3:
        line["curve"] = [stretch(-0.3, -0.05) | {"degrees": random.choice((2, 4, 6))}]
    if random.random() < 0.3:
        mp = round(SWITCH_MP + sign * random.uniform(-0.3, 0.3), 3)
        line["crossing"] = [{"id": "X", "mp": mp, "kind": "road"}]
    if random.random() < 0.5:
        line["signal"] = [
            {"id": f"{way[0]}{miles}", "mp": SWITCH_MP + sign * miles, "direction": way, "kind": "permissive"}
            for miles in (-5, 3) for way in (ahead, behind)
        ]  # fmt: skip
    if job == "hot box":
        line["detector"] = [{"id": "D", "mp": SWITCH_MP - sign * 2.0}]
    return line


def _case(random, job, train, cut, percent):
    sign, cars = random.choice((1, -1)), train.consist.cars
    line, work, steps, cuts = _line(random, sign, job, percent), [], [], []
    miles = {"double": -2.7, "hot box": -2.8}.get(job, -random.uniform(0.1, 0.9))
    start = {"milepost": round(SWITCH_MP + sign * miles, 3), "track": "main"}
    start |= {"direction": "increasing" if sign > 0 else "decreasing"}
    start |= {"ptc": _pick(random, {"active": 5, "cut_out": 1})}
    start["set"] = {"automatic": "full_service"} if cars else {}
    _, count, _, length_ft = cut.split(",")
    if job in ("set out", "both"):
        first = random.randint(1, cars)
        last = min(cars, first + random.choice((0, 0, 2, 5)))
        work.append({"set_out": [first, last], "track": "spur"})
        cars -= last - first + 1
    if job in ("pick up", "both"):
        taken = random.choice((int(count), random.randint(1, int(count))))
        near = -random.uniform(0.1, 0.3)
        low_mp = min(SWITCH_MP + sign * e for e in (near, near - int(count) * int(length_ft) / FT_PER_MILE))  # fmt: skip
        cuts.append({"id": "C1", "consist": "cut.csv", "milepost": round(low_mp, 3), "track": "spur"})  # fmt: skip
        cuts[0] |= {"hand_brakes": int(count) if percent else 2, "charged": random.random() < 0.3}
        work.insert(0, {"pick_up": "C1", "cars": taken})
        cars += taken
    if job == "hot box":
        steps.append({"at_s": 0, "fault": {"kind": "hot_bearing", "car": random.randint(1, cars)}})
        work.append({"set_out": "bad_order"})
        cars -= 1
    elif job == "shove":
        deep = train.consist.length_ft / FT_PER_MILE + random.uniform(0.1, 0.2)
        work.append({"shove_to_mp": round(SWITCH_MP + sign * (miles - deep), 3)})
    elif job == "double":
        work.append({"double_to_mp": SWITCH_MP, "track": "spur"})
    elif job == "parted":
        work.append({"set_out": "bad_order"})
        fault = {"kind": "hose_parted", "car": random.randint(1, cars - 1)}
        steps.append({"when": "speed_mph > 7", "fault": fault})
    if silent := job != "parted" and random.random() < 0.25:
        going = f"ground_call == {random.choice(('back', 'ahead'))} and speed_mph > {random.choice((1, 2, 4))}"  # fmt: skip
        steps += [
            {"when": going, "fault": {"kind": "ground_radio_silent"}},
            {"after_s": random.randint(20, 200), "clear": "ground_radio_silent"},
        ]
    scenario = {"format": 1, "territory": "line.toml", "consist": "train.csv", "engineer": "auto"}
    scenario |= {"duration_s": ALLOWED_S, "start": start, "step": steps, "cut": cuts, "work": work}
    files = {"line.toml": "\n".join(f"{k} = {_toml(v)}" for k, v in line.items())}
    name = f"PTC {start['ptc']}" + ", radio lost" * silent
    return Case(name, files | {"cut.csv": f"{HEADING}\n{cut}"}, scenario, len(work), cars)


def work(case, folder, watch=lambda run: None):
    """What was wrong, as pairs of a check's name and its words; the seconds; and each coupling."""
    for name, text in case.files.items():
        (folder / name).write_text(text)
    scenario = scenario_from(case.scenario, folder)
    live = LiveExaminer(scenario)
    run = virtual_run(scenario, live)
    train, read, done, ended_mp, gone = run.world.train, 0, 0, None, False
    idle_s = 0
    while not gone and idle_s < IDLE_S and run.advance(1):
        watch(run)
        idle_s = 0 if run.world.ground_crew.job or abs(train.gauges.speed_mph) > 0.1 else idle_s + 1
        done += sum(each.kind == "work_done" for each in run.events[read:])
        read = len(run.events)
        ended_mp = train.head_mp if done < case.jobs else ended_mp
        gone = train.facing * (train.head_mp - ended_mp) * FT_PER_MILE > GONE_FT
    state = run.world.view().state
    run.close()
    wrong = [(each.check, f"{each.t_s:.0f} s: {each.done}") for each in live.examiner.findings]
    if not gone:
        wrong.append(("did_not_leave", f"{done} of {case.jobs} done, at MP {train.head_mp:.2f}"))
    elif (train.consist.cars, state) != (case.cars_after, case.scenario["start"]["ptc"]):
        wrong.append(("left_wrongly", f"with {train.consist.cars} cars, and PTC {state}"))
    joints = [each.text for each in run.events if each.kind == "coupled"]
    return wrong, run.world.now_s, [float(each.split(" at ")[1].split()[0]) for each in joints]


def main(seed, count, first=0):
    checks, clean, total_s, joints_mph = Counter(), 0, 0.0, []
    with tempfile.TemporaryDirectory() as name:
        for number in range(first, first + count):
            case = draw(seed, number, Path(name))
            wrong, seconds, mphs = work(case, Path(name))
            clean, total_s = clean + (not wrong), total_s + seconds
            checks.update({check for check, _ in wrong})
            joints_mph += mphs
            print(f"{number}: {case.name}, {seconds:.0f} s, joints at {mphs}", flush=True)
            for check, words in wrong:
                print(f"    {check}, {words}", flush=True)
    print(f"{clean} of {count} clean, in {total_s / 3600:.1f} simulated hours. {dict(checks)}")
    if joints_mph:
        print(f"{len(joints_mph)} couplings, at {min(joints_mph)} to {max(joints_mph)} mph.")
    return clean < count


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
