"""What the books require of a consist before it turns a wheel."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from hil.files.rules.citations import Citation
from hil.files.rules.rule_set import RuleSet, built_in_rules
from hil.rulebook.makeup import Makeup, is_empty
from hil.rulebook.steep_grades import descent_mph, entries_for
from onboard.rules.profile import Railroad

_CUT_OUT_TOGETHER = Citation(rule="CSX 5002 D", limit=2)  # where the rules have no such check
_TELEMETRY_TONS = Citation(rule="CSX 5701", limit=4000)  # likewise
_BLOCK_CARS = 30  # CSX 4465, 4466
_HEAVY_CAR_TONS, _MOST_AXLE_TONS = 100.0, 39.4  # ours


class Restriction(NamedTuple):
    rule: str
    met: bool
    text: str


def restrictions_of(
    train: Makeup, rules: RuleSet | Railroad, grade_percent: float
) -> list[Restriction]:
    rules = built_in_rules(rules) if isinstance(rules, str) else rules
    speed = f"{train.most_mph:g} mph at most, for {train.speed_reason}"
    return [
        *_brakes(train, rules),
        *_power(train, rules),
        *_placement(train),
        Restriction(train.speed_rule, True, speed),
        *_descent(train, rules, abs(grade_percent)),
    ]


def heavy_train_mph(percent: float) -> float:
    return 35.0 if percent < 1.3 else 30.0  # CP job aid 4.1


def most_cut_out_together(train: Makeup) -> int:
    runs = (len(list(run)) for out, run in groupby(train.cars, lambda e: e.cut_out) if out)
    return max(runs, default=0)


def _at_most(rule: str, count: float, most: float, what: str) -> Restriction:
    return Restriction(rule, count <= most, f"{count:,.0f} {what}, of {most:,.0f} allowed")


def _brakes(train: Makeup, rules: RuleSet) -> Iterator[Restriction]:
    vehicles, cited = train.consist.vehicles, rules.checks["too_few_brakes"]
    percent = train.operative_percent(sum(each.cut_out for each in vehicles))
    text = f"{percent:.1f}% of brakes operative, of {cited.limit:g}% needed"
    yield Restriction(cited.rule, percent >= cited.limit, text)
    if most := most_cut_out_together(train):
        together = rules.checks.get("brakes_cut_out_together", _CUT_OUT_TOGETHER)
        yield _at_most(together.rule, most, together.limit, "brakes cut out together")
    if train.cars and vehicles[-1].cut_out:
        yield Restriction("CSX 4203", False, "the rear car's brake is cut out")


def _power(train: Makeup, rules: RuleSet) -> Iterator[Restriction]:
    cited = rules.checks
    for check, axles, what in (
        ("too_many_powered_axles", train.powered_axles, "powered axles at the head end"),
        ("too_many_dynamic_axles", train.dynamic_axles, "dynamic brake axles at the head end"),
    ):
        if train.cars:
            yield _at_most(cited[check].rule, axles, cited[check].limit, what)
    if train.helper_axles:
        helper = cited["too_many_helper_axles"]
        yield _at_most(
            helper.rule, train.helper_axles, helper.limit, "powered axles on a rear helper"
        )
        if train.consist.passenger:
            yield Restriction("CSX 5602 D", False, "a helper is shoving a passenger train")
    yield _at_most("CSX 4351", len(train.head_end), 12 if train.cars else 15, "locomotives")


def _placement(train: Makeup) -> Iterator[Restriction]:
    cars, consist = train.cars, train.consist
    heaviest = max(consist.vehicles, key=lambda each: each.tons / each.axles)
    if heaviest.tons / heaviest.axles > _MOST_AXLE_TONS:
        text = f"a {heaviest.kind} of {heaviest.tons:g} tons is overweight, or is a row's total"
        yield Restriction("CSX 4451", False, text)
    if consist.passenger and cars:
        yield _at_most("CSX 4407", len(cars), 30, "passenger cars")
    elif train.type == "intermodal":
        yield _at_most("CSX 4402", sum(each.tons for each in cars), 9000, "intermodal tons")
        yield _at_most("CSX 4402", consist.length_ft, 10_000, "feet of intermodal train")
        return
    for number, car in enumerate(cars[:5] if consist.tons > 6000 else [], 1):
        if car.kind in ("flat", "intermodal") and car.length_ft > 80 and car.tons < 50:
            yield Restriction(
                "CSX 4466", False, f"car {number}, a long empty flat, is in the first 5"
            )
    for first, last in _blocks([is_empty(each) for each in cars]):
        loads = sum(not is_empty(each) and each.kind != "caboose" for each in cars[last:])
        yield _at_most("CSX 4466", loads, 5, f"loads behind the empties at cars {first} to {last}")
    heavy = [each.kind in ("hopper", "gondola") and each.tons > _HEAVY_CAR_TONS for each in cars]
    for first, last in _blocks(heavy):
        text = f"the heavy loads at cars {first} to {last} belong next behind the engine"
        yield Restriction("CSX 4465", all(heavy[:first]), text)


def _blocks(marked: list[bool]) -> Iterator[tuple[int, int]]:
    """The first and last car numbers of each long run of marked cars."""
    for mark, run in groupby(enumerate(marked, 1), lambda each: each[1]):
        numbers = [number for number, _ in run]
        if mark and len(numbers) >= _BLOCK_CARS:
            yield numbers[0], numbers[-1]


def _descent(train: Makeup, rules: RuleSet, percent: float) -> Iterator[Restriction]:
    if percent < 1 or train.consist.passenger:
        return
    cited, down = rules.checks, f"down {percent:g}%"
    mph = most_descent_mph(train, percent, train.all_dynamic_axles)
    if not train.cars:
        yield Restriction("CSX 5559 A", True, f"{mph:g} mph at most {down}, running light")
    elif "descent_too_fast" in cited:
        entries = entries_for(percent, train.unit_train, train.trailing_tons)
        needs = ", ".join(f"{each.axles} for {each.mph} mph" for each in entries) or "no entry"
        text = f"{mph:g} mph at most {down}, on {train.all_dynamic_axles} dynamic axles ({needs})"
        yield Restriction(
            cited["descent_too_fast"].rule, any(each.mph == mph for each in entries), text
        )
    elif train.tons_per_brake > (heavy := cited["heavy_train_descent_too_fast"]).limit:
        text = f"{heavy_train_mph(percent):g} mph at most {down}, for a heavy train"
        yield Restriction(heavy.rule, True, text)
    armed = cited.get("grade_with_telemetry_not_armed", _TELEMETRY_TONS)
    if train.needs_telemetry and (percent >= 2 or train.trailing_tons > armed.limit):
        yield Restriction(armed.rule, True, f"two-way telemetry is needed {down}, at any speed")


def most_descent_mph(train: Makeup, percent: float, dynamic_axles: int) -> float:
    if train.cars:
        return descent_mph(percent, train.unit_train, train.trailing_tons, dynamic_axles)
    several = len(train.head_end) > 1
    return 25.0 if percent > 1.75 else 35.0 if percent <= 1.5 and several else 30.0  # item A.7
