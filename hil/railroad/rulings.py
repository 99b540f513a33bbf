"""Whether a request can safely be granted, from the railroad as it truly is."""

from collections.abc import Callable
from typing import NamedTuple

from firmware_bridge.office_messages import Bulletin
from hil.files.scenario.calls import Call
from hil.railroad.occurrences import MOVING_MPH, WRONG_BY_FT
from hil.railroad.railroad import Railroad
from hil.railroad.signalling import LONGEST_BLOCK_MILES, overlap
from hil.train.train import Train
from onboard.track.features import SIGNS, Signal
from onboard.track.route import Leg, Route, trace
from onboard.units import FT_PER_MILE
from onboard.view import CabView

# These are ours. The first is a little beyond where PTC prompts.
AT_IT_MILES = 2000 / FT_PER_MILE
FOREMAN_HEARS_MILES = 5.0
MAIN_CLEAR_MILES = 5.0


class Ruling(NamedTuple):
    place: str = ""
    unfit: str = ""  # why the request cannot be taken up at all
    unsafe: str = ""  # why it has to wait


class Rulings:
    def __init__(self, train: Train, railroad: Railroad, view: Callable[[], CabView]) -> None:
        self._train, self._railroad, self._view = train, railroad, view

    @property
    def standing(self) -> bool:
        return abs(self._train.gauges.speed_mph) < MOVING_MPH

    def on(self, call: Call, granted: Callable[[str], bool]) -> Ruling:
        """`granted` tells the places that have been given already, so that the next is meant."""
        match call:
            case "stop_signal":
                return self._stop_signal()
            case "reverse_move":
                return self._reverse_move()
            case "enter_main":
                return self._enter_main()
            case "cut_out":
                return self._cut_out()
            case "work_zone":
                return _next_of(self._zones(), granted, "You are not near any limits of mine.")
            case "red_flag":
                return _next_of(self._red_flags(), granted, "I have no red flag near you.")
            case "enforcement" if not self.standing:
                return Ruling(unsafe="Stay where you stop until I call.")
        return Ruling()

    def _sign(self) -> int:
        """The way that the train is going, or is set to go."""
        mph = self._train.gauges.speed_mph
        backing = self._view().stand.reverser == "reverse" if self.standing else mph < 0
        return -self._train.facing if backing else self._train.facing

    def _route(self, sign: int, miles: float) -> Route:
        railroad, train = self._railroad, self._train
        from_mp = train.head_mp if sign == train.facing else train.rear_mp
        track = railroad.footprint.track_at_end(sign)
        return trace(railroad.database, track, from_mp, from_mp + sign * miles, railroad.position)

    def _first_signal(self, sign: int, miles: float) -> Signal | None:
        return next(self._route(sign, miles).signals(self._railroad.database), None)

    def _asked_by_ptc(self, matter: str) -> str:
        """The crew reads the place off the display, if it names one."""
        ahead = self._view().ahead
        stop = ahead.outlook.stop if ahead else None
        return stop.subject if stop and stop.ask == matter else ""

    def _stop_signal(self) -> Ruling:
        signal = self._first_signal(self._sign(), AT_IT_MILES)
        if signal is None or not self.standing:
            return Ruling(unfit="Stop at the signal, and then call me.")
        if self._railroad.aspect(signal) != "stop":
            if self._asked_by_ptc("stop_signal") != signal.id:
                return Ruling(unfit="You need no permission there. Be governed by the signal.")
        return Ruling(signal.id, unsafe=self._in_the_way_beyond(signal))

    def _in_the_way_beyond(self, signal: Signal) -> str:
        railroad, sign = self._railroad, SIGNS[signal.direction]
        route = self._route(sign, 2 * LONGEST_BLOCK_MILES)
        beyond = (e for e in route.signals(railroad.database) if sign * (e.mp - signal.mp) > 0)
        if following := next(beyond, None):
            route = self._route(sign, abs(following.mp - route.legs[0].from_mp))
        if overlap(route.legs, railroad.others_legs()):
            return "There is a train in the block."
        return f"Switch {route.switch.id} is lined against you." if route.switch else ""

    def _reverse_move(self) -> Ruling:
        named = self._asked_by_ptc("reverse_move")
        signals = self._railroad.database.territory.signal
        signal = next((each for each in signals if each.id == named), None)
        if signal := signal or self._first_signal(-self._train.facing, LONGEST_BLOCK_MILES):
            return Ruling(signal.id, unsafe=self._in_the_way_beyond(signal))
        behind = self._route(-self._train.facing, MAIN_CLEAR_MILES).legs
        followed = overlap(behind, self._railroad.others_legs())
        return Ruling(unsafe="There is a train behind you." if followed else "")

    def _enter_main(self) -> Ruling:
        railroad, leg = self._railroad, self._route(sign := self._sign(), AT_IT_MILES).legs[0]
        near = railroad.database.switches.between(leg.from_mp, leg.from_mp + sign * AT_IT_MILES)
        switch = next((each for each in near if each.reverse == leg.track), None)
        if switch is None or not self.standing:
            return Ruling(unfit="Stop at the switch to the main, and then call me.")
        main = Leg(switch.track, switch.mp - MAIN_CLEAR_MILES, switch.mp + MAIN_CLEAR_MILES)
        busy = overlap([main], railroad.others_legs())
        return Ruling(switch.id, unsafe="There is a train on the main." if busy else "")

    def _cut_out(self) -> Ruling:
        """CSX PTC items 10 and 11: it has failed, or it forbids a move that should be allowed."""
        view = self._view()
        sound = view.state == "active" and "ACKNOWLEDGE" not in view.page.keys
        off_miles = abs((view.head_mp or self._train.head_mp) - self._train.head_mp)
        sound = sound and off_miles * FT_PER_MILE <= WRONG_BY_FT
        return Ruling(unsafe="Your PTC is working. Leave it cut in." if sound else "")

    def _zones(self) -> list[str]:
        zones = [each for each in self._railroad.bulletins.values() if each.kind == "work_zone"]
        if not zones:
            return []
        route = self._route(self._sign(), FOREMAN_HEARS_MILES)
        legs = [*route.legs, *self._railroad.footprint.legs]

        def near_end_mp(zone: Bulletin) -> float:
            return min(route.sign * zone.from_mp, route.sign * zone.to_mp)

        return [
            zone.id
            for zone in sorted(zones, key=near_end_mp)
            for low_mp, high_mp in [sorted((zone.from_mp, zone.to_mp))]
            if any(overlap([leg], [Leg(zone.track or leg.track, low_mp, high_mp)]) for leg in legs)
        ]

    def _red_flags(self) -> list[str]:
        flags = [each for each in self._railroad.flags.values() if each.colour == "red"]
        if not flags:
            return []
        route = self._route(self._sign(), FOREMAN_HEARS_MILES)
        return [
            flag.id
            for flag in sorted(flags, key=lambda each: route.sign * each.mp)
            if any(
                flag.track in (None, leg.track)
                and flag.sign in (0, route.sign)
                and min(leg[1:]) <= flag.mp <= max(leg[1:])
                for leg in route.legs
            )
        ]


def _next_of(places: list[str], granted: Callable[[str], bool], none: str) -> Ruling:
    if not places:
        return Ruling(unfit=none)
    return Ruling(next((each for each in places if not granted(each)), places[0]))
