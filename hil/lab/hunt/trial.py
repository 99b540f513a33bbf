"""Runs a case through the wires, and judges whether anything could have done better."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

from hil.files.library import find
from hil.files.lines.loading import load_line
from hil.files.scenario.file import ScenarioFile
from hil.files.scenario.loading import Scenario
from hil.lab.hunt.approach import FPS_PER_MPH
from hil.lab.hunt.case import Case, Keys, only_before
from hil.lab.hunt.referee import Failure, Referee
from hil.run.run import virtual_run
from onboard.track.territory import Territory

WIRES_S = 0.25  # for news to reach the onboard, and its answer the valve
LOST_AFTER_S = {"office": 10.5, "gps": 0.0, "htd": 0.0}  # from the manual; on CAN, 0.5 s
NO_BETTER_FT, NO_BETTER_MPH, NO_BETTER_SHARE = 5.0, 0.5, 0.05


class Verdict(NamedTuple):
    failure: Failure | None
    unavoidable: bool = False


def scenario_of(case: Case) -> Scenario:
    if isinstance(case.line, str):
        territory = load_line(find("territories", case.line))
    else:
        territory = Territory.model_validate(case.line)
    file = ScenarioFile.model_validate(case.scenario_keys("line", "consist"))
    cuts = {each.keys["id"]: each.cars for each in case.cuts}
    return Scenario(file, territory, case.consist, case.consist, territory, cuts=cuts)


def refereed(case: Case) -> Referee:
    run = virtual_run(scenario_of(case), referee := Referee(case))
    while run.cycle() and not referee.done:
        pass
    return referee


def judge(case: Case, referee: Referee) -> Verdict:
    failure = referee.failure
    if failure is None or failure.kind in (
        "released_by_fault",
        "needless_penalty",
        "unrecoverable",
        "not_active",
    ):
        return Verdict(failure)
    if (knowable_s := _knowable_s(case, referee, failure)) >= failure.t_s:
        return Verdict(failure, unavoidable=True)
    best = refereed(_with_an_emergency(case, knowable_s)).failure
    if best is None or best.kind != failure.kind:
        return Verdict(failure)
    near = NO_BETTER_MPH
    if failure.kind == "passed_stop":
        mph = case.switching.mph if case.switching else case.start["speed_mph"]
        near = NO_BETTER_FT + mph * FPS_PER_MPH * WIRES_S
    return Verdict(failure, failure.by <= best.by * (1 + NO_BETTER_SHARE) + near)


def _knowable_s(case: Case, referee: Referee, failure: Failure) -> float:
    """The last surprise before the failure. Nothing that the engineer does is one."""
    appeared_s = case.stops[0].from_s if case.stops else case.limits[0].from_s
    times_s = [appeared_s, referee.activated_s, case.departs_s, referee.coupled_s]
    if case.switching and case.switching.air_bottled:  # as behind a closed angle cock
        times_s.append(referee.rear_silent_s)
    if case.switching and case.switching.leads_without_air:  # nothing stops them once they part
        times_s.append(referee.broke_s)
    struck_s = [each for each in referee.fault_s if each < failure.t_s]
    for fault in case.fault_keys if struck_s else ():
        if struck_s[-1] <= appeared_s and len(struck_s) == 1 and _never_delivered(case, fault):
            return inf
        times_s.append(struck_s[-1])
        device, lying = fault.get("device"), fault["kind"].startswith("sensor")
        if fault["kind"] == "angle_cock_closed":  # it shows only in an application
            times_s.append(referee.rear_silent_s)
        elif lying and device == "locomotive" and referee.unseen:  # nothing can contradict it
            times_s.append(inf)
        elif device and not lying:  # a silence shows only when it has lasted
            since_s = max(struck_s[0], appeared_s) if device == "office" else struck_s[0]
            times_s.append(since_s + LOST_AFTER_S.get(device, 0.5))
    return max(times_s) + WIRES_S


def _never_delivered(case: Case, fault: Keys) -> bool:
    """A silent office makes each signal a stop, but says nothing of where a new order lies."""
    ordered = any("bulletin" in step or "authority" in step for step in case.railroad)
    mute = fault["kind"] == "device_silent" or fault.get("delay_s", 0) > LOST_AFTER_S["office"]
    return ordered and mute and fault["device"] == "office" and fault.get("way") != "to_device"


def _with_an_emergency(case: Case, at_s: float) -> Case:
    """By whatever means the onboard had, with the engineer's hands off from then on."""
    acts = [only_before(at_s, act) for act in case.acts]
    emergency: Keys = {
        "at_s": at_s,
        "press": "eot_emergency",
        "set": {"throttle": 0, "bail": False},
    }
    cut_off = (
        each.get("device") == "brake_valve" and "sensor" not in each for each in case.fault_keys
    )
    if not any(cut_off):
        emergency["set"]["automatic"] = "emergency"
    return replace(case, acts=[*acts, [emergency]], recovery=[], goes_on=False)
