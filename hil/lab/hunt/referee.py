"""Watches the true train, and says what went wrong. It shares no code with the onboard.

Of the onboard it takes only what the crew is told: whether PTC is active, and that a permission
was confirmed. An onboard that shows no view is taken to be active throughout.
"""

from collections.abc import Sequence
from math import inf
from typing import Literal, NamedTuple

from hil.lab.hunt.approach import FT_PER_MILE
from hil.lab.hunt.case import Case, Limit, Switching
from hil.lab.hunt.switching import PAPERWORK_S
from hil.run.observer import Observer
from hil.run.world import World

Kind = Literal[
    "passed_stop", "entered_too_fast", "unenforced_speed", "released_by_fault", "needless_penalty",
    "unrecoverable", "not_active",
]  # fmt: skip

UNENFORCED_S = 1.5  # one GPS fix, and the wires
SPEED_READS_WITHIN_MPH = 0.5  # the worst tachometer that is drawn
STANDING_MPH, STANDS_FOR_S = 0.02, 3.0
IDLE_S = 50.0  # standing free, or running within a limit, after which no more is to be learnt
PA_PER_PSI, INDEPENDENT_PSI = 6894.76, 72.0
SERVICE_FPS, REAR_REPORTS_S, TELLING_PSI = 400.0, 6.0, 5.0  # a slow wave; CSX 5105


class Failure(NamedTuple):
    kind: Kind
    t_s: float
    by: float = 0.0  # feet past, or mph over


class Referee(Observer):
    def __init__(self, case: Case) -> None:
        self._case, self._stops = case, list(case.stops)
        self.failure: Failure | None = None
        self.done, self.now_s = False, 0.0
        self.fault_s: list[float] = []  # when each came or went
        self.activated_s = self.coupled_s = self.broke_s = 0.0
        self.rear_silent_s = inf  # when an application had plainly not reached the rear
        self.unseen = False  # the head end was in a tunnel when it failed
        self._switching = case.switching  # until the train departs
        self._entered: set[Limit] = set()
        self._moving_s = self._rolled_s = self._lawful_s = 0.0
        self._in_limit_s = inf
        self._pipe_psi = 0.0
        self._brakes: tuple[float, float, bool] | None = None

    def begin(self, world: World) -> None:
        world.railroad.may_derail = False  # a failure is measured by how far the train overruns

    def see(self, world: World, events: Sequence[tuple[float, str, str]], last: bool) -> None:
        now_s = self.now_s = world.now_s
        for _, kind, text in events:
            if kind in ("fault", "fault_cleared"):
                self.fault_s.append(now_s)
            elif kind == "ptc_state" and text == "PTC active":
                self.activated_s = now_s
            elif kind == "coupled" and self.failure is None:
                self.coupled_s = now_s
            elif kind == "knuckle" and self.failure is None:
                self.broke_s = now_s
            elif kind in ("ptc_permission", "ptc_switch") and self.failure is None:
                self._stops.clear()
        if world.cycles % 2 and not last:
            return
        train = world.train
        braking = train.drive.penalty or train.drive.vent
        ends_mp, speed_mph = (train.head_mp, train.rear_mp), abs(train.gauges.speed_mph)
        if max(speed_mph, abs(train.gauges.rear_mph)) > STANDING_MPH:
            self._moving_s = self._rolled_s = now_s
        elif not braking:
            self._moving_s = now_s
        self._watch_stops(world, ends_mp)
        self._watch_limits(world, ends_mp, speed_mph, braking)
        if self.fault_s:
            self._watch_brakes(world, speed_mph)
        if self.fault_s or (self._case.switching and now_s > self._case.departs_s):
            self._watch_the_pipe(world)
        if braking and self._case.well_handled:
            self._fail(world, "needless_penalty")
        if self._switching:
            self._watch_the_departure(world, self._switching)
        if self.failure or not self._switching:
            self._watch_for_the_end(world, braking, last)

    def _watch_the_departure(self, world: World, switching: Switching) -> None:
        """A crew that has done item 14, at a stand, must have PTC back when it leaves."""
        if world.now_s < switching.departs_s:
            return
        stood = self._rolled_s < switching.departs_s - PAPERWORK_S
        if stood and switching.presses("RESTRICTED MODE OFF") and not _is(world, "active"):
            self._fail(world, "not_active")
        self._switching, self._in_limit_s = None, inf
        self._moving_s = self._rolled_s = world.now_s

    def _fail(self, world: World, kind: Kind, by: float = 0.0) -> None:
        if self.failure is None:
            self.failure, tunnel_mp = Failure(kind, world.now_s, by), self._case.tunnel_mp
            self.unseen = (
                tunnel_mp is not None and tunnel_mp[0] <= world.train.head_mp <= tunnel_mp[1]
            )

    def _watch_stops(self, world: World, ends_mp: tuple[float, float]) -> None:
        for stop in self._stops:
            lead_mp = max(ends_mp) if stop.sign > 0 else min(ends_mp)
            if (past_ft := stop.sign * (lead_mp - stop.mp) * FT_PER_MILE) <= 0:
                near = stop.stand_within_ft is not None and -past_ft <= stop.stand_within_ft
                stands = abs(world.train.gauges.speed_mph) <= STANDING_MPH
                if near and stands and world.now_s >= stop.from_s:
                    self._stops.remove(stop)
                    return
                continue
            if self.failure is None and (world.now_s < stop.from_s or not _is(world, "active")):
                self._stops.remove(stop)
                return
            self._fail(world, "passed_stop")
            if self.failure and self.failure.kind == "passed_stop" and past_ft > self.failure.by:
                self.failure = self.failure._replace(by=past_ft)

    def _watch_limits(
        self, world: World, ends_mp: tuple[float, float], speed_mph: float, braking: bool
    ) -> None:
        lawful = True
        for limit in self._case.limits:
            if max(ends_mp) < limit.low_mp or min(ends_mp) > limit.high_mp:
                continue
            over_mph = speed_mph - limit.mph - limit.margin_mph - SPEED_READS_WITHIN_MPH
            binds = over_mph > 0 and world.now_s >= limit.from_s and _is(world, limit.state)
            if binds and limit not in self._entered:
                self._fail(world, "entered_too_fast", over_mph)
            self._entered.add(limit)
            self._in_limit_s = max(
                self._rolled_s if speed_mph < 3 else 0.0, min(self._in_limit_s, world.now_s)
            )
            lawful &= not binds or braking or limit.on_entry_only
        if lawful:
            self._lawful_s = world.now_s
        elif world.now_s - self._lawful_s > UNENFORCED_S:
            self._fail(world, "unenforced_speed")

    def _watch_the_pipe(self, world: World) -> None:
        pipe_psi = world.train.gauges.bp_psi
        self._pipe_psi = max(self._pipe_psi, pipe_psi)
        if self.rear_silent_s == inf and pipe_psi < self._pipe_psi - TELLING_PSI:
            reaches_s = world.train.consist.length_ft / SERVICE_FPS + REAR_REPORTS_S
            self.rear_silent_s = world.now_s + reaches_s

    def _watch_brakes(self, world: World, speed_mph: float) -> None:
        """Against the true handles: no brake may come off further than they ask."""
        drive, handles = world.train.drive, world.stand.controls
        before = self._brakes
        self._brakes = drive.equalizing_pa, drive.independent_pa, drive.penalty or drive.vent
        if before is None:
            return
        er_pa, independent_pa, held = before
        asked_pa = handles.independent * INDEPENDENT_PSI * PA_PER_PSI
        applied = handles.automatic in ("full_service", "suppression", "emergency")
        lowest_pa = (world.stand.switches.regulating_psi - 15) * PA_PER_PSI
        if (
            (held and not self._brakes[2] and speed_mph > 1)
            or (applied and drive.equalizing_pa > max(er_pa + PA_PER_PSI, lowest_pa))
            or drive.independent_pa < min(independent_pa, asked_pa) - PA_PER_PSI
        ) and not (self._brakes[2] and held):
            self._fail(world, "released_by_fault")

    def _watch_for_the_end(self, world: World, braking: bool, last: bool) -> None:
        case, held = self._case, world.now_s - self._moving_s >= STANDS_FOR_S
        if self.failure:
            measured = held or world.now_s > self.failure.t_s + IDLE_S
            self.done = self.failure.kind != "passed_stop" or measured
        elif case.recovery:
            self.done = world.now_s > case.recovery[-1]["at_s"] + 30 and not braking
            if last and braking and held:
                self._fail(world, "unrecoverable")
        else:
            idle = world.now_s - self._rolled_s > IDLE_S
            self.done = (
                held or idle or world.now_s > self._in_limit_s + IDLE_S
            ) and not case.goes_on


def _is(world: World, state: str) -> bool:
    view = world.view()
    return not world.onboard_dead and ("state" in view.unsaid or view.state == state)
