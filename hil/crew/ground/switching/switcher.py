"""Carries a switching job through, whatever the engineer does meanwhile."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from hil.crew.ground.site import Abandoned, Site, Trouble
from hil.crew.ground.switching.car_work import Act, CarWork
from hil.crew.ground.switching.conductor import Conductor, Upset
from hil.crew.ground.switching.dispatcher import Dispatcher
from hil.crew.ground.switching.layout import Layout
from hil.crew.ground.switching.lining import Lining
from hil.crew.ground.switching.moves import Moves
from hil.crew.ground.switching.plan import Plan, Refused
from hil.crew.ground.switching.planning import Planner
from hil.crew.ground.switching.stages import ChangeKnuckle, Makeup, Means, Restore
from hil.crew.procedure import SECOND, Finally, Procedure, Step
from hil.files.consists.switched import Origin
from hil.files.scenario.jobs import TESTS, SwitchingName
from hil.files.scenario.loading import Scenario
from hil.railroad.channel import Channel
from hil.railroad.switching_calls import TEST_DUE, WORK_DONE, Call
from hil.switching.yard import DAMAGE_MPH, Yard

CP_CUT_IN_PSI = 35.0  # CP 1.8
STANDS_BY_S = 120  # ours: on the ground with no job, before he walks back to the cab
_ASIDE: tuple[SwitchingName, ...] = "line_switch", "move_eot", "recouple"  # of another job


@dataclass
class _Job:
    name: SwitchingName
    item: int | None  # of the work order
    plan: Plan
    found: dict[Origin, Trouble]  # what is known of the cars, which leave the train for a while


class Switcher:
    def __init__(
        self, site: Site, yard: Yard, channel: Channel, act: Act, scenario: Scenario
    ) -> None:
        self._site, layout = site, Layout(yard, site.railroad)
        conductor = self.conductor = Conductor(site, layout)
        self._dispatcher = Dispatcher(conductor, channel)
        lining = Lining(conductor, layout, self._dispatcher)
        cars = CarWork(conductor, layout, act, CP_CUT_IN_PSI * (scenario.rules.base == "cp"))
        self._means = Means(conductor, layout, lining, cars, Moves(conductor, layout, lining, cars))
        self._planner = Planner(site, layout, scenario.cuts)
        self._order = dict(enumerate(scenario.file.work))  # what is undone of it
        self._refused: set[int] = set()
        self._unfinished: dict[SwitchingName, _Job] = {}
        self._doing, self._idle_s = Procedure(), 0
        self._doing_with: Makeup = ()

    def begin(self, name: SwitchingName) -> Step:
        """The whole job, from where things stand. Raises `Refused`."""
        job = self._unfinished.get(name)
        if job and self._can_go_on(job.plan):
            self._site.say("We will go on from where we left off.")
        else:
            job = self._unfinished[name] = self._new(name)
            self._site.say(job.plan.briefing)
        self._doing, self._idle_s = Procedure(SECOND, partial(self._carry_on, job)), 0
        self._doing_with = self._makeup
        return partial(self._second, job), Finally(self._break_off)

    @property
    def undone(self) -> list[int]:
        """The items of the work order, counted from 0."""
        return list(self._order)

    def come_back(self) -> Step:
        """Other jobs begin at the head end."""
        conductor = self.conductor
        if conductor.in_cab or not self._site.standing:
            return None
        self._idle_s = STANDS_BY_S
        return self._site.until(lambda: conductor.in_cab, "Walking up to the head end first.")

    def idle(self) -> None:
        """A second with no switching, while he is out of the cab."""
        self._idle_s += 1
        if self._idle_s > STANDS_BY_S:
            self.conductor.stroll_back()

    @property
    def _makeup(self) -> Makeup:
        return tuple(self._site.train.origins)

    def _can_go_on(self, plan: Plan) -> bool:
        """One that has not yet touched the train is planned afresh."""
        known = plan.place_of(self._makeup) is not None or plan.mend(self._makeup) is not None
        return plan.touched and known

    def _items(self, name: SwitchingName) -> list[int]:
        """One for bad-order cars comes first once there are any, and until then comes last."""
        items = [n for n, each in self._order.items() if each.job == name]
        found = bool(self._planner.bad_order())
        return sorted(items, key=lambda n: (self._order[n].set_out == "bad_order") != found)

    def _plan(self, name: SwitchingName, items: list[int]) -> tuple[int | None, Plan]:
        """An item that is refused a second time no longer holds up the rest of its kind."""
        item = items[0] if items else None
        try:
            return item, getattr(self._planner, name)(None if item is None else self._order[item])
        except Refused:
            if item in self._refused and items[1:]:
                with suppress(Refused):  # the first item's reason is the one to give
                    return self._plan(name, items[1:])
            self._refused.update(items[:1])
            if name != "line_switch" or not Restore().next(self._means):
                raise
            return item, self._planner.restore()

    def _new(self, name: SwitchingName) -> _Job:
        site = self._site
        item, plan = self._plan(name, self._items(name))
        found = {site.train.origins[site.index(car)]: each for car, each in site.found.items()}
        return _Job(name, item, plan, found)

    def _second(self, job: _Job) -> Step:
        if self._makeup != self._doing_with:  # what he was doing was for another train
            self._doing = Procedure(self._mention_a_hard_joint, partial(self._carry_on, job))
        try:
            under_way = self._doing.advance()
        except Upset as words:
            self._site.say(str(words))
            self._dispatcher.hang_up()
            self._doing = Procedure(self.conductor.stop_them, partial(self._carry_on, job))
            under_way = self._doing.advance()
        job.plan.touched |= self._makeup != job.plan.makeups[0]
        self._doing_with = self._makeup
        return (SECOND, partial(self._second, job)) if under_way else None

    def _mention_a_hard_joint(self) -> None:
        mph = self._means.layout.yard.coupling_mph
        if len(self._makeup) > len(self._doing_with) and mph > DAMAGE_MPH:
            self._site.say(f"That joint was too hard, at {mph:.0f} mph. Inspect before we leave.")

    def _carry_on(self, job: _Job) -> Step:
        conductor = self.conductor
        step = conductor.stop_them if conductor.must_stop_them else self._next(job.plan)
        if step is None:
            report = partial(self._report, job) if job.name in self._unfinished else None
            done = conductor.ask(Call("done"), lambda: True, "an answer", SECOND)
            return conductor.step_clear, conductor.go_to_the_cab, report, done
        return step, partial(self._again, job, self._site.now_s)

    def _again(self, job: _Job, began_s: float) -> Step:
        """Nothing takes no time, so nothing can go round for ever."""
        return SECOND if self._site.now_s == began_s else None, partial(self._carry_on, job)

    def _next(self, plan: Plan) -> Step:
        means = self._means
        while plan.at < len(plan.stages):
            if knuckle := ChangeKnuckle().next(means):
                return knuckle
            if (at := plan.place_of(self._makeup)) is None:
                if mend := plan.mend(self._makeup):
                    return mend.next(means)
                raise Abandoned("the train is not as I left it")
            plan.at = at
            if step := plan.stages[at].next(means):
                return step
            plan.at += 1
        return None

    def _report(self, job: _Job) -> None:
        site, plan, train = self._site, job.plan, self._site.train
        cars = {train.origins[at]: car for car, at in enumerate(train.consist.car_indexes, 1)}
        site.found |= {cars[origin]: each for origin, each in job.found.items() if origin in cars}
        site.picked_up |= set(plan.picked_up)
        if job.item is not None:
            del self._order[job.item]
        self._unfinished.pop(job.name)
        if job.name not in _ASIDE:
            self._unfinished.clear()
        site.log.add(WORK_DONE, plan.outcome)
        words = [f"We have {plan.outcome[0].lower()}{plan.outcome[1:]}."]  # "Set …" is an order
        if left := ", ".join(dict.fromkeys(each.id for each in self._means.lining.owed)):
            words.append(f"Still to be lined back: {left}.")
        if plan.test:
            test = TESTS[plan.test]
            site.log.add(TEST_DUE, f"{plan.test}: a {test.title} is due ({test.rule})")
            words.append(f"A {test.title} is due.")
        site.say(" ".join(words))

    def _break_off(self) -> None:
        """However the job ends, no move is left in force, and no three-step."""
        conductor, call = self.conductor, self._site.call
        if conductor.must_stop_them and not (call and call.name in ("stop", "done")):
            conductor.call(Call("stop"))
        if conductor.protected or (call and call.name == "three_step"):
            conductor.call(Call("clear"))
        conductor.sign_off()
        self._dispatcher.hang_up()
        self._means.lining.allowed.clear()
        self._doing = Procedure()
