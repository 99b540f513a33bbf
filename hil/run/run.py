"""One run of a scenario, in virtual time or in real time."""

from collections.abc import Sequence

from hal.memory import MemoryWiring
from hil.crew.cab.radio_work import RadioWork
from hil.files.scenario.condition import parse_condition
from hil.files.scenario.loading import Scenario
from hil.railroad.collisions import WRECKS
from hil.run.attendance import Attendance
from hil.run.buttons import Buttons
from hil.run.crewing import crew_of
from hil.run.expectations import Claim, Expectations
from hil.run.misread_switches import note_misread_switches
from hil.run.observer import Observer
from hil.run.row import Interval, TraceRow
from hil.run.script import Script
from hil.run.world import World
from onboard.events import Event
from onboard.process import CYCLES_PER_S

CYCLES_PER_ROW = 2
OPENING_EXCHANGES = 8


class Run:
    def __init__(
        self,
        world: World,
        observers: Sequence[Observer],
        hands_off: bool,
        attendance: Attendance | None = None,
    ) -> None:
        """With `hands_off` a person drives, so no engineer acts and no step moves a control."""
        file = world.scenario.file
        self.world, self.buttons, self.attendance = world, Buttons(world), attendance
        self.script = Script(world, self.buttons, hands_off)
        self.expectations = Expectations(file.expect)
        radio = self._radio_work = RadioWork(world.channel, file, hands_off)
        self._crew = crew_of(world, self.buttons, radio)
        self._until = parse_condition(file.until) if file.until else None
        self._last_cycle: int | None = max(1, round(file.duration_s * CYCLES_PER_S))
        self.observers, self.hands_off, self.over = list(observers), hands_off, False
        self.events: list[Event] = []
        self._interval = Interval()
        self._row: TraceRow | None = None
        self._rows_are_read = bool(file.until or file.expect or file.lesson) or any(
            each.when or each.awaits_the_trainee for each in file.step
        )

    @property
    def row(self) -> TraceRow:
        """The latest. None is made until somebody reads one, so the first is of that moment."""
        self._rows_are_read = True
        if self._row is None:
            self._row = TraceRow(self.world, Interval())
        return self._row

    @property
    def passed(self) -> bool:
        return all(claim.met for claim in self.expectations.claims)

    @property
    def certificates(self) -> list[Event]:
        return [each for each in self.events if each.kind == "certificate"]

    @property
    def wreck(self) -> Event | None:
        """The collision or the derailment that has ended the run."""
        if self.over and self.world.railroad.wrecked:
            return next((e for e in self.events if e.kind in WRECKS), None)
        return None

    def never_end(self) -> None:
        """But for a wreck."""
        self._until = self._last_cycle = None

    def cycle(self) -> bool:
        """Returns whether there is more to run."""
        world = self.world
        if self.over and world.railroad.wrecked:
            return False
        with world.turn:
            last = world.cycles == self._last_cycle or world.railroad.wrecked
            if last or (self._last_cycle and world.cycles + 2 * CYCLES_PER_ROW >= self._last_cycle):
                self._rows_are_read = True  # the last row is always read
            if events := world.cab.news() + world.log.take():
                self.events += events
                self._crew.hear(events)
                world.channel.occurrences.hear(events)
                world.signal_calls.see(events, self.hands_off)
                note_misread_switches(events, world.railroad, world.log)
            if self._rows_are_read:
                self._interval.see(world.train.gauges, events)
            if last or world.cycles % CYCLES_PER_ROW == 0:
                last = self._act(last)
            for observer in self.observers:
                observer.see(world, events, last)
            if last:
                self.conclude()
            else:
                world.cycle()
        return not last

    def _act(self, last: bool) -> bool:
        """Everyone's turn, at each row. Returns whether this one is the last."""
        world = self.world
        if self._rows_are_read:
            row = self._row = TraceRow(world, self._interval)
            last = last or (self._until is not None and self._until(row))
            self.expectations.see(world.now_s, row)
        self.script.step(self._row)
        if world.cycles % CYCLES_PER_S == 0:
            if self.script.faults.active:
                world.channel.occurrences.compare_positions()
            self._radio_work.step()
        if not self.hands_off:
            if self._crew.watching or world.relay:
                self._crew.answer_alerter(world.view())
            if self._crew.drives and world.cycles % CYCLES_PER_S == 0 and not world.onboard_dead:
                self._crew.drive(world.view())
        self.buttons.step()
        return last

    def conclude(self) -> None:
        """Judge the run as it stands, if it has not been judged."""
        if not self.over:
            self.over = True
            self.expectations.see(self.world.now_s, self.row, last=True)
            if self.attendance:
                self.expectations.claims += self.attendance.unmet()
            for text in self.world.gateway.contradictions if self.world.gateway else ():
                goal = f"the brake valve's own pressures bear the run out ({text})"
                self.expectations.claims.append(Claim("finally", goal, goal, self.world.now_s))
            for observer in self.observers:
                observer.conclude(self.expectations.claims)

    def close(self) -> None:
        self.conclude()
        for observer in self.observers:
            observer.close()

    def advance(self, seconds: float) -> bool:
        return all(self.cycle() for _ in range(round(seconds * CYCLES_PER_S)))

    def finish(self) -> None:
        while self.cycle():
            pass


def virtual_run(scenario: Scenario, *observers: Observer, hands_off: bool = False) -> Run:
    world = World(scenario, MemoryWiring(), f"seed {scenario.file.seed}")
    for observer in observers:
        observer.begin(world)
    for _ in range(OPENING_EXCHANGES):
        world.exchange()
    return Run(world, observers, hands_off)
