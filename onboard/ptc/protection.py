"""Protects a located train: looks ahead, predicts, and says when the brakes must go on."""

from math import floor

from onboard.events import Log
from onboard.navigator import Navigator
from onboard.ptc.braking.layout import Sensed
from onboard.ptc.braking.predictor import Predictor
from onboard.ptc.cab_inputs import CabInputs
from onboard.ptc.enforcement import REVIEW_EVERY_S, Enforcement
from onboard.ptc.horn import HornProtection
from onboard.ptc.locator import Locator
from onboard.ptc.lookahead import Lookahead
from onboard.ptc.office_link import OfficeLink
from onboard.ptc.speeds import SpeedTable, Zone, governing
from onboard.ptc.targets import Outlook
from onboard.ptc.train_data import TrainData
from onboard.rules.profile import Rules
from onboard.track.database import TrackDatabase
from onboard.units import FPS_PER_MPH, FT_PER_MILE


class Protection:
    def __init__(
        self,
        database: TrackDatabase,
        navigator: Navigator,
        office: OfficeLink,
        train: TrainData,
        track: str,
        rules: Rules,
        log: Log,
    ) -> None:
        self._database, self._navigator, self._office = database, navigator, office
        self._train, self._rules = train, rules
        self.locator = Locator(database, navigator, track, train.length_ft)
        self.lookahead = Lookahead(database, self.locator, rules.restricted_mph)
        self.predictor = Predictor(train.blocks, train.train_type, database.profile)
        self.enforcement = Enforcement(self.predictor, rules, train.train_type != "passenger")
        self.horn = HornProtection(rules.horn_warning_s, log)
        self.speeds = SpeedTable(database, train, rules.restricted_mph, float("inf"))
        self.outlook = Outlook(self.locator.sign)
        self.limit: Zone | None = None
        self._observed_s: float | None = None
        self.review_s = 0.0

    def review_now(self) -> None:
        self.review_s = 0.0

    def step(self, now_s: float, cab: CabInputs) -> None:
        turned = self.locator.follow(cab.stand.reverser)
        if turned or now_s >= self.review_s or cab.air.emergency != self.predictor.sensed.emergency:
            self.review_s = (floor(now_s / REVIEW_EVERY_S + 1e-6) + 1) * REVIEW_EVERY_S - 1e-6
            self._look()
            self._observe(now_s, cab)
            self.enforcement.review(now_s, self.outlook.targets, self.locator.sign)
        if self.enforcement.warning:
            self.enforcement.tick(now_s)
        if self.horn.crossing or self.horn.sounding:
            self.horn.step(self.locator, cab.stand.horn)

    def _look(self) -> None:
        office, locator = self._office, self.locator
        if (status := office.last_status) and status.temperature_f != self.speeds.temperature_f:
            self.speeds = SpeedTable(
                self._database, self._train, self._rules.restricted_mph, status.temperature_f
            )
        bulletins = office.bulletins.bulletins if office.bulletins else []
        self.outlook = self.lookahead.look(
            office.status, office.last_status, bulletins, self.speeds, self._navigator.stopped
        )
        self.limit = governing(self.outlook.zones, locator.lead_mp, locator.tail_mp)
        self.horn.look(self._database, locator)

    def _observe(self, now_s: float, cab: CabInputs) -> None:
        locator = self.locator
        # Power against the direction of travel is a brake that a penalty takes away.
        pulling = (cab.stand.reverser == "reverse") == locator.shoving
        sensed = Sensed(
            place_ft=locator.sign * locator.lead_mp * FT_PER_MILE,
            place_sigma_ft=self._navigator.sigma_ft,
            speed_fps=locator.speed_mph * FPS_PER_MPH,
            er_psi=cab.air.er_psi if cab.command.cut_in else cab.air.bp_psi,
            bp_psi=cab.air.bp_psi,
            bc_psi=cab.air.bc_psi,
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
