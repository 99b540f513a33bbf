"""Puts each sample of a run to every check of its railroad."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from hil.examiner import checks, orders  # noqa: F401  (importing them registers them)
from hil.examiner.check import CHECKS, Breach, Cited
from hil.examiner.order import LINGERS_S, ORDERS, Act
from hil.examiner.sample import Sample
from hil.examiner.trip import Trip
from hil.files.scenario.loading import Scenario
from onboard.events import Event

SAME_BREACH_S = 30.0  # one that comes back sooner is the same finding
# One incident is one violation, however many of these it sets off.
_ONE_AN_INCIDENT = "passed_a_stop_signal", "occupied_main_without_authority", "ten_mph_over"


class Finding(NamedTuple):
    t_s: float
    milepost: float
    rule: str
    check: str
    done: str
    asks: str
    points: int

    @property
    def text(self) -> str:
        return f"{self.done}. {self.asks}"


class Examiner:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._cited = scenario, scenario.rules.checks
        self._tests = [(name, CHECKS[name].test, each.limit) for name, each in self._cited.items()]
        self._ordered_until_s: dict[Act | None, float] = {}
        self._began: dict[str, tuple[Sample, Breach]] = {}
        self._told_s: dict[str, float] = {}
        self._unjudged_until_s = -inf  # while the control stand is silent, nobody is driving
        self._earlier_events: list[Event] = []
        self.trip: Trip | None = None
        self.findings: list[Finding] = []

    def see(self, sample: Sample, events: Sequence[Event]) -> None:
        if sample.stand_heard == 0:
            self._unjudged_until_s = sample.t_s + (LINGERS_S if self.trip else 0.0)
            if self.trip is None:  # a trip begins with the handles as they were first seen
                self._earlier_events += events
                return
        if self.trip is None:
            self.trip, events = Trip(self._scenario, sample), [*self._earlier_events, *events]
        trip = self.trip
        trip.see(sample, events)
        if sample.t_s <= self._unjudged_until_s:
            self._began = {}
            return
        for name, cited in self._scenario.rules.orders.items():
            if ORDERS[name].in_force(trip, cited.limit):
                self._ordered_until_s |= dict.fromkeys(ORDERS[name].acts, sample.t_s + LINGERS_S)
        breaches = {
            name: each
            for name, test, limit in self._tests
            if (each := test(trip, limit))
            and sample.t_s > self._ordered_until_s.get(CHECKS[name].marks_down, -inf)
        }
        self._began = {name: self._began.get(name, (sample, breaches[name])) for name in breaches}
        for name, breach in breaches.items():
            if sample.t_s - self._began[name][0].t_s >= CHECKS[name].lasting_s:
                fresh = name not in self._told_s or sample.t_s - self._told_s[name] > SAME_BREACH_S
                if (fresh or isinstance(breach, Event)) and not self._same_incident(name, sample):
                    self.findings.append(self._finding(name, breach))
                self._told_s[name] = sample.t_s

    def _same_incident(self, name: str, sample: Sample) -> bool:
        found_s = (each.t_s for each in self.findings if each.check in _ONE_AN_INCIDENT)
        return name in _ONE_AN_INCIDENT and sample.t_s - max(found_s, default=-inf) <= SAME_BREACH_S

    def _finding(self, name: str, latest: Breach) -> Finding:
        (began, first), cited, check = self._began[name], self._cited[name], CHECKS[name]
        breach = latest if check.settles or isinstance(latest, Event) else first
        t_s, rule, done = began.t_s, cited.rule, str(breach)
        if isinstance(breach, Event):
            t_s, done = breach.t_s, breach.text
        elif isinstance(breach, Cited):
            rule, done = rule if cited.always else breach.rule, breach.done
        asks = check.asks.format(limit=f"{cited.limit:g}")
        return Finding(t_s, round(began.head_mp, 2), rule, name, done, asks, check.points)
