"""Reads the road ahead from the window, the paperwork and the radio, with or without PTC."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf

import numpy as np

from hal.scene import Scene
from hil.crew.cab.calls import Calls
from hil.crew.cab.controls import Permissions
from hil.crew.cab.limits import RESTRICTED_MPH, STOP_SHORT_FT, UNDER_LIMIT_MPH, DrawUp, Limits, Mark
from hil.crew.cab.paperwork import Paperwork
from hil.crew.cab.restricted_speed import RestrictedSpeed
from hil.crew.cab.signal_memory import Block, SignalMemory
from hil.crew.cab.train_estimate import TrainEstimate
from hil.crew.cab.whereabouts import Whereabouts
from hil.files.consists.report import consist_report
from onboard.ptc.speeds import SpeedTable, Zone, governing
from onboard.ptc.train_data import TrainData
from onboard.track.aspects import indication_of
from onboard.track.footprint import lined_for_the_move
from onboard.track.route import Passage, trace
from onboard.units import FT_PER_MILE
from onboard.view import CabView

PULL_UP_FT = 470.0  # near enough to verify a switch, or to have stopped at a signal
CREEPING_MPH = 2.0  # the least that it tries to hold
LOOKS_FT = np.arange(0.0, 1600.0, 250.0)  # into a stretch of restricted speed
_SHARE_TO_READ_IT, _SHARE_TO_STOP_AT = 0.94, 0.66  # of the sight, for a signal in fog; ours


class RoadAhead:
    _scene: Scene

    def __init__(
        self, paperwork: Paperwork, estimate: TrainEstimate, permissions: Permissions, calls: Calls
    ) -> None:
        self._paperwork, self._estimate, self._permissions = paperwork, estimate, permissions
        self.whereabouts = Whereabouts(paperwork.chart, paperwork.track, estimate.length_ft)
        self._signals = SignalMemory(
            lambda name: permissions.may_pass(name) or (calls.begun and name in calls.may_pass)
        )
        self._held = self.red_flag_in_sight = False
        self.take_papers(paperwork)

    def take_papers(self, paperwork: Paperwork) -> None:
        self.whereabouts.length_ft = paperwork.consist.length_ft
        self._restricted = RestrictedSpeed(paperwork)
        self._timetable = SpeedTable(
            paperwork.chart,
            TrainData.of(consist_report(paperwork.consist)),
            paperwork.rules.onboard.restricted_mph,
            paperwork.start.temperature_f,
        )

    def read(self, scene: Scene, view: CabView, undercharged_psi: float) -> Limits:
        """Called each second."""
        self._scene, self._held, self.red_flag_in_sight = scene, False, False
        self.whereabouts.look(scene, view)
        route = self.whereabouts.route
        self._signals.look(scene, view, [*route.signals(self._paperwork.chart)], route.end_mp)
        zones = self._zones(view.now_s)
        rear_mp = scene.head_mp - scene.sign * self._estimate.length_ft / FT_PER_MILE
        limit = governing(zones, scene.head_mp, rear_mp)
        obstruction_ft = min(self._obstructions_ft(), default=inf)
        stops_ft = [obstruction_ft, *(() if view.ahead else self._written_stops_ft())]
        draw_up, stop_short_ft = None, STOP_SHORT_FT
        if block := self._signals.stop():
            room_ft = self._room_ft(block.from_mp)
            if room_ft < min(stops_ft) and self._signals.must_draw_up_to(block):
                sight_ft = self._restricted.sight_ft(scene, scene.head_mp, view.now_s)
                draw_up = DrawUp(room_ft, min(PULL_UP_FT, _SHARE_TO_READ_IT * sight_ft))
                stop_short_ft = min(STOP_SHORT_FT, _SHARE_TO_STOP_AT * sight_ft)
            stops_ft.append(room_ft)
        marks = [
            *(Mark(room_ft, 0.0) for room_ft in stops_ft if room_ft < inf),
            *self._by_signal(),
            *self._by_sight(zones, view.now_s, undercharged_psi),
        ]
        authority_ft = min(stops_ft[0 if self.red_flag_in_sight else 1 :], default=inf)
        return Limits(
            marks, zones, limit, self._held, obstruction_ft, authority_ft, draw_up, stop_short_ft
        )

    def _room_ft(self, mp: float) -> float:
        return self._scene.sign * (mp - self._scene.head_mp) * FT_PER_MILE

    def _zones(self, now_s: float) -> list[Zone]:
        footprint, route = self.whereabouts.footprint, self.whereabouts.route
        zones = self._timetable.zones(
            [*footprint.legs, *route.legs],
            [*footprint.passages, *route.passages],
            route.sign,
            self._paperwork.orders().bulletins,
            int(self._paperwork.start.time_s + now_s) % 86_400,
        )
        return zones + [
            Zone(min(one_mp, other_mp), max(one_mp, other_mp), mph, "temporary")
            for mph, one_mp, other_mp in self._permissions.speed_limits
        ]

    def _obstructions_ft(self) -> Iterator[float]:
        for thing in self._scene.things:
            red = thing.kind == "flag" and thing.shows == "red"
            stops = thing.kind == "train" or (red and not self._permissions.may_pass(thing.id))
            stops |= thing.kind == "derail" and thing.shows == "on"
            if stops and thing.ours and (room_ft := self._room_ft(thing.mp)) >= 0:
                self.red_flag_in_sight |= red
                yield room_ft
        if (route := self.whereabouts.route).obstacle:
            yield max(self._room_ft(route.end_mp), 0.0)

    def _written_stops_ft(self) -> Iterator[float]:
        """A work zone, and the end of the authority."""
        orders, route = self._paperwork.orders(), self.whereabouts.route
        for zone in orders.bulletins:
            if zone.kind != "work_zone" or self._permissions.may_pass(zone.id):
                continue
            begins_ft, ends_ft = sorted(map(self._room_ft, (zone.from_mp, zone.to_mp)))
            if any(
                zone.track in (None, track)
                and begins_ft <= self._room_ft(to_mp)
                and ends_ft >= self._room_ft(from_mp)
                for track, from_mp, to_mp in route.legs
            ):
                self._held |= begins_ft <= 0
                yield begins_ft if begins_ft > 0 else inf
        if authority := orders.authority:
            begins_ft, ends_ft = sorted(map(self._room_ft, (authority.from_mp, authority.to_mp)))
            self._held |= begins_ft > 1 or ends_ft <= 0
            yield ends_ft if ends_ft > 0 else inf

    def _by_signal(self) -> Iterator[Mark]:
        blocks = self._signals.blocks
        for block, following in pairwise([*blocks, None]):
            if block is None or (shows := block.indication) is None:
                continue
            if shows.mph_at_once and block.signal is None:
                yield Mark(0.0, shows.mph_at_once)
            if shows.diverges:
                yield from self._turnouts(block)
            if following and shows.mph_at_next:
                yield Mark(self._room_ft(following.from_mp), shows.mph_at_next)
            if following and shows.diverges_at_next:
                if following.indication is None or following.indication.diverges:
                    room_ft = self._room_ft(following.from_mp)
                    yield from (Mark(room_ft, each.mph) for each in self._turnouts(following))

    def _turnouts(self, block: Block) -> Iterator[Mark]:
        """Each in the block that the signal may mean, with the speeds on the track beyond it."""
        whereabouts, chart = self.whereabouts, self._paperwork.chart
        route, sign = whereabouts.route, self._scene.sign
        for switch, position in route.passages:
            within = sign * block.from_mp <= sign * switch.mp <= sign * block.to_mp
            if within and (position == "reverse" or not whereabouts.knows(switch)):
                beyond = trace(chart, switch.reverse, switch.mp, block.to_mp, lined_for_the_move)
                legs = [each for each in beyond.legs if each.from_mp != each.to_mp]
                bulletins = self._paperwork.orders().bulletins
                turnout = [Passage(switch, "reverse")]
                for zone in self._timetable.zones(legs, turnout, sign, bulletins, 0):
                    near_mp = zone.low_mp if sign > 0 else zone.high_mp
                    if near_mp == switch.mp or position != "reverse":
                        yield Mark(max(self._room_ft(near_mp), 0.0), zone.mph)

    def _by_sight(self, zones: list[Zone], now_s: float, undercharged_psi: float) -> Iterator[Mark]:
        scene, profile = self._scene, self._paperwork.chart.profile
        for begins_ft, ends_ft in self._restricted_stretches(zones):
            rooms_ft = np.minimum(max(begins_ft, 0.0) + LOOKS_FT, ends_ft)
            grades = self._estimate.grades(profile, scene.head_mp, scene.sign, rooms_ft)
            for number, room_ft in enumerate(rooms_ft.tolist()):
                mp = scene.head_mp + scene.sign * room_ft / FT_PER_MILE
                sight_ft = self._restricted.sight_ft(scene, mp, now_s)
                grade = float(grades[number : number + 2].min())
                mph = max(self._restricted.mph(sight_ft, grade, undercharged_psi), CREEPING_MPH)
                yield Mark(room_ft, min(mph + UNDER_LIMIT_MPH, RESTRICTED_MPH))

    def _restricted_stretches(self, zones: list[Zone]) -> Iterator[tuple[float, float]]:
        """A block so entered, and yard limits unless a signal shows them to be clear."""
        yards = [
            sorted(map(self._room_ft, (each.low_mp, each.high_mp)))
            for each in zones
            if each.kind == "restricted"
        ]
        for block in self._signals.blocks:
            begins_ft, ends_ft = self._room_ft(block.from_mp), self._room_ft(block.to_mp)
            if block.indication and block.indication.restricted:
                yield begins_ft, ends_ft
            elif not self._shown_clear(block):
                for near_ft, far_ft in yards:
                    if max(near_ft, begins_ft) < min(far_ft, ends_ft):
                        yield max(near_ft, begins_ft), min(far_ft, ends_ft)

    def _shown_clear(self, block: Block) -> bool:
        """Of a main track. A signal in CTC says nothing of the yard limits beyond it."""
        if block.indication != indication_of("clear"):
            return False
        chart, tracks = self._paperwork.chart, {leg.track for leg in self.whereabouts.route.legs}
        pieces = chart.tracks.between(block.from_mp, block.to_mp)
        in_ctc = any(e.kind == "ctc" for e in chart.limits.listed(block.from_mp, block.from_mp))
        return not in_ctc and all(each.kind == "main" for each in pieces if each.id in tracks)
