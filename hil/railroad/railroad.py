"""The true state of the line: switches, signals, trains, bulletins and the authority."""

from firmware_bridge.office_messages import Aspect, Authority, Bulletin, Position
from hil.railroad.collisions import collision_words, cut_struck_words
from hil.railroad.derails import Derails
from hil.railroad.flags import Flag
from hil.railroad.signalling import Signalling, overlap
from hil.railroad.traffic import Occupant, OtherTrain
from onboard.events import Log
from onboard.track.database import TrackDatabase
from onboard.track.features import Signal, Switch
from onboard.track.footprint import Footprint, lined_for_the_move
from onboard.track.route import Leg, Route, trace
from onboard.units import FT_PER_MILE

RADIO_MILES = 8.5  # beyond each end of the train
_LINED_MILES = RADIO_MILES + 1
_SHUNTS_AFTER_MILES = 500 / FT_PER_MILE  # a signal drops behind us, not in our face


class Railroad:
    def __init__(
        self, database: TrackDatabase, track: str, head_mp: float, rear_mp: float, log: Log
    ) -> None:
        self.database, self._log = database, log
        self.signalling = Signalling(database, self.position)
        self.trains: dict[str, OtherTrain] = {}
        self.cuts: dict[str, Occupant] = {}  # the yard moves them
        self.bulletins: dict[str, Bulletin] = {}
        self.bulletins_version = 1
        self.flags: dict[str, Flag] = {}  # those that steps have put up
        self.moved_s = 0.0  # when the trains were last moved
        self.authority: Authority | None = None
        self.silent_waysides: set[str] = set()
        self.revision = 0  # goes up with each change that the train should hear of at once
        self._ordered: dict[str, Position] = {}
        self._lined: dict[str, Position] = {}
        self._lined_for: list[object] = []
        self.struck = self.derailed = self._off_track = False
        self.derails = Derails(database.territory.derail)
        self.may_derail = True  # false where an overrun is to be measured to its end
        self.footprint = Footprint(database, track, head_mp)
        self.footprint.move_to(head_mp, rear_mp, lined_for_the_move)
        self._lined = {switch.id: position for switch, position in self.footprint.passages}
        self._line_routes()

    @property
    def wrecked(self) -> bool:
        return self.struck or self.derailed

    def derail(self, words: str) -> None:
        if self.may_derail and not self.wrecked:
            self.derailed = True
            self._log.add("derailment", words)

    def collide(self, words: str) -> None:
        if not self.wrecked:
            self.struck = True
            self._log.add("collision", words)

    def order_switch(self, switch_id: str, position: Position) -> None:
        if any(each.switch.id == switch_id for each in self.footprint.passages):
            self._log.add("switch_locked", f"Switch {switch_id} cannot be thrown under the train")
            return
        if name := self._cut_on(switch_id):
            self._log.add("switch_locked", f"Switch {switch_id} cannot be thrown under cut {name}")
            return
        self._ordered[switch_id] = position
        self.signalling.routes_changed()
        self._line_routes()

    def throw(self, switch: Switch, position: Position) -> None:
        """For the crew. A switch that no step has ordered stays the dispatcher's to line."""
        (self._ordered if switch.id in self._ordered else self._lined)[switch.id] = position
        self.signalling.routes_changed()
        self.revision += 1

    def line_under(self, footprint: Footprint) -> None:
        self._lined |= {switch.id: position for switch, position in footprint.passages}
        self.signalling.routes_changed()

    def _cut_on(self, switch_id: str) -> str | None:
        for name, cut in self.cuts.items():
            if any(each.switch.id == switch_id for each in cut.footprint.passages):
                return name
        return None

    def occupants(self) -> list[tuple[str, Occupant]]:
        return [*self.trains.items(), *self.cuts.items()]

    def post(self, bulletin_id: str, bulletin: Bulletin | None) -> None:
        """Issue a bulletin, or with None void it."""
        self.bulletins.pop(bulletin_id, None)
        if bulletin:
            self.bulletins[bulletin_id] = bulletin
        self.bulletins_version += 1

    def move(self, dt_s: float, head_mp: float, rear_mp: float, mph: float = 0.0) -> None:
        for other in self.trains.values():
            other.move(dt_s)
        self._note_signals_passed(head_mp, rear_mp)
        was_mp = self.footprint.legs[0].from_mp, self.footprint.legs[-1].to_mp
        blocked = self.footprint.move_to(head_mp, rear_mp, self.position)
        if self.derails.on and (derail := self.derails.run_through(was_mp, self.footprint)):
            self.derail(
                f"Derailed by derail {derail.id} at MP {derail.mp:g}, at {abs(mph):.1f} mph"
            )
        if blocked and blocked.switch:
            self._log.add("switch_run_through", f"Ran through switch {blocked.switch.id}")
        elif blocked and not self._off_track:
            self._off_track = True
            self._log.add("end_of_track", f"Ran off the end of the track at MP {blocked.end_mp:g}")
        if blocked and not blocked.switch and self._rails_end(blocked):
            where = f"track {blocked.legs[-1].track} at MP {blocked.end_mp:g}"
            self.derail(f"Derailed off the end of {where}, at {abs(mph):.1f} mph")
        self.moved_s += dt_s
        for name, other in self.trains.items():
            if not self.struck and overlap(self.footprint.legs, other.footprint.legs):
                self.struck = True
                self._log.add("collision", collision_words(name, other, head_mp, rear_mp, mph))
            for cut_name, cut in self.cuts.items():
                if overlap(other.footprint.legs, (*cut.footprint.legs, *cut.fouls)):
                    self.collide(cut_struck_words(name, other, cut_name, cut))
        if (reach := self._in_reach()) != self._lined_for:
            self._lined_for = reach
            self._line_routes()

    def slow_order_mph(self, head_mp: float) -> float | None:
        """The lowest bulletin that the train is under."""
        speeds = (
            each.mph
            for each in self.bulletins.values()
            for leg in self.footprint.legs
            if each.mph and each.kind == "speed" and each.track in (None, leg.track)
            for low_mp, high_mp in [(head_mp, head_mp) if each.head_end_only else leg[1:]]
            if low_mp <= max(each.from_mp, each.to_mp) and high_mp >= min(each.from_mp, each.to_mp)
        )
        return min(speeds, default=None) if self.bulletins else None

    def others_legs(self) -> list[Leg]:
        return [leg for _, each in self.occupants() for leg in (*each.footprint.legs, *each.fouls)]

    def aspect(self, signal: Signal) -> Aspect:
        return self.signalling.aspects([signal], self._occupied())[signal.id]

    def waysides_near(self, mp: float | None) -> tuple[dict[str, Aspect], dict[str, Position]]:
        if mp is None:
            return {}, {}
        reach = RADIO_MILES + self.footprint.legs[-1].to_mp - self.footprint.legs[0].from_mp
        silent, occupied = self.silent_waysides, self._occupied()
        signals = self.database.signals.between(mp - reach, mp + reach)
        switches = self.database.switches.between(mp - reach, mp + reach)
        return (
            self.signalling.aspects([each for each in signals if each.id not in silent], occupied),
            {
                each.id: self.position(each)
                for each in switches
                if each.monitored and each.id not in silent
            },
        )

    def _rails_end(self, route: Route) -> bool:
        """At the territory's edge only the data ends. Nor does a train placed past an end fall."""
        line, (track, _, mp) = self.database.territory, route.legs[-1]
        reaches = any(each.id == track for each in self.database.tracks_at(mp))
        return reaches and line.from_mp < mp < line.to_mp

    def _occupied(self) -> list[Leg]:
        low_mp = self.footprint.legs[0].from_mp + _SHUNTS_AFTER_MILES
        high_mp = self.footprint.legs[-1].to_mp - _SHUNTS_AFTER_MILES
        own = [
            Leg(leg.track, max(leg.from_mp, low_mp), min(leg.to_mp, high_mp))
            for leg in self.footprint.legs
        ]
        return [*(leg for leg in own if leg.from_mp < leg.to_mp), *self.others_legs()]

    def position(self, switch: Switch, needed: Position | None = None) -> Position:
        return self._ordered.get(switch.id) or self._lined.get(switch.id, "normal")

    def _in_reach(self) -> list[object]:
        """What the dispatcher's lining turns on: each end's track, and the switches beyond it."""
        first, last, switches = (
            self.footprint.legs[0],
            self.footprint.legs[-1],
            self.database.switches,
        )
        return [
            first.track,
            last.track,
            switches.between(first.from_mp, first.from_mp - _LINED_MILES),
            switches.between(last.to_mp, last.to_mp + _LINED_MILES),
        ]

    def _line_routes(self) -> None:
        """The dispatcher lines each power switch that the train will trail through."""

        def dispatcher(switch: Switch, needed: Position | None) -> Position:
            if needed and switch.kind == "power" and needed != self.position(switch):
                if switch.id not in self._ordered and not self._cut_on(switch.id):
                    self._lined[switch.id] = needed
                    self.signalling.routes_changed()
            return self.position(switch)

        legs = self.footprint.legs
        for sign, end_mp in (1, legs[-1].to_mp), (-1, legs[0].from_mp):
            far_mp = end_mp + sign * _LINED_MILES
            trace(self.database, self.footprint.track_at_end(sign), end_mp, far_mp, dispatcher)

    def _note_signals_passed(self, head_mp: float, rear_mp: float) -> None:
        legs = self.footprint.legs
        low_mp, high_mp = sorted((head_mp, rear_mp))
        for sign, was_mp, mp in (1, legs[-1].to_mp, high_mp), (-1, legs[0].from_mp, low_mp):
            if sign * mp > sign * was_mp and self.database.signals.between(was_mp, mp):
                route = trace(
                    self.database, self.footprint.track_at_end(sign), was_mp, mp, self.position
                )
                for signal in route.signals(self.database):
                    if signal.mp != mp:
                        self._log.add(
                            "signal_passed", f"Passed {signal.id} at {self.aspect(signal)}"
                        )
