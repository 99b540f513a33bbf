"""Gets a part of the train to a place, one move at a time."""

from collections.abc import Callable
from functools import partial
from math import inf

from hil.crew.ground.site import Abandoned
from hil.crew.ground.switching.car_work import STEEP_PERCENT, CarWork
from hil.crew.ground.switching.conductor import GIVES_UP_S, REPEATS_S, Conductor
from hil.crew.ground.switching.counting import Count
from hil.crew.ground.switching.layout import CLEAR_OF_POINTS_FT, Layout, Place
from hil.crew.ground.switching.lining import Blocker, Lining, Obstacle, is_by_hand
from hil.crew.ground.switching.ways import Way
from hil.crew.procedure import Step, until
from hil.switching.cut import Cut
from onboard.track.features import Derail, Signal, Switch

# These are ours.
WALKS_AHEAD_FT, CALLS_AHEAD_FT = 350.0, 1500.0  # to line the way, before he calls the move
SAFETY_STOP_FT, NEAR_A_JOINT_FT = 60.0, 120.0
OPENS_A_GAP_FT = 30.0
KNUCKLE_S = 5
_RELEASES_S = 240
_ROOM_TO_STOP_FT = 30.0


class Moves:
    """Each method returns the next thing to do. Ask again after it, until the train is there."""

    def __init__(self, conductor: Conductor, layout: Layout, lining: Lining, cars: CarWork) -> None:
        self._conductor, self._layout, self._lining, self._cars = conductor, layout, lining, cars

    def spot(self, index: int, to: Place, backing_in: bool = False) -> Step:
        """The rear end of this vehicle. With `backing_in`, the head end does not lead the way."""
        layout = self._layout
        feet = layout.ahead_ft(layout.joint_mp(index), to.mp)
        under = (
            layout.ahead_ft(layout.rear.mp, to.mp) >= 0 >= layout.ahead_ft(layout.head.mp, to.mp)
        )
        if (layout.track_under(to.mp) == to.track) if under else (feet < 0 or not backing_in):
            if way := layout.way_for(feet, to):
                return self._make(way, index, to.mp)
            if under:
                raise Abandoned(f"there is no room to move {abs(feet):,.0f} ft")
        return self._run_past(to)

    def draw_ahead(self, rear_mp: float) -> Step:
        layout = self._layout
        if way := layout.way_for(layout.ahead_ft(layout.rear.mp, rear_mp)):
            return self._make(way, layout.last, rear_mp)
        raise Abandoned("there is no room to pull ahead")

    def couple(self, cut: Cut) -> Step:
        layout, conductor = self._layout, self._conductor
        if cut.moving_mph > 1:
            raise Abandoned(f"cut {cut.name} is rolling")
        end = layout.near_end(cut)
        self._cars.unstretched.add(layout.train.origins[-1])
        gap_ft = layout.ahead_ft(end.mp, layout.rear.mp)
        if abs(gap_ft) < 1 and end.track == layout.rear.track:  # open knuckles would only push
            return self.draw_ahead(layout.beyond(end.mp, OPENS_A_GAP_FT))
        if (way := layout.way_back(end, cut)) is None:
            return self._run_past(end, cut)
        if gap_ft > NEAR_A_JOINT_FT:
            return self._make(way, layout.last, layout.beyond(end.mp, SAFETY_STOP_FT), cut.name)
        if first := self._prepare(way, -1, cut.name):
            return first
        vehicles = len(layout.train.origins)
        count = Count(
            conductor,
            -1,
            lambda: layout.ahead_ft(layout.near_end(cut).mp, layout.rear.mp),
            lambda: len(layout.train.origins) > vehicles,
        )
        look_at_the_knuckle = (
            conductor.walk(lambda: end.mp, "the joint"),
            conductor.takes(KNUCKLE_S),
        )
        return look_at_the_knuckle, self._start, count, self._lining.allowed.clear

    def _run_past(self, to: Place, cut: Cut | None = None) -> Step:
        if (past := self._layout.run_past(to, cut)) is None:
            raise Abandoned(f"there is no clear way back to MP {to.mp:.2f} on {to.track}")
        return self._make(past[1], self._layout.last, past[0])

    def _make(self, way: Way, index: int, to_mp: float, to_cut: str = "") -> Step:
        """Toward where the rear end of this vehicle is to be, as far as the way is clear."""
        layout = self._layout
        forward = 1 if layout.ahead_ft(layout.joint_mp(index), to_mp) > 0 else -1
        if first := self._prepare(way, forward, to_cut):
            return first
        by_hand = [each for each in self._obstacles(way, forward, to_cut) if is_by_hand(each.what)]
        board, meanwhile, down_at_mp = self._take_post(forward, index, to_mp, bool(by_hand))

        def left_ft() -> float:
            clear_ft = min(
                (each.feet for each in self._obstacles(way, forward, to_cut)), default=inf
            )
            if down_at_mp is not None:
                clear_ft = min(clear_ft, layout.ahead_ft(layout.train.cab_mp, down_at_mp))
            return min(clear_ft, forward * layout.ahead_ft(layout.joint_mp(index), to_mp))

        count = Count(self._conductor, forward, left_ft, meanwhile=meanwhile)
        return board, self._start, count, partial(self._forget_signals, forward)

    def _take_post(
        self, forward: int, index: int, to_mp: float, lines_ahead: bool
    ) -> tuple[Step, Step, float | None]:
        """How he gets to it, what he does during the move, and where he wants to be let down."""
        conductor, layout = self._conductor, self._layout
        if forward < 0:
            return conductor.ride(layout.last), None, None
        if lines_ahead:
            return conductor.go_to_the_cab, None, None
        if conductor.in_cab and layout.ahead_ft(conductor.mp, to_mp) > 2 * WALKS_AHEAD_FT:
            if conductor.away_ft(layout.joint_mp(index)) > WALKS_AHEAD_FT:
                return None, None, to_mp
        if conductor.away_ft(layout.joint_mp(index)) < conductor.away_ft(to_mp):
            return conductor.ride(index), None, None

        def walk_on() -> None:
            conductor.pace(to_mp)

        return conductor.get_down, walk_on, None

    def _prepare(self, way: Way, forward: int, to_cut: str) -> Step:
        """Whatever must be done before the move is called."""
        self._keep_within_authority(way)
        if ready := self._cars.make_ready():
            return ready
        obstacles = self._obstacles(way, forward, to_cut)
        for each in sorted(obstacles, key=lambda each: isinstance(each.what, Signal)):
            by_radio = isinstance(each.what, Switch) and not is_by_hand(each.what)
            if isinstance(each.what, Switch | Derail):
                near = each.feet < (CALLS_AHEAD_FT if by_radio else WALKS_AHEAD_FT)
            else:
                near = each.feet < _ROOM_TO_STOP_FT or (
                    isinstance(each.what, Signal) and each.feet < WALKS_AHEAD_FT
                )
            if near and isinstance(each.what, Blocker) and each.what.is_a_train:
                return self._wait_for(each, partial(self._obstacles, way, forward, to_cut))
            if near:
                return self._conductor.step_clear, self._lining.remove(each)
        return None

    def _wait_for(self, train: Obstacle, look: Callable[[], list[Obstacle]]) -> Step:
        conductor = self._conductor
        words = f"I am waiting for train {train.what.id} to clear."
        a_while = partial(conductor.site.say, words), conductor.takes(2 * REPEATS_S)
        return until(
            lambda: all(each.what != train.what or each.feet > WALKS_AHEAD_FT for each in look()),
            a_while,
            GIVES_UP_S / (2 * REPEATS_S),
            partial(self._lining.remove, train),
        )

    def _keep_within_authority(self, way: Way) -> None:
        if authority := self._layout.railroad.authority:
            low_mp, high_mp = sorted((authority.from_mp, authority.to_mp))
            was_mp, mp = way.legs[0].from_mp, way.legs[-1].to_mp
            if mp < min(low_mp, was_mp) or mp > max(high_mp, was_mp):
                raise Abandoned(f"the move would take us out of our limits, to MP {mp:.2f}")

    def _start(self) -> Step:
        conductor = self._conductor
        if self._layout.grade_percent >= STEEP_PERCENT:
            return conductor.tell_to_release
        free = partial(conductor.shoes_are_off, range(self._layout.last + 1))
        return conductor.release, conductor.wait_for(free, "the brakes to let go", _RELEASES_S)

    def _obstacles(self, way: Way, forward: int, to_cut: str) -> list[Obstacle]:
        layout = self._layout
        end = layout.head if forward > 0 else layout.rear
        return self._lining.obstacles(way, forward * layout.train.facing, end.mp, to_cut)

    def _forget_signals(self, forward: int) -> None:
        """Leave to pass one serves once."""
        layout = self._layout
        end = layout.head if forward > 0 else layout.rear
        for signal in layout.railroad.database.territory.signal:
            if forward * layout.ahead_ft(end.mp, signal.mp) < -CLEAR_OF_POINTS_FT:
                self._lining.allowed.discard(signal.id)
