"""Puts a target of each kind on a case's line."""

from collections.abc import Callable
from random import Random

from hil.files.consists.consist import Consist
from hil.lab.hunt.approach import FT_PER_MILE, TARGET_MP, Approach, draw_cars, log_uniform
from hil.lab.hunt.case import Case, Cut, Keys, Limit, Stop

LINE_TO_MP = 20.0
DIRECTION = {1: "increasing", -1: "decreasing"}
MARGIN_MPH, RESTRICTED_MPH, RESTRICTED_MARGIN_MPH = 5.0, 20.0, 2.0  # from the manual
APPROACH_MEDIUM_MPH, STAND_WITHIN_FT = 40.0, 1500.0 + 25.0  # the same, and a fix's error
_ZONE_FT = 2 * FT_PER_MILE

# Given when it is to appear, and a limit's speed.
Setter = Callable[[Case, Approach, float, float], None]


def _add(case: Case, feature: str, *rows: Keys) -> None:
    if isinstance(case.line, dict):  # the test track has its signals already
        case.line.setdefault(feature, []).extend(rows)


def _signal(case: Case, approach: Approach, **more: object) -> str:
    name = "E10" if approach.sign > 0 else "W10"
    _add(
        case, "signal", {"id": name, "mp": TARGET_MP, "direction": DIRECTION[approach.sign]} | more
    )
    return name


def _span(approach: Approach, from_short_ft: float, to_short_ft: float) -> Keys:
    low_mp, high_mp = sorted((approach.mp(from_short_ft), approach.mp(to_short_ft)))
    return {"from_mp": low_mp, "to_mp": high_mp}


def _stop(case: Case, approach: Approach, at_s: float, **order: object) -> None:
    case.railroad += [{"at_s": at_s, **order}] * bool(order)
    case.stops.append(Stop(TARGET_MP, approach.sign, at_s))


def stop_signal(case: Case, approach: Approach, at_s: float, mph: float) -> None:
    _stop(case, approach, at_s, signal={"id": _signal(case, approach), "aspect": "stop"})


def occupied_block(case: Case, approach: Approach, at_s: float, mph: float) -> None:
    _signal(case, approach)
    _stop(case, approach, at_s, train=_train_beyond(approach))


def cut_in_the_block(case: Case, approach: Approach, at_s: float, mph: float) -> None:
    assert case.switching is not None
    _signal(case, approach)
    cars = Consist(tuple(draw_cars(random := Random(case.seed), random.randint(1, 10))))
    beyond_ft = log_uniform(random, 20, 5000)
    low_mp = _span(approach, -beyond_ft, -beyond_ft - cars.length_ft)["from_mp"]
    case.switching.cuts.append(Cut({"id": "B", "milepost": low_mp, "hand_brakes": cars.cars}, cars))
    _stop(case, approach, 0.0)


def end_of_authority(case: Case, approach: Approach, at_s: float, mph: float) -> None:
    _stop(case, approach, at_s, authority=_span(approach, 0, 9 * FT_PER_MILE))


def work_zone(case: Case, approach: Approach, at_s: float, mph: float) -> None:
    zone = {"id": "W", "kind": "work_zone", **_span(approach, 0, -_ZONE_FT)}
    _stop(case, approach, at_s, bulletin=zone)


def end_of_track(case: Case, approach: Approach, at_s: float, mph: float) -> None:
    _add(case, "track", {"id": "main", **_span(approach, 0, 10 * FT_PER_MILE)})
    _stop(case, approach, 0.0)


def switch_against(case: Case, approach: Approach, at_s: float, mph: float) -> None:
    _switch(case, approach, -approach.sign, _span(approach, 0, _ZONE_FT), kind="hand")
    _stop(case, approach, at_s, switch={"id": "X", "position": "reverse"})


def posted_limit(case: Case, approach: Approach, at_s: float, mph: float) -> None:
    _add(case, "speed", {**(span := _span(approach, 0, -_ZONE_FT)), "mph": mph})
    case.limits.append(Limit(span["from_mp"], span["to_mp"], mph, MARGIN_MPH))


def slow_order(case: Case, approach: Approach, at_s: float, mph: float) -> None:
    span = _span(approach, 0, -_ZONE_FT)
    case.railroad.append({"at_s": at_s, "bulletin": {"id": "S", "mph": mph, **span}})
    case.limits.append(Limit(span["from_mp"], span["to_mp"], mph, MARGIN_MPH, at_s))


def turnout(case: Case, approach: Approach, at_s: float, mph: float) -> None:
    _switch(case, approach, approach.sign, _span(approach, 0, -_ZONE_FT), mph=mph)
    case.railroad.append({"at_s": 0, "switch": {"id": "X", "position": "reverse"}})
    case.limits.append(Limit(TARGET_MP, TARGET_MP, mph, MARGIN_MPH))


def restricting_signal(case: Case, approach: Approach, at_s: float, mph: float) -> None:
    _signal(case, approach, kind="permissive")
    case.railroad.append({"at_s": 0, "train": _train_beyond(approach)})
    _restricted_beyond(case, approach, 0.0)


def stop_and_proceed(case: Case, approach: Approach, at_s: float, mph: float) -> None:
    _signal(case, approach, kind="permissive", plate=True)
    case.railroad.append({"at_s": at_s, "train": _train_beyond(approach)})
    case.stops.append(Stop(TARGET_MP, approach.sign, at_s, STAND_WITHIN_FT))
    _restricted_beyond(case, approach, at_s)


def approach_medium(case: Case, approach: Approach, at_s: float, mph: float) -> None:
    """Two signals short of a stop."""
    _signal(case, approach)
    _signal(case, approach, id="M", mp=approach.mp(approach.gap_ft / 2), four_aspect=True)
    _signal(case, approach, id="S", mp=approach.mp(-3 * _ZONE_FT))
    case.railroad.append({"at_s": 0, "signal": {"id": "S", "aspect": "stop"}})
    case.limits.append(
        Limit(TARGET_MP, TARGET_MP, APPROACH_MEDIUM_MPH, MARGIN_MPH, on_entry_only=True)
    )


def diverging_route(case: Case, approach: Approach, at_s: float, mph: float) -> None:
    """Approach diverging, and then diverging approach or diverging clear."""
    turnout(case, approach, at_s, mph)
    _signal(case, approach, id="A", mp=approach.mp(approach.gap_ft / 2))
    _signal(case, approach, mp=approach.mp(approach.gap_ft / 4))
    _signal(case, approach, id="S", mp=approach.mp(-0.9 * _ZONE_FT), track="siding")
    if case.seed % 2:
        case.railroad.append({"at_s": 0, "signal": {"id": "S", "aspect": "stop"}})


def _restricted_beyond(case: Case, approach: Approach, at_s: float) -> None:
    span = _span(approach, 0, -_ZONE_FT)
    limit = Limit(span["from_mp"], span["to_mp"], RESTRICTED_MPH, RESTRICTED_MARGIN_MPH, at_s, True)
    case.limits.append(limit)


def _switch(case: Case, approach: Approach, facing: int, siding: Keys, **more: object) -> None:
    main = {"id": "main", "from_mp": 0.0, "to_mp": LINE_TO_MP}
    _add(case, "track", main, {"id": "siding", "kind": "siding", **siding})
    switch = {"id": "X", "mp": TARGET_MP, "track": "main", "reverse": "siding"}
    _add(case, "switch", switch | {"facing": DIRECTION[facing]} | more)


def _train_beyond(approach: Approach) -> Keys:
    place = {"milepost": approach.mp(-1.9 * FT_PER_MILE), "direction": DIRECTION[approach.sign]}
    return {"id": "X", "length_ft": 1000, **place}


def add_tunnel(case: Case, approach: Approach, random: Random) -> None:
    """The train goes in soon after the start, since it needs one fix to be placed at all."""
    span = _span(approach, approach.gap_ft - random.uniform(5, 60), -_ZONE_FT)
    if approach.rear_first:
        head_ft = approach.gap_ft + approach.consist.length_ft
        span = _span(approach, head_ft - random.uniform(5, 60), -_ZONE_FT)
    _add(case, "limit", {"kind": "tunnel", **span})
    case.tunnel_mp = span["from_mp"], span["to_mp"]


STOPS: dict[Setter, int] = {
    stop_signal: 40, occupied_block: 8, end_of_authority: 14, work_zone: 12, end_of_track: 10,
    switch_against: 10,
}  # fmt: skip
LIMITS: dict[Setter, int] = {posted_limit: 35, slow_order: 20, turnout: 15, restricting_signal: 30}
# A route aspect takes the place of a plainer target in this share of its cases.
ROUTE_ASPECTS: dict[Setter, tuple[Setter, float]] = {
    stop_signal: (stop_and_proceed, 0.25),
    posted_limit: (approach_medium, 0.4),
    turnout: (diverging_route, 0.6),
}
SLOWING = (*LIMITS, approach_medium, diverging_route)
OWN_MPH: dict[Setter, float] = {
    restricting_signal: RESTRICTED_MPH,
    approach_medium: APPROACH_MEDIUM_MPH,
}
FROM_THE_OFFICE = (stop_signal, occupied_block, end_of_authority, work_zone, slow_order)
SUDDEN = (*FROM_THE_OFFICE, stop_and_proceed)  # these may appear in front of the train
