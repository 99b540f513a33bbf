"""Lines switches and derails for a move, and remembers to put them back."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from firmware_bridge.office_messages import Position
from hil.crew.ground.site import Abandoned
from hil.crew.ground.switching.conductor import Conductor
from hil.crew.ground.switching.dispatcher import Dispatcher
from hil.crew.ground.switching.layout import CLEAR_FT, CLEAR_OF_POINTS_FT, Layout
from hil.crew.ground.switching.ways import Way
from hil.crew.procedure import Step
from hil.railroad.flags import Flag
from onboard.track.features import DIRECTIONS, SIGNS, Derail, Signal, Switch
from onboard.track.route import Leg
from onboard.units import FT_PER_MILE

# These are ours.
THROWS_S = {"hand": 20, "spring": 30, "electric_lock": 120}
DERAIL_S = 15
SHORT_FT = 50.0  # of whatever is in the way


class Blocker(NamedTuple):
    """Cars, or another train."""

    id: str
    is_a_train: bool


class Obstacle(NamedTuple):
    feet: float  # from the leading end to where it must stop
    what: Switch | Derail | Signal | Flag | Blocker
    position: Position = "normal"  # that a switch must have


def is_by_hand(what: object) -> bool:
    return isinstance(what, Derail) or (isinstance(what, Switch) and what.kind != "power")


class Lining:
    def __init__(self, conductor: Conductor, layout: Layout, dispatcher: Dispatcher) -> None:
        self._conductor, self._layout, self._dispatcher = conductor, layout, dispatcher
        self._site, self._railroad = conductor.site, layout.railroad
        self.owed: dict[Switch | Derail, Position] = {}  # to be put back; a derail, on
        self.allowed: set[str] = set()  # stop signals that the move in hand may pass

    def obstacles(self, way: Way, sign: int, from_mp: float, to_cut: str = "") -> list[Obstacle]:
        """Nearest first. `sign` is that of the mileposts, and `from_mp` the leading end's."""
        found = (
            Obstacle(feet - short_ft, what, position)
            for mp, short_ft, what, position in self._along(way, sign, to_cut)
            if (feet := sign * (mp - from_mp) * FT_PER_MILE) > 0
        )
        return sorted(found, key=lambda each: each.feet)

    def remove(self, obstacle: Obstacle) -> Step:
        match what := obstacle.what:
            case Switch():
                return self.throw(what, obstacle.position)
            case Derail():
                return self.set_derail(what, on=False)
            case Signal() if what.kind == "permissive":  # stop and proceed, and we have stopped
                return partial(self.allowed.add, what.id)
            case Signal():
                return self._dispatcher.pass_signal(what.id), partial(self.allowed.add, what.id)
            case Flag():
                raise Abandoned(f"red flag {what.id} is in our way, so call the foreman")
        raise Abandoned(f"{'train' if what.is_a_train else 'cut'} {what.id} is in our way")

    def throw(self, switch: Switch, position: Position) -> Step:
        railroad, conductor = self._railroad, self._conductor

        def move_the_points() -> None:
            if not self.is_free(switch):
                raise Abandoned(f"there are cars on switch {switch.id}")
            usual = railroad.position(switch) if switch.kind == "power" else "normal"
            if self.owed.setdefault(switch, usual) == position:
                del self.owed[switch]
            railroad.throw(switch, position)
            self._site.log.add("switch_lined", f"Switch {switch.id} is lined {position}")

        if switch.kind == "power":
            return self._dispatcher.line(switch.id, position), move_the_points
        return (
            conductor.walk(lambda: switch.mp, f"switch {switch.id}"),
            conductor.takes(THROWS_S[switch.kind]),
            move_the_points,
            lambda: self._site.say(f"Switch {switch.id} is lined {position}."),
        )

    def set_derail(self, derail: Derail, on: bool) -> Step:
        def flip() -> None:
            self._railroad.derails.on[derail.id] = on
            self.owed.pop(derail, None)
            self.owed |= {} if on else {derail: "normal"}
            words = f"Derail {derail.id} is {'on' if on else 'off'}"
            self._site.log.add("derail_set", words)
            self._site.say(f"{words}.")

        walk = self._conductor.walk(lambda: derail.mp, f"derail {derail.id}")
        return walk, self._conductor.takes(DERAIL_S), flip

    def is_free(self, thing: Switch | Derail) -> bool:
        """Nothing stands on it."""
        railroad, miles = self._railroad, CLEAR_OF_POINTS_FT / FT_PER_MILE / 2
        tracks = {thing.track} | ({thing.reverse, thing.normal} if type(thing) is Switch else set())
        others = (leg for _, each in railroad.occupants() for leg in each.footprint.legs)
        return not any(
            leg.track in tracks and leg.from_mp - miles < thing.mp < leg.to_mp + miles
            for leg in (*railroad.footprint.legs, *others)
        )

    def restore(self, within_ft: float) -> Step:
        """The next that is free, if any is near: the derails, and then the switches."""
        near = (
            each
            for each in self.owed
            if not is_by_hand(each) or self._conductor.away_ft(each.mp) < within_ft
        )
        for each in sorted(filter(self.is_free, near), key=lambda each: type(each) is Switch):
            if isinstance(each, Derail):
                return self.set_derail(each, on=True)
            return self.throw(each, self.owed[each])
        return None

    def _along(
        self, way: Way, sign: int, to_cut: str
    ) -> Iterator[tuple[float, float, Switch | Derail | Signal | Flag | Blocker, Position]]:
        railroad = self._railroad
        for switch, position in way.passages:
            trails = SIGNS[switch.facing] != sign
            if railroad.position(switch) != position and not (trails and switch.kind == "spring"):
                yield switch.mp, CLEAR_FT if trails else SHORT_FT, switch, position
        for leg in way.legs:
            for mp, what in self._on(leg, sign, to_cut):
                yield mp, SHORT_FT, what, "normal"

    def _on(
        self, leg: Leg, sign: int, to_cut: str
    ) -> Iterator[tuple[float, Derail | Signal | Flag | Blocker]]:
        railroad, (low_mp, high_mp) = self._railroad, sorted(leg[1:])
        for derail in railroad.database.territory.derail:
            there = derail.track == leg.track and low_mp <= derail.mp <= high_mp
            if there and railroad.derails.on[derail.id]:
                yield derail.mp, derail
        for signal in railroad.database.signals.between(low_mp, high_mp):
            ours = signal.direction == DIRECTIONS[sign] and signal.track in (None, leg.track)
            if ours and signal.id not in self.allowed:
                if railroad.aspect(signal) in ("stop", "stop_and_proceed"):
                    yield signal.mp, signal
        for flag in railroad.flags.values():
            ours = flag.track in (None, leg.track) and flag.sign in (0, sign)
            if ours and flag.colour == "red" and low_mp <= flag.mp <= high_mp:
                if not self._dispatcher.allows_flag(flag.id):
                    yield flag.mp, flag
        for name, other in railroad.occupants():
            for track, from_mp, to_mp in other.footprint.legs if name != to_cut else ():
                if track == leg.track and from_mp < high_mp and to_mp > low_mp:
                    yield from_mp if sign > 0 else to_mp, Blocker(name, name in railroad.trains)
