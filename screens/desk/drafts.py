"""The steps that the desk offers, ready to be edited and sent. Each menu is words by step."""

import json
from typing import get_args

from firmware_bridge.office_messages import Aspect, Position
from hil.files.scenario.actions import AT_A_CAR, FaultKind, LinkFaultKind
from hil.training.messages import Status

Menu = dict[str, str]


def _step(action: str, **keys: object) -> str:
    pairs = (f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in keys.items())
    return f"{action} = {{ {', '.join(pairs)} }}"


def _words(aspect: str) -> str:
    return aspect.replace("_", " ")


def signals(status: Status) -> Menu:
    return {
        _step("signal", id=name, aspect=aspect): f"{name}, now {_words(shown)}, to {_words(aspect)}"
        for name, shown in status.signals.items()
        for aspect in get_args(Aspect)
        if aspect != shown
    }


def switches(status: Status) -> Menu:
    return {
        _step("switch", id=name, position=position): f"{name}, now {lies}, to {position}"
        for name, lies in status.switches.items()
        for position in get_args(Position)
        if position != lies
    }


def bulletins(status: Status) -> Menu:
    low_mp, high_mp = sorted(round(status.milepost + status.ahead * miles, 1) for miles in (3, 4))
    name, span = f"B{int(status.t_s)}", {"from_mp": low_mp, "to_mp": high_mp}
    return {
        _step("bulletin", id=name, **span, mph=20): "A slow order, three miles ahead",
        _step("bulletin", id=name, kind="work_zone", **span): "A work zone, three miles ahead",
        f"directive = {{ {_step('bulletin', id=name, **span, mph=20)} }}": (
            "The slow order as a directive, to be copied and repeated"
        ),
        'void = "B"': "Void a bulletin",
    }


def faults(status: Status) -> Menu:
    menu = {f'clear = "{kind}"': f"Clear: {kind.replace('_', ' ')}" for kind in status.faults}
    for kind in get_args(FaultKind):
        where: dict[str, object] = {}
        if kind in AT_A_CAR and status.cars:
            where = {"car": status.cars // 2 + 1}
        elif kind in get_args(LinkFaultKind):
            where = {"device": "gps"}
        elif kind == "wayside_silent":
            where = {"id": next(iter(status.signals), "")}
        menu[_step("fault", kind=kind, **where)] = kind.replace("_", " ").capitalize()
    return menu
