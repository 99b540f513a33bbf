"""Reads the train's feel off the true train, and its place off the chart."""

import numpy as np

from hal.feel import Chart, Feel, Slack, greatest_by_part
from hil.files.consists.consist import Consist
from hil.files.consists.report import consist_report
from hil.files.consists.switched import THE_TRAIN, on_paper
from hil.files.scenario.loading import Scenario
from hil.run.world import World
from hil.train.train import Train
from onboard.navigator import STOPPED_MPH
from onboard.ptc.speeds import SpeedTable, governing
from onboard.ptc.train_data import TrainData
from onboard.track.database import TrackDatabase
from onboard.track.route import Leg
from onboard.units import FT_PER_MILE, M_PER_FT, MPS_PER_MPH, N_PER_KLB, PA_PER_PSI

_DAY_S = 86_400
_RECORDED_PARTS = 16


class ChartReader:
    def __init__(self, scenario: Scenario) -> None:
        self._line, self._start = TrackDatabase(scenario.territory), scenario.file.start
        self._restricted_mph = scenario.rules.onboard.restricted_mph
        self._consist: Consist | None = None
        self.read_for(scenario.consist)

    def read_for(self, consist: Consist) -> None:
        """Switching changes the train, and with it the limits."""
        if consist is not self._consist:
            self._consist, self._train = consist, TrainData.of(consist_report(on_paper(consist)))
            self._speeds = SpeedTable(
                self._line, self._train, self._restricted_mph, self._start.temperature_f
            )

    def read(self, head_mp: float, rear_mp: float, track: str, t_s: float) -> Chart:
        sign = 1 if head_mp > rear_mp else -1
        time_s = int(self._start.time_s + t_s) % _DAY_S
        zones = self._speeds.zones([Leg(track, rear_mp, head_mp)], (), sign, (), time_s)
        zone = governing(zones, head_mp, rear_mp)
        return Chart(
            sign * self._line.profile.grade_at(head_mp),
            zone.mph if zone else self._train.max_mph,
            zone is not None and zone.kind == "restricted",
        )


def feel_of(world: World, charts: ChartReader, with_slack: bool = True) -> Feel:
    train = world.train
    charts.read_for(train.consist)
    track = world.railroad.footprint.track_at_end(train.facing)
    return Feel(
        counter_mp=counter_mp(train),
        length_ft=train.consist.length_ft,
        mph_per_min=_mph_per_min(train),
        chart=charts.read(train.head_mp, train.rear_mp, track, world.now_s),
        slack=slack_of(train) if with_slack else None,
        cars=train.consist.cars,
    )


def counter_mp(train: Train) -> float:
    """The middle of the locomotive that led at the start, which a change of ends does not move."""
    first = THE_TRAIN, 0
    at = train.origins.index(first) if first in train.origins else train.cab_index
    vehicles = train.consist.vehicles
    back_ft = sum(each.length_ft for each in vehicles[:at]) + vehicles[at].length_ft / 2
    forward_ft = float(train.bodies[at].travel_m) / M_PER_FT - back_ft
    return train.origin_mp + train.facing * forward_ft / FT_PER_MILE


def _mph_per_min(train: Train) -> float:
    """Of all that is coupled to the cab, so that the slack does not shake the reading."""
    if abs(train.gauges.speed_mph) < STOPPED_MPH:
        return 0.0
    bodies = np.asarray(train.bodies)
    if bodies["parted"].any():
        bodies = bodies[: bodies["parted"].argmax() + 1]
    net_n = np.sign(train.gauges.speed_mph) * bodies["push_n"].sum() - bodies["drag_n"].sum()
    return float(60 * net_n / bodies["mass_kg"].sum() / MPS_PER_MPH)


def slack_of(train: Train) -> Slack:
    couplers = (train.bodies["coupler_n"][:-1] / N_PER_KLB).round(1).tolist()
    cylinders = (train.air["cylinder_pa"] / PA_PER_PSI).round().tolist()
    return Slack(max([0.0, *couplers]), abs(min([0.0, *couplers])), (*couplers,), (*cylinders,))


def coarse_slack_of(train: Train) -> Slack:
    """Small enough to record every second."""
    slack = slack_of(train)
    couplers, cylinders = (
        tuple(map(round, greatest_by_part(each, min(len(each), _RECORDED_PARTS))))
        for each in (slack.couplers_klb, slack.cylinders_psi)
    )
    return Slack(round(slack.draft_klb), round(slack.buff_klb), couplers, cylinders)
