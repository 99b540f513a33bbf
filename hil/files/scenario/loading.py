"""Loads a scenario with the files that it names, and checks them against each other."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import TypeVar, get_args

import tomli

from hal.files.bad_input import BadInput, quoted, suggestion
from hal.files.toml_lines import KeyPath
from hal.files.toml_model import Mistake, as_bad_input, load, located
from hil.files.consists.consist import Consist
from hil.files.consists.loading import load_consist
from hil.files.consists.switched import THE_TRAIN
from hil.files.library import Shelf, find
from hil.files.lines.loading import load_line
from hil.files.rules.citations import falls_under
from hil.files.rules.file import RulesFile
from hil.files.rules.rule_set import RuleSet, built_in_rules, find_rules, own_rules
from hil.files.scenario.actions import Settings
from hil.files.scenario.cut_places import misplaced_cuts
from hil.files.scenario.file import ScenarioFile, Step
from hil.files.scenario.jobs import SWITCHING
from hil.files.scenario.work import Work
from hil.files.tables.declared import declaring, refuse_unused
from onboard.brakes.automatic import positions_of
from onboard.rules.profile import Railroad
from onboard.track.territory import Territory

Loaded = TypeVar("Loaded")
_load_cut = partial(load_consist, led=False)


@dataclass(frozen=True)
class Scenario:
    file: ScenarioFile
    territory: Territory
    consist: Consist
    reported_consist: Consist
    onboard_territory: Territory
    rules_file: RulesFile | None = None  # if `file.rules` names no built-in
    cuts: Mapping[str, Consist] = field(default_factory=dict)  # of each `[[cut]]`, by its id

    @property
    def consists(self) -> dict[str, Consist]:
        return {THE_TRAIN: self.consist, **self.cuts}

    @cached_property
    def rules(self) -> RuleSet:
        return own_rules(self.rules_file) if self.rules_file else built_in_rules(self.file.rules)

    @property
    def regulating_psi(self) -> float:
        return self.file.start.regulating_psi or self.consist.standard_psi


def load_scenario(name: str | Path, beside: Path = Path()) -> Scenario:
    """A path, or the name of a built-in."""
    path = find("scenarios", str(name), beside, also="lessons")
    try:
        return _with_its_files(load(ScenarioFile, path), path.parent)
    except Mistake as mistake:
        raise located(mistake, path) from None


def scenario_from(keys: Mapping[str, object], beside: Path = Path()) -> Scenario:
    """From what a scenario file would hold."""
    with as_bad_input():
        return _with_its_files(ScenarioFile.model_validate(keys), beside)


def checked_step(keys: Mapping[str, object], scenario: Scenario) -> Step:
    with as_bad_input():
        step = Step.model_validate({"at_s": 0, **keys})
        # These may name what an earlier step of this sort made, which is in no file.
        ground = step.ground and step.ground.model_copy(update={"cut": None})
        known = step.model_copy(update={"void": None, "ground": ground})
        for mistake in _Checker(scenario).step(known, ()):
            raise mistake
        return step


def typed_step(line: str, scenario: Scenario) -> Step:
    """A step as a person types it on one line, such as `press = "alerter", clear = "gps_jump"`."""
    try:
        keys = tomli.loads(f"step = {{ {line} }}")["step"]
    except (ValueError, RecursionError):
        remedy = 'Write it as in a scenario, such as: set = { automatic = "release" }'
        raise BadInput(f"{quoted(line)} is not valid TOML", remedy) from None
    return checked_step(keys, scenario)


def _with_its_files(file: ScenarioFile, beside: Path) -> Scenario:
    def named(shelf: Shelf, loader: Callable[[Path], Loaded], name: str, *at: str | int) -> Loaded:
        try:
            found = find(shelf, name, beside)
        except BadInput as error:
            raise Mistake(error.cause, error.remedy, at) from None
        return loader(found)

    with declaring(file.columns):
        territory = on_board = named("territories", load_line, file.territory, "territory")
        consist = reported = named("consists", load_consist, file.consist, "consist")
        if file.office.consist:
            reported = named("consists", load_consist, file.office.consist, "office", "consist")
        if file.start.territory:
            on_board = named("territories", load_line, file.start.territory, "start", "territory")
        cuts = {
            cut.id: named("consists", _load_cut, cut.consist, "cut", index, "consist")
            for index, cut in enumerate(file.cut)
        }
        refuse_unused()
    rules = _rules_file(file, beside)
    scenario = Scenario(file, territory, consist, reported, on_board, rules, cuts)
    for mistake in _Checker(scenario).mistakes():
        raise mistake
    return scenario


def _rules_file(file: ScenarioFile, beside: Path) -> RulesFile | None:
    try:
        path = find_rules(file.rules, beside)
    except BadInput as error:
        raise Mistake(error.cause, error.remedy, ("rules",)) from None
    return load(RulesFile, path) if path else None


class _Checker:
    def __init__(self, scenario: Scenario) -> None:
        self._file, self._territory, self._consist = (
            scenario.file,
            scenario.territory,
            scenario.consist,
        )
        self._rules, self._cuts = scenario.rules, scenario.cuts
        works = [step.ground for step in self._file.step if step.ground]
        self._cut_names = {*self._cuts, *(each.leave_as for each in works if each.leave_as)}
        self._switched = bool(self._cuts) or any(each.parts_the_train for each in works)
        self._switched |= bool(self._file.work) or any(s.ask in SWITCHING for s in self._file.step)
        self._signals = {each.id for each in self._territory.signal}
        self._switches = {each.id for each in self._territory.switch}
        self._tracks = {each.id for each in self._territory.tracks}
        orders = (order for step in self._file.step for order in (step.bulletin, step.train))
        self._voidable = {order.id for order in orders if order}
        self._voidable |= {step.flag.id for step in self._file.step if step.flag}
        copied = (step.directive.bulletin for step in self._file.step if step.directive)
        self._voidable |= {order.id for order in copied if order}

    def mistakes(self) -> Iterator[Mistake]:
        start = self._file.start
        yield from self._placed(start.milepost, start.track, ("start",))
        yield from self._handle(start.set, ("start",))
        for index, cut in enumerate(self._file.cut):
            yield from self._placed(cut.milepost, cut.track, ("cut", index))
        yield from misplaced_cuts(self._file, self._territory, self._consist, self._cuts)
        for index, work in enumerate(self._file.work):
            yield from self._work(work, ("work", index))
        for index, step in enumerate(self._file.step):
            yield from self.step(step, ("step", index))
        for index, step in enumerate(self._file.mistake.step if self._file.mistake else ()):
            yield from self.step(step, ("mistake", "step", index))
        yield from self._has_car(start.picked_up, ("start", "picked_up"))
        for index, expect in enumerate(self._file.expect):
            for key, rule in expect.finding_claims:
                yield from _examined(rule, self._rules, ("expect", index, key))

    def step(self, step: Step, at: KeyPath) -> Iterator[Mistake]:
        yield from self._handle(step.set, at)
        yield from _known("bulletin, train or flag", step.void, self._voidable, (*at, "void"))
        if step.signal:
            yield from _known("signal", step.signal.id, self._signals, (*at, "signal"))
        if step.switch:
            yield from _known("switch", step.switch.id, self._switches, (*at, "switch"))
        if step.bulletin:
            yield from _known("track", step.bulletin.track, self._tracks, (*at, "bulletin"))
        if step.directive and (order := step.directive.bulletin):
            yield from _known("track", order.track, self._tracks, (*at, "directive"))
        if step.dispatcher:
            yield from _known("signal", step.dispatcher.stuck, self._signals, (*at, "dispatcher"))
        if step.train:
            yield from self._placed(step.train.milepost, step.train.track, (*at, "train"))
        if step.derail:
            derails = {each.id for each in self._territory.derail}
            yield from _known("derail", step.derail.id, derails, (*at, "derail"))
        if step.flag:
            yield from self._placed(step.flag.mp, step.flag.track, (*at, "flag"), "mp")
        if step.fault:
            yield from _known(
                "wayside", step.fault.id, self._signals | self._switches, (*at, "fault")
            )
            yield from self._has_car(step.fault.car, (*at, "fault"))
        if step.ground:
            for car in step.ground.cars_named:
                yield from self._has_car(car, (*at, "ground"))
            if not (self._switched and re.fullmatch(r"L[1-9]\d*", step.ground.cut or "")):
                yield from _known("cut", step.ground.cut, self._cut_names, (*at, "ground"))
            rear_cab = self._switched or self._consist.vehicles[-1].working
            if step.ground.change_ends and not rear_cab:
                remedy = "Put a locomotive at the rear, or run light."
                yield Mistake("there is no cab at the other end", remedy, (*at, "ground"))

    def _work(self, work: Work, at: KeyPath) -> Iterator[Mistake]:
        yield from _known("track", work.track, self._tracks, (*at, "track"))
        if work.pick_up and not re.fullmatch(r"L\d+", work.pick_up):  # one that is left later
            yield from _known("cut", work.pick_up, self._cut_names, (*at, "pick_up"))
        if ends := work.first_and_last:
            yield from self._has_car(ends[1], (*at, "set_out"))
        yield from self._has_car(work.cars, (*at, "cars"))
        for key in "shove_to_mp", "double_to_mp", "stop_at_mp":
            if (mp := getattr(work, key)) is not None:
                yield from self._placed(mp, work.track if key == "shove_to_mp" else None, at, key)

    def _placed(
        self, mp: float, track: str | None, at: KeyPath, key: str = "milepost"
    ) -> Iterator[Mistake]:
        here = [each.id for each in self._territory.tracks if each.holds(mp)]
        if not here:
            remedy = (
                f"The territory runs from {self._territory.from_mp:g} to {self._territory.to_mp:g}."
            )
            yield Mistake(f"there is no track at milepost {mp:g}", remedy, (*at, key))
        yield from _known(f"track at milepost {mp:g} named", track, here, (*at, "track"))

    def _handle(self, settings: Settings | None, at: KeyPath) -> Iterator[Mistake]:
        valve = self._file.start.brake_valve
        if settings and settings.automatic is not None:
            position = settings.automatic if isinstance(settings.automatic, str) else "service_zone"
            if position not in positions_of(valve):
                cause = f"the {valve} brake valve has no position {quoted(settings.automatic)}"
                remedy = "Use one of: " + ", ".join(positions_of(valve)).replace(
                    "service_zone", "a number"
                )
                yield Mistake(cause, remedy + ".", (*at, "set", "automatic"))

    def _has_car(self, car: int | None, at: KeyPath) -> Iterator[Mistake]:
        cars = self._consist.cars + sum(each.cars for each in self._cuts.values())
        if car and car > cars:
            have = "and the cuts have" if self._cuts else "has"
            yield Mistake(f"there is no car {car}", f"The train {have} {cars}.", at)


def _known(what: str, name: str | None, known: Collection[str], at: KeyPath) -> Iterator[Mistake]:
    if name is not None and name not in known:
        yield Mistake(f"there is no {what} {quoted(name)}", suggestion(name, sorted(known)), at)


def _examined(rule: str, rules: RuleSet, at: KeyPath) -> Iterator[Mistake]:
    """The run could not change the outcome of a claim about any other rule."""
    if not rule or rules.can_cite(rule):
        return
    parts = rules.citable
    known = sorted({*parts, *(re.sub(r" [A-Z]$", "", each) for each in parts)})
    wider = [each for each in known if falls_under(rule, each)]
    remedy = suggestion(rule, wider or known)
    others = (each for each in get_args(Railroad) if built_in_rules(each).can_cite(rule))
    if not wider and (other := next(others, None)):
        remedy += f' Or set rules = "{other}", which examines it.'
    yield Mistake(f"no check of the {rules.name} rules cites {quoted(rule)}", remedy, at)
