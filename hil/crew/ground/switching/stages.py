"""The stages of a job. Each looks at how things stand, and says what to do next.

So a stage that was broken off, by a mistake or a cancel, is simply asked again.
"""

from dataclasses import dataclass
from functools import partial
from math import inf
from typing import NamedTuple, Protocol

from firmware_bridge.office_messages import Position
from hil.crew.ground.site import Abandoned
from hil.crew.ground.switching.car_work import SPARE_HAND_BRAKES, CarWork
from hil.crew.ground.switching.conductor import Conductor
from hil.crew.ground.switching.crossings import blocked
from hil.crew.ground.switching.layout import CLEAR_OF_POINTS_FT, PAST_POINTS_FT, Layout, Place
from hil.crew.ground.switching.lining import Lining
from hil.crew.ground.switching.moves import Moves
from hil.crew.procedure import Step
from hil.files.consists.switched import Origin
from onboard.track.features import Derail, Switch
from onboard.units import FT_PER_MILE

SPOTS_WITHIN_FT = 25.0  # ours
_RESTORES_WITHIN_FT = FT_PER_MILE / 2

Makeup = tuple[Origin, ...]


class Means(NamedTuple):
    conductor: Conductor
    layout: Layout
    lining: Lining
    cars: CarWork
    moves: Moves


class Stage(Protocol):
    def next(self, means: Means) -> Step:
        """None when it is done."""


@dataclass
class Leave:
    """This vehicle and all behind it, secured; with no `place`, where they stand."""

    first: Origin
    place: Place | None = None  # of its leading end
    deeper_ft: float = inf  # it may stand this much further back
    backing_in: bool = False
    name: str | None = None
    _more_hand_brakes: int = 0
    _tested: bool = False
    _owned_up: bool = False

    def next(self, means: Means) -> Step:
        layout, cars = means.layout, means.cars
        if self.first not in layout.train.origins:
            self._tested = False
            return None
        joint = layout.train.origins.index(self.first) - 1
        if self.place and not self._is_placed(layout, joint, self.place):
            self._tested = False
            return means.moves.spot(joint, self.place, self.backing_in)
        return (
            self._secure(cars, layout, joint)
            or cars.close_cock(joint)
            or self._own_up(means, joint)
            or cars.lift_pin(joint, self.name)
        )

    def _is_placed(self, layout: Layout, joint: int, place: Place) -> bool:
        mp = layout.joint_mp(joint)
        near = -SPOTS_WITHIN_FT <= layout.ahead_ft(mp, place.mp) <= self.deeper_ft
        return near and layout.track_under(mp) == place.track

    def _secure(self, cars: CarWork, layout: Layout, joint: int) -> Step:
        """They are tested with the air off, if there are enough to hold the whole train."""
        brakes, pipework = cars.brakes_behind(joint), layout.train.pipework
        for_all = cars.to_hold(brakes) + self._more_hand_brakes
        cut_off = joint in pipework.parted_hoses or joint in pipework.closed_cocks
        if for_all > len(brakes) or cut_off:
            return cars.tie_down(brakes, cars.to_hold(brakes, joint + 1) + SPARE_HAND_BRAKES)
        if tie := cars.tie_down(brakes, for_all + SPARE_HAND_BRAKES):
            return tie
        if self._tested:
            return None
        return cars.knock_off(range(joint + 1)) or cars.test_hand_brakes(joint, self._hear)

    def _own_up(self, means: Means, joint: int) -> Step:
        if self._owned_up or not (roads := blocked(means.layout, joint)):
            return None
        self._owned_up = True
        words = f"These cars will block the crossing at {' and '.join(roads)}."
        return partial(means.conductor.site.say, words)

    def _hear(self, held: bool) -> None:
        self._tested = held
        self._more_hand_brakes += 0 if held else SPARE_HAND_BRAKES


@dataclass
class Fetch:
    """Couple the rear to this vehicle, stretch the joint, and cut the air in."""

    first: Origin

    def next(self, means: Means) -> Step:
        layout = means.layout
        if cut := layout.cut_with(self.first):
            return means.moves.couple(cut)
        joint = layout.train.origins.index(self.first) - 1
        return means.cars.close_the_rear() or means.cars.cut_in(joint)


@dataclass
class PullOut:
    """Draw clear of the switch, and put it and the derail back."""

    switch: Switch

    def next(self, means: Means) -> Step:
        layout = means.layout
        if layout.ahead_ft(self.switch.mp, layout.rear.mp) < CLEAR_OF_POINTS_FT:
            return means.moves.draw_ahead(layout.beyond(self.switch.mp, PAST_POINTS_FT))
        return Restore().next(means)


@dataclass
class Shove:
    place: Place  # of the rear

    def next(self, means: Means) -> Step:
        layout = means.layout
        off_ft = abs(layout.ahead_ft(layout.rear.mp, self.place.mp))
        if off_ft <= SPOTS_WITHIN_FT and layout.rear.track == self.place.track:
            return None
        under = layout.track_under(self.place.mp) == self.place.track
        return means.moves.spot(layout.last, self.place, backing_in=not under)


class ChangeKnuckle:
    """The last that is broken. The cars beyond it are tied down first."""

    def next(self, means: Means) -> Step:
        cars, separated = means.cars, means.layout.train.pipework.separated
        if not separated:
            return None
        brakes = cars.brakes_behind(joint := max(separated))
        needed = cars.to_hold(brakes, joint + 1) + SPARE_HAND_BRAKES
        return cars.tie_down(brakes, needed) or cars.replace_knuckle(joint)


class MakeReady:
    def next(self, means: Means) -> Step:
        return means.cars.make_ready()


class MoveDevice:
    def next(self, means: Means) -> Step:
        return means.cars.move_device()


class Restore:
    """Whatever he has thrown, and the train is clear of."""

    def next(self, means: Means) -> Step:
        restore = means.lining.restore(_RESTORES_WITHIN_FT)
        return (means.conductor.step_clear, restore) if restore else None


@dataclass
class Line:
    switch: Switch
    position: Position
    derails: tuple[Derail, ...]

    def next(self, means: Means) -> Step:
        lining, railroad = means.lining, means.layout.railroad
        if not lining.is_free(self.switch):
            raise Abandoned(f"there are cars on switch {self.switch.id}")
        for derail in self.derails:
            if railroad.derails.on[derail.id]:
                return lining.set_derail(derail, on=False)
        if railroad.position(self.switch) == self.position:
            return None
        return lining.throw(self.switch, self.position)
