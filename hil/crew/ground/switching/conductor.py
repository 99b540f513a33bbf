"""The conductor in person: where he is, what he calls, and what he waits for."""

from collections.abc import Callable, Iterable
from functools import partial

from hil.crew.ground.site import APPLIED_PSI, WALKING_FPS, Abandoned, Site
from hil.crew.ground.switching.layout import Layout
from hil.crew.procedure import SECOND, Step, until, wait
from hil.files.consists.switched import Origin
from hil.railroad.switching_calls import SWITCHING_CALL, Call, words
from onboard.units import FT_PER_MILE, MPS_PER_MPH

# These are ours.
REPEATS_S, REPEATS_A_STOP_S, GIVES_UP_S = 30, 4, 600
STANDS_MPH, MOVES_MPH = 0.05, 0.6
BOARDS_S = 4
_FAR_FT = 1000.0  # a longer walk is announced
_GAUGE_PSI, _EXHAUSTS_S = 1.5, 180
_FULL_INDEPENDENT = 0.9
RELEASE_AWAITED = "the brakes to release"
_MOTIONS = "ahead", "back", "slack", "stretch"


class Upset(Exception):
    """What he was doing must be left, and the ground looked over afresh. With what he says."""


class Conductor:
    def __init__(self, site: Site, layout: Layout) -> None:
        self.site, self._layout = site, layout
        self.in_cab = True
        self.protected = False  # he has three-step
        self._riding: Origin | None = None  # at the rear of this vehicle
        self._mp = 0.0
        self._called: Call | None = None  # heard or not

    @property
    def mp(self) -> float:
        if self.in_cab:
            return self.site.train.cab_mp
        if self._riding:
            train, index = self._layout.yard.find(self._riding)
            return self._layout.joint_mp(index, train)
        return self._mp

    @property
    def on_foot(self) -> bool:
        return not (self.in_cab or self._riding)

    @property
    def fastest_mph(self) -> float:
        """Of any vehicle of the train."""
        return float(abs(self.site.train.bodies["speed_mps"]).max()) / MPS_PER_MPH

    @property
    def must_stop_them(self) -> bool:
        called_to_move = self._called is not None and self._called.name in _MOTIONS
        return called_to_move or self.fastest_mph > MOVES_MPH

    def away_ft(self, mp: float) -> float:
        return abs(mp - self.mp) * FT_PER_MILE

    def rides(self, index: int) -> bool:
        return self._riding == self.site.train.origins[index]

    def call(self, call: Call) -> None:
        self._called = call
        if not self.site.unheard:
            self.site.call = call
            self.site.say(words(call))
            self.site.log.add(SWITCHING_CALL, words(call))

    def sign_off(self) -> None:
        self._called = self.site.call = None
        self.protected = False

    def second(self) -> Step:
        """One in which the train must stand."""
        return SECOND, self._watch

    def takes(self, seconds: float) -> Step:
        return wait(seconds, self.second)

    def ask(self, call: Call, done: Callable[[], bool], awaited: str, second: Step = None) -> Step:
        """Calls until it is done. Nobody answers a call that was not heard, so he repeats that."""
        every_s = REPEATS_A_STOP_S if call.name == "stop" else REPEATS_S

        def look(waited_s: int, heard: bool) -> Step:
            if heard and done():
                return None
            if waited_s >= GIVES_UP_S:
                raise Abandoned(f"I have waited ten minutes for {awaited}")
            if waited_s and waited_s % REPEATS_S == 0:
                self.site.say(f"I am waiting for {awaited}.")
            slowing = call.name == "stop" and heard and self.fastest_mph < MOVES_MPH
            if not heard or (waited_s % every_s == 0 and not slowing):
                self.call(call)
                heard = not self.site.unheard
            return second or self.second, partial(look, waited_s + 1, heard)

        return partial(look, 0, False)

    def wait_for(
        self, done: Callable[[], bool], awaited: str, most_s: int, second: Step = None
    ) -> Step:
        """Something that needs no call. He goes on without it after `most_s`."""

        def look(waited_s: int) -> Step:
            if done() or waited_s >= most_s:
                return None
            if waited_s and waited_s % (2 * REPEATS_S) == 0:
                self.site.say(f"I am waiting for {awaited}.{self.hindrance}")
            return second or self.second, partial(look, waited_s + 1)

        return partial(look, 0)

    @property
    def hindrance(self) -> str:
        """What he can tell is keeping the train from moving."""
        train = self.site.train
        if train.drive.vent or train.drive.penalty or train.gauges.bp_psi < APPLIED_PSI:
            return " Recover the air."
        return "" if self.site.released else " The brakes are on."

    def stop_them(self) -> Step:
        standing = self.ask(
            Call("stop"), lambda: self.fastest_mph < STANDS_MPH, "the train to stop", SECOND
        )
        return standing, SECOND

    def three_step(self) -> Step:
        """Before he goes between the cars, or up on one."""
        if self.protected:
            return None
        awaited = "three-step: independent full, throttle idle, reverser centred"
        given = self.ask(Call("three_step"), self._has_three_step, awaited)
        return given, partial(setattr, self, "protected", True)

    def step_clear(self) -> Step:
        if not self.protected and not (self._called and self._called.name == "three_step"):
            return None
        self.protected = False
        return self.ask(Call("clear"), lambda: True, "an answer", SECOND)

    def set_brakes(self, psi: float) -> Step:
        site = self.site

        def made() -> bool:
            return site.reduction_psi >= psi - _GAUGE_PSI and not site.released

        return (
            None if made() else self.ask(Call("set_brakes", psi), made, f"a {psi:g} psi reduction"),
            self.takes(2),
            until(lambda: not site.train.gauges.exhausting, self.second, _EXHAUSTS_S),
        )

    def release(self, second: Step = None) -> Step:
        site = self.site
        asked = self.ask(Call("release"), lambda: site.released, RELEASE_AWAITED, second)
        return self.step_clear, None if site.released else asked

    def tell_to_release(self) -> Step:
        """For a move that is called at once, so that on a grade the power can come on first."""
        told = self.ask(Call("release"), lambda: True, "an answer", SECOND)
        return self.step_clear, None if self.site.released else told

    def shoes_are_off(self, indexes: Iterable[int]) -> bool:
        """But for a locomotive's, and those that a retainer keeps on."""
        train = self.site.train
        return all(
            self.site.cylinder_psi(index) < APPLIED_PSI or train.air[index].retained_pa
            for index in indexes
            if train.consist.vehicles[index].role is None
        )

    def get_down(self) -> None:
        self._mp, self.in_cab, self._riding = self.mp, False, None

    def pace(self, to_mp: float) -> bool:
        """A second's walk. Returns whether he is there."""
        self.get_down()
        most = WALKING_FPS / FT_PER_MILE
        self._mp += max(-most, min(most, to_mp - self._mp))
        return self.away_ft(to_mp) < 1

    def walk(self, to_mp: Callable[[], float], what: str) -> Step:
        def set_off() -> Step:
            if (feet := self.away_ft(to_mp())) > _FAR_FT:
                self.site.say(f"Walking to {what}: about {feet / WALKING_FPS / 60:.0f} minutes.")
            return until(lambda: self.pace(to_mp()), self.second)

        return set_off

    def walk_to_joint(self, index: int) -> Step:
        """The one behind this vehicle."""
        cars = sum(each <= index for each in self.site.train.consist.car_indexes)
        what = "the rear" if index == self._layout.last else f"car {max(cars, 1)}"
        return self.walk(partial(self._layout.joint_mp, index), what)

    def ride(self, index: int) -> Step:
        if self.rides(index):
            return None
        climb = partial(setattr, self, "_riding", self.site.train.origins[index])
        return self.walk_to_joint(index), self.takes(BOARDS_S), climb

    def go_to_the_cab(self) -> Step:
        if self.in_cab:
            return None
        walk = self.walk(lambda: self.site.train.cab_mp, "the head end")
        return walk, self.takes(BOARDS_S), partial(setattr, self, "in_cab", True)

    def stroll_back(self) -> None:
        """A second with no job. He does not get on or off a train that is moving."""
        standing = self.fastest_mph < MOVES_MPH
        if standing or self.on_foot:
            self.in_cab = self.pace(self.site.train.cab_mp) and standing

    def _has_three_step(self) -> bool:
        stand = self.site.cab.stand
        idle = not stand.throttle and not (stand.fence and stand.remote_throttle)
        return idle and stand.reverser == "neutral" and stand.independent >= _FULL_INDEPENDENT

    def _watch(self) -> None:
        moving = self.fastest_mph > MOVES_MPH
        if self.protected and (moving or not self._has_three_step()):
            self.protected = False
            raise Upset("Hold it! I had three-step, and I was between the cars. I am getting out.")
        if moving:
            raise Upset("Hold it! I did not call for a move.")
