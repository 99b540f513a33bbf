"""Draws a case in which the train is switched, and then leaves toward a target."""

from dataclasses import replace
from random import Random

from hil.lab.hunt import engineers, switching, targets
from hil.lab.hunt.approach import (
    FPS_PER_MPH,
    FT_PER_MILE,
    GRAVITY_FPS2,
    Approach,
    log_uniform,
    pick,
)
from hil.lab.hunt.case import Case, Limit, Switching, delayed
from hil.lab.hunt.faults import draw_fault
from hil.lab.hunt.targets import DIRECTION, LINE_TO_MP, RESTRICTED_MARGIN_MPH, RESTRICTED_MPH

DEEP_COLD_F = -30
_PULLS_TONS, _PULLS_TONS_MPH = 50.0, 600.0  # roughly, of one unit in run 8


def switch_and_depart(case: Case, approach: Approach, random: Random) -> None:
    case.well_handled = random.random() < 0.08
    approach.grade_percent *= not case.well_handled
    work = pick(random, switching.BY_THE_BOOK if case.well_handled else switching.WORKS)
    done = case.switching = work(random, approach, case.well_handled)
    case.consist, case.start["set"] = done.arrives, {}
    if random.random() < 0.2:
        case.start |= {"rail": "snow", "temperature_f": DEEP_COLD_F}
    if work is switching.parts_under_way:
        start_mph = approach.mph = max(approach.mph, 10.0)
        run_s, stop_ft = 0.0, replace(approach, consist=done.arrives).rough_stop_ft()
        approach.gap_ft = round(max(stop_ft, approach.rough_stop_ft()) * random.uniform(1.2, 2))
    else:
        start_mph, run_s = 0.0, _run_up(case, approach, random)
    done.mph = approach.mph
    switching.place_the_cut(done, approach)
    _place(case, done, approach, start_mph)
    if done.stands:
        done.extras.append(switching.paperwork(random, done, approach))
        done.work.append({"at_s": done.departs_s, "ground": {"hand_brakes": 0}})
    setter = _set_a_target(case, done, approach, random)
    case.title += f": {work.__name__}, then {setter.__name__}".replace("_", " ")
    case.duration_s = done.departs_s + (40.0 if case.well_handled else run_s + 180)
    off = {"reverser": approach.reverser, "automatic": "release", "independent": 0}
    throttle = 2 if case.well_handled else random.choice((4, 8, 8))
    case.acts = [[{"at_s": done.departs_s + 0.5, "set": off | {"throttle": throttle}}]]
    if work is switching.couples_and_shoves_on:
        case.acts[0][0]["when"] = f"cars > {done.arrives.cars}"
    if case.well_handled:  # a light train would pass restricted speed even in notch 2
        case.acts[0].append({"after_s": 0, "when": "speed_mph > 15", "set": {"throttle": 0}})
    else:
        _handle_anyhow(case, done, approach, run_s, random)


def _run_up(case: Case, approach: Approach, random: Random) -> float:
    """Leaves room to gather speed for some time, which it returns, and then to stop."""
    consist = approach.consist
    units = sum(each.working for each in consist.vehicles)
    approach.grade_percent = round(min(approach.grade_percent, 2000 * units / consist.tons), 2)
    speed_fps = run_ft = 0.0
    run_s = round(log_uniform(random, 8, 150))
    for _ in range(run_s):
        pull_tons = units * min(_PULLS_TONS, _PULLS_TONS_MPH * FPS_PER_MPH / max(speed_fps, 1))
        speed_fps += GRAVITY_FPS2 * (pull_tons / consist.tons - approach.grade_percent / 100)
        speed_fps = min(speed_fps, (15 if approach.rear_first else 45) * FPS_PER_MPH)
        run_ft += speed_fps
    approach.mph = round(speed_fps / FPS_PER_MPH, 1)
    gap_ft = min((run_ft + approach.rough_stop_ft()) * random.uniform(0.3, 1), 1.5 * FT_PER_MILE)
    approach.gap_ft = round(80 + gap_ft + 2 * FT_PER_MILE * case.well_handled)
    return run_s


def _place(case: Case, done: Switching, approach: Approach, mph: float) -> None:
    cab_mp = approach.head_mp - approach.facing * done.nose_ft / FT_PER_MILE
    case.start |= {
        "milepost": round(cab_mp, 6),
        "direction": DIRECTION[approach.facing],
        "speed_mph": mph,
    }
    if isinstance(case.line, dict) and approach.grade_percent:
        begins_mp = approach.mp(approach.gap_ft) if done.on_the_level else None
        span = [0.0, LINE_TO_MP]
        span[approach.sign < 0] = begins_mp or span[approach.sign < 0]
        percent = approach.sign * approach.grade_percent
        case.line["grade"] = [{"from_mp": span[0], "to_mp": span[1], "percent": percent}]


def _set_a_target(
    case: Case, done: Switching, approach: Approach, random: Random
) -> targets.Setter:
    stops = targets.STOPS | {targets.cut_in_the_block: 30}
    setter = pick(random, targets.LIMITS if approach.mph > 15 and random.random() < 0.3 else stops)
    setter(case, approach, 0.0, max(5, 5 * round(approach.mph * random.uniform(0.2, 0.6) / 5)))
    if done.presses("RESTRICTED MODE ON") and not done.presses("RESTRICTED MODE OFF"):
        limit = Limit(0.0, LINE_TO_MP, RESTRICTED_MPH, RESTRICTED_MARGIN_MPH, state="restricted")
        case.limits = [limit]
    return setter


def _handle_anyhow(
    case: Case, done: Switching, approach: Approach, run_s: float, random: Random
) -> None:
    """Work left undone is a fault already, and the manual promises nothing of two."""
    for _ in range(pick(random, {0: 45, 1: 30, 2: 15, 3: 10})):
        act = pick(random, engineers.ACTS)(random, approach)
        case.acts.append(delayed(done.departs_s + 1 + run_s * random.random(), act))
    if done.left_undone:
        return
    if approach.consist.cars and random.random() < 0.25:
        done.extras.append(switching.bleeds(random, done, approach))
    elif random.random() < 0.3:
        case.faults.append(delayed(done.departs_s + 1, draw_fault(random, approach, False)))
