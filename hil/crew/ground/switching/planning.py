"""Turns an item of the work order, or a bare request, into a plan; or refuses it."""

from collections.abc import Iterable
from itertools import accumulate, groupby

from hil.crew.ground.site import Site, cars_named
from hil.crew.ground.switching import stages
from hil.crew.ground.switching.crossings import off_the_road
from hil.crew.ground.switching.layout import CLEAR_FT, Entry, Layout, Place
from hil.crew.ground.switching.plan import Plan, Refused
from hil.crew.ground.switching.room import (
    REACH_FT,
    SPARE_FT,
    Room,
    distance_ft,
    keep_within_reach,
    room_for,
    spurs,
)
from hil.crew.ground.switching.stages import Leave, Makeup
from hil.crew.ground.switching.ways import easiest, ways
from hil.files.scenario.work import Work
from hil.switching.cut import Cut
from onboard.track.features import SIGNS
from onboard.track.route import trace
from onboard.units import FT_PER_MILE

# These are ours.
LONGEST_MOVE_FT = 10 * FT_PER_MILE
SWITCH_WITHIN_FT = FT_PER_MILE / 2
_REST_WITHIN_FT = 600.0  # of the place for it, the rest of the train is left where it stands
_REST_OFF_THE_ROAD_FT = 2500.0  # he will leave it this much further back, to clear a crossing
_CLIMBS_PERCENT = 0.3


class Planner:
    """A method that has a job's name plans it."""

    def __init__(self, site: Site, layout: Layout, written: Iterable[str]) -> None:
        self._site, self._layout, self._train = site, layout, layout.train
        self._written = frozenset(written)  # the scenario's own cuts

    def set_out(self, work: Work | None) -> Plan:
        plan, numbers = self._begin(), self._to_set_out(work)
        indexes = self._train.consist.car_indexes
        runs = groupby(enumerate(indexes[car - 1] for car in numbers), lambda e: e[1] - e[0])
        blocks = [tuple(plan.makeup[index] for _, index in run) for _, run in runs]
        length_ft = sum(self._train.consist.vehicles[indexes[n - 1]].length_ft for n in numbers)
        room = self._room(work.track if work else None, length_ft)
        there = self._from_the_near_end(room.ours) if room.ours else ()
        for block in blocks:
            rest = self._leave_the_rest(plan, plan.makeup.index(block[-1]) + 1, room.entry)
            if there:
                plan.fetch(there)
            there = plan.leave(Leave(block[0], room.place, room.spare_ft + SPARE_FT / 2, True))
            if not rest and self._train.pipework.has_device:
                plan.add(stages.MoveDevice())
            plan.add(stages.PullOut(room.entry.switch))
            if rest:
                plan.fetch(rest)
        plan.briefing = f"We will set {cars_named(numbers)} out on {room.place.track}."
        plan.outcome = f"Set {cars_named(numbers)} out on {room.place.track}"
        return self._end(plan)

    def pick_up(self, work: Work | None) -> Plan:
        """At the head end; or at the rear, if the cars stand on our own track."""
        layout, plan = self._layout, self._begin()
        cut = self._cut(work.pick_up if work else None)
        end, cars = layout.near_end(cut), self._from_the_near_end(cut)
        wanted = self._so_many(cut, work.cars if work else None)
        entry = layout.entry_to(end, cut)
        if entry is None and not layout.way_back(end, cut):
            raise Refused(self._out_of_reach(f"cut {cut.name}", end.track))
        if entry and end.track == layout.rear.track and layout.way_back(end, cut):
            entry = None
        if entry:
            keep_within_reach(layout, entry.switch.mp, f"the switch to {end.track}")
        else:
            keep_within_reach(layout, end.mp, f"cut {cut.name}")
        first_car = next(iter(self._train.consist.car_indexes), len(plan.makeup))
        rest = self._leave_the_rest(plan, first_car, entry) if entry else ()
        plan.fetch(cars)
        if wanted < len(cars):
            plan.leave(Leave(cars[wanted], name=cut.name))
        if entry:
            plan.add(stages.PullOut(entry.switch))
        if rest:
            plan.fetch(rest)
        count = (work and work.cars) or cut.train.consist.cars or len(cars)
        taken = f"{count} car{'s' * (count > 1)} from {end.track}"
        plan.briefing, plan.outcome = f"We will pick up {taken}.", f"Picked up {taken}"
        plan.picked_up = cars[:wanted]
        self._end(plan)
        if any(name in self._written for name, _ in plan.picked_up):
            plan.test = "class_1"  # nobody has tested them (CSX 5203)
        return plan

    def shove(self, work: Work | None) -> Plan:
        layout = self._layout
        if work is None or work.shove_to_mp is None:
            raise Refused("the work order has no shove on it")
        mp, plan = work.shove_to_mp, Plan([tuple(self._train.origins)])
        if abs(layout.ahead_ft(layout.rear.mp, mp)) > LONGEST_MOVE_FT:
            raise Refused(f"MP {mp:g} is over ten miles off")
        place = Place(work.track or self._track_behind(mp), mp)
        there = layout.rear.track == place.track and distance_ft(layout, mp) <= SPARE_FT / 2
        if not (there or layout.way_back(place) or layout.run_past(place)):
            raise Refused(self._out_of_reach(f"MP {mp:g}", place.track))
        plan.add(stages.Shove(place))
        plan.add(stages.Restore())
        plan.briefing = f"We will shove back to MP {mp:g} on {place.track}."
        plan.outcome = f"Shoved back to MP {mp:g} on {place.track}"
        return plan

    def double(self, work: Work | None) -> Plan:
        plan, consist = self._begin(), self._train.consist
        if consist.cars < 2:
            raise Refused("there are not the cars to double")
        count = (work and work.cars) or self._half_the_tons()
        if count >= consist.cars:
            raise Refused(f"the train has only {consist.cars} cars")
        top_mp = work.double_to_mp if work and work.double_to_mp is not None else self._summit_mp()
        first, beyond = consist.car_indexes[0], consist.car_indexes[count - 1] + 1
        length_ft = sum(each.length_ft for each in consist.vehicles[first:beyond])
        room = self._room(work.track if work else None, length_ft, top_mp)
        if room.ours:
            raise Refused(f"{room.place.track} is occupied: cut {room.ours.name} is in the way")
        rear_part = plan.leave(Leave(plan.makeup[beyond]))
        head_part = plan.leave(Leave(plan.makeup[first], room.place, room.spare_ft, True))
        plan.add(stages.PullOut(room.entry.switch))
        plan.fetch(rear_part)
        self._leave_the_rest(plan, first, room.entry)
        plan.fetch(head_part)
        plan.add(stages.PullOut(room.entry.switch))
        plan.fetch(rear_part)
        plan.briefing = f"We will take {count} cars up to {room.place.track}, and then the rest."
        plan.outcome = f"Doubled the hill to {room.place.track}"
        return self._end(plan)

    def recouple(self, work: Work | None) -> Plan:
        """A break is mended in any job, so this one need only ask for the whole train."""
        plan, pipework = self._begin(broken=True), self._train.pipework
        if not pipework.separated and not pipework.parted_hoses:
            if not (ours := self._ours_behind()):
                raise Refused("the train is in one piece")
            plan.fetch(self._from_the_near_end(ours))
        plan.briefing = "I am going back to put the train together."
        plan.outcome = "Put the train back together"
        return self._end(plan)

    def line_switch(self, work: Work | None) -> Plan:
        """For the move, if it trails; or else the other way from how it lies."""
        layout, railroad = self._layout, self._layout.railroad
        plan, far_mp = (
            Plan([tuple(self._train.origins)]),
            layout.beyond(layout.head.mp, SWITCH_WITHIN_FT),
        )
        route = trace(
            railroad.database, *layout.head, far_mp, lambda s, n: n or railroad.position(s)
        )
        for switch, position in route.passages:
            faces = SIGNS[switch.facing] == self._train.facing
            if switch.kind == "power" or not (faces or railroad.position(switch) != position):
                continue
            if faces:
                position = "reverse" if position == "normal" else "normal"
            track = switch.reverse if position == "reverse" else switch.normal_track
            derails = tuple(
                each
                for each in railroad.database.territory.derail
                if each.track == track and abs(layout.ahead_ft(each.mp, switch.mp)) < 4 * CLEAR_FT
            )
            plan.add(stages.Restore())
            plan.add(stages.Line(switch, position, derails))
            plan.briefing = f"Going to line switch {switch.id} {position}."
            plan.outcome = f"Lined switch {switch.id} {position}"
            return plan
        raise Refused("there is no hand switch to line within half a mile ahead")

    def restore(self) -> Plan:
        plan = Plan([tuple(self._train.origins)], "Going back to restore the switch.", "Lined back")
        plan.add(stages.Restore())
        return plan

    def move_eot(self, work: Work | None) -> Plan:
        if (carrier := self._layout.yard.device_on) is self._train:
            raise Refused("the device is on the rear already")
        if carrier and distance_ft(self._layout, carrier.rear_mp) > REACH_FT:
            raise Refused(f"the device is too far off to carry, at MP {carrier.rear_mp:.2f}")
        plan = Plan([tuple(self._train.origins)], "Going to move the end-of-train device.")
        plan.outcome = "Moved the end-of-train device"
        plan.add(stages.MoveDevice())
        return plan

    def _begin(self, broken: bool = False) -> Plan:
        if self._train.cab_index:
            raise Refused("there are cars on the nose, and I switch only from the rear")
        if self._train.pipework.separated and not broken:
            raise Refused("the train is broken in two, and must be put together first")
        return Plan([tuple(self._train.origins)])

    def _end(self, plan: Plan) -> Plan:
        plan.add(stages.MakeReady())
        plan.add(stages.Restore())
        carrier = self._layout.yard.device_on
        if carrier is None or carrier is self._train or carrier.origins[-1] in plan.makeup:
            plan.add(stages.MoveDevice())
        light = len(plan.makeup) <= len(self._train.origins) - self._train.consist.cars
        plan.test = None if light else "class_3"  # CSX 5205
        return plan

    def _leave_the_rest(self, plan: Plan, first: int, entry: Entry) -> Makeup:
        """From this vehicle back, on our own line and clear of the switch."""
        if first >= len(plan.makeup):
            return ()
        layout = self._layout
        place = Place(entry.other_track, layout.beyond(entry.switch.mp, -CLEAR_FT - SPARE_FT))
        found = map(layout.yard.find, plan.makeup[first:])
        length_ft = sum(train.consist.vehicles[index].length_ft for train, index in found)
        within_ft = _REST_WITHIN_FT
        if clear := off_the_road(layout, place, length_ft, _REST_OFF_THE_ROAD_FT):
            far = Place(place.track, layout.beyond(clear[0].mp, -length_ft))
            if layout.way_to(place, far):
                place, within_ft = clear[0], min(clear[1], within_ft)
        return plan.leave(Leave(plan.makeup[first], place, within_ft))

    def _to_set_out(self, work: Work | None) -> list[int]:
        cars = self._train.consist.cars
        if work and (ends := work.first_and_last):
            if ends[1] > cars:
                raise Refused(f"there is no car {ends[1]}: the train has {cars}")
            return list(range(ends[0], ends[1] + 1))
        if not (found := self.bad_order()):
            raise Refused("no car has been found defective or tagged")
        return found

    def bad_order(self) -> list[int]:
        site, train = self._site, self._train
        tagged = {
            n for n, index in enumerate(train.consist.car_indexes, 1) if index in train.tagged_out
        }
        known = {n for n in train.defects if n in site.detectors.named or site.equipment_mph}
        no_good = {n for n, trouble in site.found.items() if trouble in ("no_brake", "sticking")}
        return sorted(tagged | known | no_good)

    def _room(self, track: str | None, length_ft: float, near_mp: float | None = None) -> Room:
        """On the nearest track that has it. If none has, the nearest one's reason is given."""
        layout, reasons = self._layout, list[Refused]()

        def off_ft(mp: float) -> float:
            if near_mp is None:
                return distance_ft(layout, mp)
            return abs(layout.ahead_ft(near_mp, mp))

        found = sorted(spurs(layout, track), key=lambda each: off_ft(each[0].mp))
        for switch, name in found:
            if near_mp is not None and layout.ahead_ft(layout.head.mp, switch.mp) < 0:
                continue
            try:
                reach_ft = REACH_FT if near_mp is None else LONGEST_MOVE_FT
                keep_within_reach(layout, switch.mp, f"the switch to {name}", reach_ft)
                return room_for(layout, switch, name, length_ft, self._written)
            except Refused as reason:
                reasons.append(reason)
        if reasons:
            raise min(reasons, key=lambda each: "behind us" in str(each))
        if track and not found:
            raise Refused(self._out_of_reach(track, track))
        raise Refused("no track ahead has a switch that we can back into")

    def _out_of_reach(self, what: str, track: str) -> str:
        layout = self._layout
        switches = [e for e in layout.railroad.database.territory.switch if e.reverse == track]
        if switches and not any(spurs(layout, track)):
            return f"the switch to {track} faces us, and we cannot run around the cars"
        return f"there is no clear way to back to {what} on {track}"

    def _track_behind(self, mp: float) -> str:
        layout = self._layout
        if layout.ahead_ft(layout.rear.mp, mp) > SPARE_FT / 2:
            raise Refused(f"MP {mp:g} is not behind us")
        if (way := easiest(ways(layout.railroad, *layout.rear, mp))) is None:
            raise Refused(f"the track ends before MP {mp:g}")
        return way.track

    def _cut(self, name: str | None) -> Cut:
        layout = self._layout
        if name and name not in layout.yard.cuts:
            raise Refused(f"cut {name} is not standing apart")
        if not layout.yard.cuts:
            raise Refused("there are no cars standing anywhere")
        if name:
            return layout.yard.cuts[name]
        cuts = sorted(
            layout.yard.cuts.values(), key=lambda e: distance_ft(layout, layout.near_end(e).mp)
        )
        near = (e for e in cuts if distance_ft(layout, layout.near_end(e).mp) <= REACH_FT)
        return next((each for each in near if self._can_reach(each)), cuts[0])

    def _can_reach(self, cut: Cut) -> bool:
        end = self._layout.near_end(cut)
        return bool(self._layout.way_back(end, cut) or self._layout.run_past(end, cut))

    def _ours_behind(self) -> Cut | None:
        """The nearest cut that we left, if it is on our own track."""
        layout = self._layout
        ends = {
            layout.near_end(e): e for e in layout.yard.cuts.values() if e.name not in self._written
        }
        for end in sorted(ends, key=lambda each: distance_ft(layout, each.mp)):
            away_ft = layout.ahead_ft(end.mp, layout.rear.mp)
            if -1 < away_ft < LONGEST_MOVE_FT and end.track == layout.rear.track:
                return ends[end]
        return None

    def _from_the_near_end(self, cut: Cut) -> Makeup:
        return tuple(cut.train.origins[:: cut.train.facing * self._train.facing])

    def _so_many(self, cut: Cut, cars: int | None) -> int:
        """The vehicles, from the near end, that take in so many cars."""
        vehicles = cut.train.consist.vehicles[:: cut.train.facing * self._train.facing]
        if cars is None:
            return len(vehicles)
        if cars > cut.train.consist.cars:
            raise Refused(f"cut {cut.name} has only {cut.train.consist.cars} cars")
        return [n for n, each in enumerate(vehicles, 1) if each.role is None][cars - 1]

    def _half_the_tons(self) -> int:
        consist = self._train.consist
        tons = list(accumulate(consist.vehicles[index].tons for index in consist.car_indexes))
        return min(range(1, consist.cars), key=lambda n: abs(tons[n - 1] - tons[-1] / 2))

    def _summit_mp(self) -> float:
        """The top of the climb that the train is on, or the next."""
        layout, facing, top_mp = self._layout, self._train.facing, None
        grades = sorted(layout.railroad.database.territory.grade, key=lambda e: facing * e.from_mp)
        for grade in grades:
            foot_mp, end_mp = (grade.from_mp, grade.to_mp)[::facing]
            if (
                facing * grade.percent < _CLIMBS_PERCENT
                or layout.ahead_ft(layout.rear.mp, end_mp) < 0
            ):
                continue
            if top_mp is None or layout.ahead_ft(top_mp, foot_mp) < FT_PER_MILE / 2:
                top_mp = end_mp
        if top_mp is None or layout.ahead_ft(layout.head.mp, top_mp) > LONGEST_MOVE_FT:
            raise Refused("there is no summit within ten miles")
        return top_mp
