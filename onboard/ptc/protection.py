"""Protects a located train: looks ahead, predicts, and says when the brakes must go on."""

from math import floor, inf

import numpy as np

from onboard.events import Log
from onboard.navigator import Navigator
from onboard.ptc.braking.layout import SECTIONS, Sensed
from onboard.ptc.braking.predictor import Predictor
from onboard.ptc.braking.weakest import Weakest
from onboard.ptc.cab_inputs import CabInputs
from onboard.ptc.demands import Demand
from onboard.ptc.enforcement import REVIEW_EVERY_S, Enforcement
from onboard.ptc.guard.bounds import Bounds
from onboard.ptc.guard.guard import SLOW_FPS, Train, guard_doubts, guard_speed, guard_stops, room_ft
from onboard.ptc.guard.recoil import Recoil
from onboard.ptc.horn import HornProtection
from onboard.ptc.locator import Locator
from onboard.ptc.lookahead import Lookahead
from onboard.ptc.office_link import OfficeLink
from onboard.ptc.speeds import SpeedTable, Zone, governing
from onboard.ptc.stop_finder import Remembered
from onboard.ptc.targets import Outlook, Target
from onboard.ptc.train_data import TrainData
from onboard.rules.profile import Rules
from onboard.track.database import TrackDatabase
from onboard.units import FT_PER_MILE

CLOSE_REVIEW_S = 0.25  # while an enforcement is near, or under way
CLOSE_S, CLOSE_FT = 5.0, 500.0
ROLLS_ON_GRADE = 0.001  # less than a car's rolling resistance
GAUGE_ERROR_PSI = 1.0
CYLINDER_RATIO = 2.5  # psi in a locomotive's cylinder for each of reduction
STILL_FT, STOOD_S = 0.05, 0.8  # under one count of the odometer; time for one at 0.1 mph


class Protection:
    def __init__(
        self,
        database: TrackDatabase,
        navigator: Navigator,
        bounds: Bounds,
        office: OfficeLink,
        trains: tuple[TrainData, ...],
        track: str,
        remembered: Remembered,
        rules: Rules,
        log: Log,
    ) -> None:
        self._database, self._navigator, self._bounds = database, navigator, bounds
        self._office, self._rules = office, rules
        lying = office.status.switches if office.status else {}
        self.locator = Locator(database, navigator, bounds, track, trains, lying)
        self.lookahead = Lookahead(database, self.locator, remembered, rules.restricted_mph)
        self.horn = HornProtection(rules.horn_warning_s, log)
        self.outlook = Outlook(self.locator.sign)
        self.limit: Zone | None = None  # where the train is thought to be
        self.strictest: Zone | None = None  # wherever it may be
        self.near_a_stop = self._stood = False
        self._still_from = inf, inf  # the time, and the place
        self.look_s = self._review_s = 0.0
        self._stops: dict[int, Target] = {}
        self._recoil = Recoil(self.locator.facing * navigator.forward_ft)
        self._downhill: list[int] = []
        self._observed_s: float | None = None
        self._reviewed_on: tuple[object, ...] = ()
        self._predictors: list[tuple[TrainData, Predictor]] = []
        self.protect(trains)

    def protect(self, trains: tuple[TrainData, ...]) -> None:
        """The train may be any of these. What was learned stays with the one it was learned of."""
        known = {id(train): each for train, each in self._predictors}
        self._predictors = [(each, known.get(id(each)) or self._fresh(each)) for each in trains]
        predictors = [each for _, each in self._predictors]
        self.trains, self.predictor = trains, Weakest(predictors) if trains[1:] else predictors[0]
        freight = all(each.train_type != "passenger" for each in trains)
        self.enforcement = Enforcement(self.predictor, self._rules, freight)
        self.locator.measure(trains)
        self.speeds = self._speeds_at(inf)
        self.review_now()

    def review_now(self) -> None:
        self.look_s = 0.0

    def step(self, now_s: float, cab: CabInputs, stopped: bool) -> None:
        locator, enforcement = self.locator, self.enforcement
        place_ft, may_roll = locator.facing * self._navigator.forward_ft, self._downhill
        self._recoil.step(
            now_s, place_ft, self._bounds.standing, may_roll if cab.rear_moving else ()
        )
        behind = None if self._recoil.sign == -locator.sign else self._stops.get(-locator.sign)
        close_behind = behind is not None and self._room_ft(behind, -locator.sign) < CLOSE_FT
        self._watch_for_a_stand(now_s, place_ft, stopped)
        if locator.follow(cab.stand.reverser, close_behind) or now_s >= self.look_s:
            self.look_s = (floor(now_s / REVIEW_EVERY_S + 1e-6) + 1) * REVIEW_EVERY_S - 1e-6
            self._look(stopped)
            self._review_s = 0.0
        moving = self._bounds.fastest_fps(locator.sign) > 0
        inputs = cab.stand, cab.switches, cab.air.emergency, cab.remotes_unlinked, moving
        if now_s >= self._review_s or inputs != self._reviewed_on:
            self._observe(now_s, cab)
            enforcement.review(now_s, self.outlook.targets, locator.sign)
            close = enforcement.due_s < now_s + CLOSE_S or cab.air.penalty or self.near_a_stop
            self._review_s = now_s + CLOSE_REVIEW_S - 1e-6 if close and moving else inf
            self._reviewed_on = inputs
        if enforcement.warning:
            enforcement.tick(now_s)
        if self.horn.crossing or self.horn.sounding:
            self.horn.step(locator, cab.stand.horn)

    def demands(self, cab: CabInputs, enforcing: str | None) -> list[Demand]:
        """The predictor's, and then the guard's."""
        enforcement, bounds = self.enforcement, self._bounds
        cause = enforcement.penalty.name if enforcement.penalty else enforcing
        asked = enforcement.penalty or enforcement.emergency
        train = self._train(bool(cab.rear_moving))
        demands = (
            Demand(cause, enforcement.emergency) if cause and asked else None,
            guard_stops(self._stops, bounds, train, cab.stand),
            guard_speed(self.strictest, bounds, self._rules),
            guard_doubts(bounds, self.locator.lost, self.near_a_stop),
        )
        return [each for each in demands if each]

    def _room_ft(self, stop: Target, sign: int) -> float:
        return room_ft(stop, sign, self._bounds, self._train(rear_moving=False))

    def _train(self, rear_moving: bool) -> Train:
        locator = self.locator
        return Train(
            locator.facing, locator.behind_ft, rear_moving, locator.nose_ft, self._recoil.sign
        )

    def _fresh(self, train: TrainData) -> Predictor:
        return Predictor(train.as_braked, train.train_type, self._database.profile, train.switched)

    def _speeds_at(self, temperature_f: float) -> list[SpeedTable]:
        mph = self._rules.restricted_mph
        return [SpeedTable(self._database, each, mph, temperature_f) for each in self.trains]

    def _watch_for_a_stand(self, now_s: float, place_ft: float, stopped: bool) -> None:
        """By the odometer too, since a tachometer that reads low shows a creep as a stop."""
        if not stopped or abs(place_ft - self._still_from[1]) > STILL_FT:
            self._still_from = now_s, place_ft
        had_stood, self._stood = self._stood, now_s - self._still_from[0] >= STOOD_S
        if self._stood and not had_stood:  # it may be off again before the next review
            if any(each.indication.stop_first for each in self.outlook.signals[:1]):
                self.review_now()

    def _look(self, stopped: bool) -> None:
        office, locator, stops = self._office, self.locator, self.lookahead.stops
        if (status := office.last_status) and status.temperature_f != self.speeds[0].temperature_f:
            self.speeds = self._speeds_at(status.temperature_f)
        locator.hear(office.last_status)
        bulletins = office.bulletins.bulletins if office.bulletins else ()
        stops.hear(office.status, office.last_status, bulletins)
        slow = self._bounds.fastest_fps(-locator.sign) > -SLOW_FPS
        outlook = self.outlook = self.lookahead.look(self.speeds, stopped, slow, self._stood)
        both_ways = (locator.sign, outlook.stop), (-locator.sign, outlook.stop_behind)
        self._stops = {sign: stop for sign, stop in both_ways if stop}
        self.near_a_stop = any(
            self._room_ft(stop, sign) < CLOSE_FT for sign, stop in self._stops.items()
        )
        self._downhill = self._ways_downhill() if self.near_a_stop else []
        self.limit = governing(outlook.zones, locator.lead_mp, locator.tail_mp)
        far = governing(outlook.zones, locator.end(locator.sign).far_mp, locator.tail_mp)
        self.strictest = min(
            filter(None, (self.limit, far)), key=lambda zone: zone.mph, default=None
        )
        self.horn.look(self._database, locator)

    def _ways_downhill(self) -> list[int]:
        """Under any part of the train."""
        mp = np.linspace(self.locator.lead_mp, self.locator.tail_mp, SECTIONS + 1)
        grades = np.diff(self._database.profile.totals_at(mp)[0]) / np.diff(mp) / FT_PER_MILE
        return [sign for sign in (1, -1) if (sign * grades).min() < -ROLLS_ON_GRADE]

    def _observe(self, now_s: float, cab: CabInputs) -> None:
        locator = self.locator
        # Power against the direction of travel is a brake that a penalty takes away.
        pulling = (cab.stand.reverser == "reverse") == locator.shoving
        sensed = Sensed(
            place_ft=locator.sign * locator.end(locator.sign).far_mp * FT_PER_MILE,
            place_sigma_ft=self._navigator.sigma_ft,
            speed_fps=max(0.0, self._bounds.fastest_fps(locator.sign)),
            er_psi=_equalizing_psi(cab),
            bp_psi=cab.air.bp_psi,
            bc_psi=_cylinder_psi(cab),
            flow_cfm=cab.air.flow_cfm,
            rear_psi=-1.0 if cab.rear_psi is None else cab.rear_psi,
            regulating_psi=cab.switches.regulating_psi,
            penalty_psi=cab.command.penalty_psi,
            effort_klb=cab.effort_klb if pulling else min(cab.effort_klb, 0.0),
            remote_effort_klb=cab.remote_effort_klb if pulling else min(cab.remote_effort_klb, 0.0),
            remotes_unlinked=cab.remotes_unlinked,
            bail=cab.stand.bail,
            penalty=cab.air.penalty,
            emergency=cab.air.emergency,
            slipping=cab.slipping or not self._navigator.speed_valid,
        )
        dt_s = 0.0 if self._observed_s is None else now_s - self._observed_s
        self._observed_s = now_s
        self.predictor.observe(dt_s, sensed, locator.sign, locator.shoving)


def _equalizing_psi(cab: CabInputs) -> float:
    """No lower than it was asked to be, whatever the gauge says; and a release counts at once."""
    command = cab.command
    if not (command.cut_in or command.penalty or command.emergency):
        return cab.air.bp_psi
    releasing = cab.stand.automatic in ("release", "running") and not (
        command.penalty or command.emergency
    )
    asked_psi = cab.switches.regulating_psi if releasing else command.er_psi
    return max(cab.air.er_psi, asked_psi - GAUGE_ERROR_PSI)


def _cylinder_psi(cab: CabInputs) -> float:
    """No more than the handles could have put there, whatever the gauge says."""
    automatic_psi = CYLINDER_RATIO * max(0.0, cab.switches.regulating_psi - cab.command.er_psi)
    return min(cab.air.bc_psi, max(cab.command.independent_psi, automatic_psi) + GAUGE_ERROR_PSI)
