"""Moves the cuts, parts a train at a joint, and joins whatever runs together."""

from collections.abc import Callable, Iterable
from copy import copy
from itertools import count

from firmware_bridge.office_messages import Position
from hil.files.consists.switched import Origin
from hil.files.scenario.fouling import fouled_by
from hil.files.scenario.loading import Scenario
from hil.railroad.collisions import COUPLED, RUNAWAY, STRUCK
from hil.railroad.derails import Derails
from hil.railroad.railroad import Railroad
from hil.railroad.side_forces import CYCLES_PER_LOOK, SideForces
from hil.railroad.signalling import overlap
from hil.switching.acts import CUT_ROLLING, CUT_STOPPED
from hil.switching.contact import closing_mph, end_of, gap_m, lean, rising_mph, take_up_gap
from hil.switching.cut import NAP_CYCLES, Cut, left_standing
from hil.switching.remaking import Member, members, remade
from hil.train.train import CYCLE_S, Defect, Train
from onboard.events import Log
from onboard.process import CYCLES_PER_S
from onboard.track.features import Switch
from onboard.track.footprint import Footprint
from onboard.units import MPS_PER_MPH

DAMAGE_MPH = 4.0
COLLISION_MPH = 10.0  # ours
_CLEAR_M = 0.15  # knuckles that were parted couple again only after being this far apart
_NEAR_MILES = 0.1  # more than any two close in the second between looks
_WITHIN_S, _GAIN_MPH = 1.5, 3.0
_STANDING_MPH = 1.0
_ROLLING_MPH = 0.5

Pair = tuple[Train, Train]  # the one at the lower milepost first


class Yard:
    def __init__(self, scenario: Scenario, train: Train, railroad: Railroad, log: Log) -> None:
        self.train, self._railroad, self._log = train, railroad, log
        self.cuts: dict[str, Cut] = {}
        self.coupling_mph, self.cycles = 0.0, 0
        self.on_change: Callable[[list[Origin]], None] | None = None  # given the cars as they were
        self._derails: dict[str, Derails] = {}
        self._awake: list[Cut] = []
        self._near: list[Pair] = []
        self._touching: list[Pair] = []  # with the pin lifted
        self._stirs, self._switched = NAP_CYCLES, False
        self._names = {step.ground.leave_as for step in scenario.file.step if step.ground}
        for number, written in enumerate(scenario.file.cut):
            cars = left_standing(written, scenario.cuts[written.id], number, train)
            footprint = written.footprint(railroad.database, cars.consist.length_ft)
            railroad.line_under(footprint)
            self._add(Cut(written.id, cars, footprint, 0))
        self._look()

    @property
    def trains(self) -> list[Train]:
        return [self.train, *(each.train for each in self.cuts.values())]

    @property
    def busy(self) -> bool:
        """If it is not, a step on each second is enough."""
        return bool(self._awake or self._near)

    @property
    def device_on(self) -> Train | None:
        return next((each for each in self.trains if each.pipework.has_device), None)

    def bars_changing_ends(self) -> str | None:
        train, pipework = self.train, self.train.pipework
        if not train.consist.vehicles[-1].working:
            return "there is no cab at the other end"
        broken = pipework.parted_hoses or pipework.closed_cocks - {len(train.air) - 1}
        if self._switched and (broken or pipework.closed_ahead != {0}):
            return "first couple every hose, and open the cocks between"
        return None

    def find(self, origin: Origin) -> Member:
        train = next(each for each in self.trains if origin in each.origins)
        return Member(train, train.origins.index(origin))

    def wake(self, train: Train) -> None:
        """Call it before anything is done to a cut."""
        if cut := self._cut_of(train):
            cut.wake(self.cycles)
            if cut not in self._awake:
                self._awake.append(cut)

    def step(self, cycles: int) -> None:
        """Each cycle, after the train has moved."""
        self.cycles = cycles
        for cut in self._awake:
            cut.train.advance()
            if cut.side_forces and cycles % CYCLES_PER_LOOK == 0:
                cut.side_forces.look()
        for pair in self._near:
            if self._meet(*pair):
                self._look()
                break
        if cycles % CYCLES_PER_S == 0:
            self._each_second()

    def part(self, train: Train, joint: int, name: str | None = None) -> Cut:
        """Behind this vehicle. Returns the part that is left: the rear, unless that has the cab."""
        self.wake(train)
        footprint, string = self._place(train), members(train, train.facing)
        kept, left = remade(train, string[: joint + 1]), remade(train, string[joint + 1 :])
        rear_is_kept = train is self.train and train.cab_index > joint
        if rear_is_kept:
            kept, left = left, kept
        own = copy(footprint)
        own.legs, own.passages = [*own.legs], [*own.passages]
        if name is None or name in self.cuts:
            taken = {*self.cuts, *self._names}
            name = next(f"L{n}" for n in count(1) if f"L{n}" not in taken)
        self._cover(own, left)
        cut = self._add(Cut(name, left, own, self.cycles))
        self._cover(footprint, kept)
        left_is_upper = (train.facing > 0) == rear_is_kept
        self._hand_over(train, left, 0 if left_is_upper else 1)
        self._become(train, kept)
        pair = (train, left) if left_is_upper else (left, train)
        self._touching += [pair] * (gap_m(*pair) < _CLEAR_M)
        self._look()
        return cut

    def _add(self, cut: Cut) -> Cut:
        self.cuts[cut.name] = self._railroad.cuts[cut.name] = cut
        self._derails[cut.name] = copy(self._railroad.derails)  # on and off with the line's
        self._derails[cut.name].forget()
        cut.fouls = fouled_by(self._railroad.database, cut.footprint.legs)
        self._awake.append(cut)
        return cut

    def _cut_of(self, train: Train) -> Cut | None:
        return next((each for each in self.cuts.values() if each.train is train), None)

    def _name(self, train: Train) -> str:
        return f"cut {cut.name}" if (cut := self._cut_of(train)) else "the train"

    def _each_second(self) -> None:
        for cut in self._awake:
            cut.train.pipework.open_further()
            self._place(cut.train)
            self._note_rolling(cut)
            cut.doze(self.cycles)
        self.train.pipework.open_further()
        if (carrier := self.device_on) and carrier.drive.rear_vent:
            self.wake(carrier)
        if self.cycles >= self._stirs:
            self._stirs = self.cycles + NAP_CYCLES
            for cut in self.cuts.values():
                if not cut.awake and cut.since < self.cycles:
                    cut.stir(self.cycles)
        self._awake = [each for each in self.cuts.values() if each.awake]
        self._look()

    def _note_rolling(self, cut: Cut) -> None:
        low_mp = cut.footprint.legs[0].from_mp
        if not cut.side_forces and cut.moving_mph >= _ROLLING_MPH:
            cut.side_forces = SideForces(cut.train, self._railroad, cut.footprint, cut.name)
            self._log.add(CUT_ROLLING, f"Cut {cut.name} is rolling, at MP {low_mp:.2f}")
        elif cut.side_forces and not cut.train.bodies["speed_mps"].any():
            cut.side_forces = None
            self._log.add(CUT_STOPPED, f"Cut {cut.name} has stopped, at MP {low_mp:.2f}")

    def _place(self, train: Train) -> Footprint:
        """Bring its footprint up to this moment."""
        railroad, cut = self._railroad, self._cut_of(train)
        if cut is None:
            dt_s = self.cycles / CYCLES_PER_S - railroad.moved_s
            railroad.move(dt_s, train.head_mp, train.rear_mp, train.gauges.speed_mph)
            return railroad.footprint
        was_mp = cut.footprint.legs[0].from_mp, cut.footprint.legs[-1].to_mp
        blocked = cut.footprint.move_to(train.head_mp, train.rear_mp, railroad.position)
        if derail := self._derails[cut.name].run_through(was_mp, cut.footprint):
            railroad.derail(f"{RUNAWAY}cut {cut.name} was derailed by derail {derail.id}")
        if blocked and blocked.switch:
            self._log.add("cut", f"Cut {cut.name} ran through switch {blocked.switch.id}")
        elif blocked:
            where = f"the end of the track at MP {blocked.end_mp:g}"
            railroad.derail(f"{RUNAWAY}cut {cut.name} ran off {where}")
        cut.fouls = fouled_by(railroad.database, cut.footprint.legs)
        return cut.footprint

    def _look(self) -> None:
        """Find the ends that could meet before the next look, and any train struck in its side."""
        self._near = [*self._touching]
        for mover in self.train, *(each.train for each in self._awake):
            low_mp, high_mp = sorted((mover.head_mp, mover.rear_mp))
            low_mp, high_mp = low_mp - _NEAR_MILES, high_mp + _NEAR_MILES
            for cut in self.cuts.values():
                legs = cut.footprint.legs
                if legs[0].from_mp < high_mp and legs[-1].to_mp > low_mp and cut.train is not mover:
                    self._watch(mover, cut.train)

    def _watch(self, one: Train, other: Train) -> None:
        if (one, other) in self._touching or (other, one) in self._touching:
            return
        gaps = {pair: gap_m(*pair) for pair in ((one, other), (other, one))}
        for pair, gap in gaps.items():
            reach_m = (abs(closing_mph(*pair)) + _GAIN_MPH) * MPS_PER_MPH * _WITHIN_S
            if -_CLEAR_M < gap < reach_m and pair not in self._near:
                self._near.append(pair)
        if max(gaps.values()) < -_CLEAR_M:  # they lie side by side
            ones, others = self._place(one).legs, self._place(other).legs
            if overlap(ones, (*others, *fouled_by(self._railroad.database, others))):
                mph = abs(self.train.gauges.speed_mph)
                self._strike(one, other, "side to side", mph)

    def _meet(self, lower: Train, upper: Train) -> bool:
        """Returns whether they became one."""
        pair, gap = (lower, upper), gap_m(lower, upper)
        if pair in self._touching:
            if gap > _CLEAR_M:
                self._touching.remove(pair)
            elif lean(lower, upper):
                self.wake(lower)
                self.wake(upper)
            return False
        mph = closing_mph(lower, upper)
        if not -_CLEAR_M - abs(mph) * MPS_PER_MPH * CYCLE_S < gap <= 0 or mph <= 0:
            return False
        if self._place(lower).track_at_end(1) != self._place(upper).track_at_end(-1):
            return False
        if self.train in pair:
            self.coupling_mph = mph
        if mph > COLLISION_MPH:
            sign = 1 if lower is self.train else -1
            self._strike(lower, upper, f"at {mph:.1f} mph", sign * rising_mph(self.train, sign))
            return False
        self._join(lower, upper, mph)
        return True

    def _strike(self, one: Train, other: Train, how: str, our_mph: float) -> None:
        """The train's speed toward the other says which of them ran into which."""
        one, other = (other, one) if other is self.train else (one, other)
        if one is self.train and our_mph >= _STANDING_MPH:
            self._railroad.collide(f"{STRUCK}{self._name(other)} {how}")
        else:
            both = f"{self._name(other)} and {self._name(one)}"
            self._railroad.collide(f"{RUNAWAY}{both} collided {how}")

    def _join(self, lower: Train, upper: Train, mph: float) -> None:
        kept, taken = (upper, lower) if upper is self.train else (lower, upper)
        self.wake(kept)
        self.wake(taken)
        cut, footprint = self._cut_of(taken), self._place(kept)
        assert cut is not None
        ours, words = kept is self.train, f"to {self._name(taken)} at {mph:.1f} mph"
        words = f"Coupled {words}" if ours else f"C{self._name(kept)[1:]} coupled {words}"
        self._log.add(COUPLED if ours else "cut", words)
        take_up_gap(lower, upper, taken)
        struck = taken.origins[end_of(taken, 1 if taken is lower else -1)]
        ahead, behind = (upper, lower)[:: kept.facing]
        for train in lower, upper:
            if train.pipework.has_device and (train is ahead or train.facing != kept.facing):
                train.pipework.take_device_off()
        joined = remade(kept, [*members(ahead, kept.facing), *members(behind, kept.facing)])
        if mph > DAMAGE_MPH:
            self._damage(joined, struck, mph)
        taken.pipework.has_device = False
        self._cover(footprint, joined, cut.footprint.passages)
        del self.cuts[cut.name], self._railroad.cuts[cut.name]
        self._awake.remove(cut)
        self._hand_over(taken, kept, 0, 1)
        self._become(kept, joined)

    def _damage(self, train: Train, struck: Origin, mph: float) -> None:
        cars, at = train.consist.car_indexes, train.origins.index(struck)
        what = "a locomotive's draft gear"
        if at in cars:
            train.defects.setdefault(cars.index(at) + 1, Defect("dragging_equipment"))
            what = f"car {cars.index(at) + 1}, whose draft gear hangs down"
        self._log.add("coupling_damage", f"The coupling at {mph:.1f} mph damaged {what}")

    def _hand_over(self, old: Train, new: Train, *sides: int) -> None:
        """Whatever leant on these ends of the one now leans on the other."""
        self._touching = [
            (new if low is old and 0 in sides else low, new if up is old and 1 in sides else up)
            for low, up in self._touching
        ]

    def _cover(
        self, footprint: Footprint, train: Train, passages: Iterable[tuple[Switch, Position]] = ()
    ) -> None:
        lain = {switch.id: position for switch, position in passages}

        def lining(switch: Switch, needed: Position | None) -> Position:
            return lain.get(switch.id) or needed or self._railroad.position(switch)

        footprint.move_to(train.head_mp, train.rear_mp, lining)

    def _become(self, train: Train, new: Train) -> None:
        """Others hold the train, so it changes in place."""
        cars = [train.origins[at] for at in train.consist.car_indexes]
        new.drive = train.drive
        new.drive.rear_vent &= new.pipework.has_device
        vars(train).update(vars(new))
        self._railroad.revision += 1
        self._switched = True
        (
            self._derails[cut.name] if (cut := self._cut_of(train)) else self._railroad.derails
        ).forget()
        if train is self.train and self.on_change:
            self.on_change(cars)
