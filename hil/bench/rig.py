"""The `rig` fixture's object: drive the train, wait for a condition, inject a fault."""

import inspect
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from hal.ports import EXTENDED
from hal.rig_file import RigFile
from hil.bench.bench_lock import take_the_bench
from hil.bench.bench_thread import BenchThread
from hil.bench.bus_tap import BusTap, HeardFrame
from hil.bench.car_gauges import CarGauges
from hil.bench.either_way import Calls, Done
from hil.files.scenario.columns import Row
from hil.files.scenario.condition import parse_condition
from hil.files.scenario.loading import Scenario, checked_step, load_scenario, scenario_from
from hil.recording.recorder import Recorder
from hil.run.attendance import named
from hil.run.horn_keys import BLASTS_S
from hil.run.live import live_run
from hil.run.run import Run, virtual_run
from onboard.events import Event

Condition = str | Callable[[], object] | Callable[[Row], object]

_FILE_KEYS = ("territory", "consist", "rules", "seed", "engineer", "office")
_DEFAULTS = {"format": 1, "territory": "test-track", "consist": "local", "duration_s": 1}
_BUTTONS = {  # the control that each works; any other is a soft key
    **{each: each for each in ("alerter", "eot_test", "eot_emergency", "eot_arm", "cab_signal")},
    **dict.fromkeys(BLASTS_S, "horn"),
}
_MOST_11_BIT, _MOST_29_BIT, _MOST_BYTES = 2**11 - 1, 2**29 - 1, 8


class Rig:
    """The same calls work in virtual time and on a bench. Times are simulated seconds.

    An async test awaits `start`, `until`, `never` and `wait`. A plain one just calls them.
    """

    def __init__(self, beside: Path, recording: Path, rig_file: RigFile | None = None) -> None:
        self._beside, self._rig_file, self.recording = beside, rig_file, recording
        self._stack, self._calls = ExitStack(), Calls()
        self._started: Run | None = None
        self._bench: BenchThread | None = None

    def start(self, scenario: str | Path | None = None, **keys: Any) -> Done:
        """Start a scenario, or one made of these keys of a scenario file and of its `[start]`."""
        __tracebackhide__ = True
        return self._calls.make("start", self._start(scenario, keys))

    def close(self) -> Done:
        self._stack.close()
        return Done()

    def __getitem__(self, column: str) -> Any:
        """The latest value of a trace column."""
        return self._run.row[column]

    @property
    def events(self) -> list[Event]:
        return self._started.events if self._started else []

    def frames(self, name: str) -> list[HeardFrame]:
        """Each frame of this name in the DBC that has crossed the bus, sound or not."""
        __tracebackhide__ = True
        self._need_a_start()
        return self._tap.frames(name)

    def car(self, number: int) -> dict[str, float]:
        __tracebackhide__ = True
        self._need_a_start()
        return self._cars.of_car(number)

    def send(self, frame_id: int, data: bytes | Iterable[int]) -> None:
        """An identifier over 0x7FF is one of 29 bits."""
        __tracebackhide__ = True
        data = bytes(list(data))
        if not 0 <= frame_id <= _MOST_29_BIT or len(data) > _MOST_BYTES:
            raise ValueError("a CAN frame has an identifier of up to 29 bits, and up to 8 bytes")
        with self._run.world.turn:
            self._run.world.wiring.inject((frame_id | EXTENDED * (frame_id > _MOST_11_BIT), data))

    def do(self, **step: Any) -> None:
        """Do now whatever a scenario's step can."""
        __tracebackhide__ = True
        checked = checked_step(step, self._run.world.scenario)
        keys = [_BUTTONS.get(each, "soft_1") for each in checked.press]
        self._refuse_outside([*(checked.set.given if checked.set else ()), *keys])
        with self._run.world.turn:
            self._run.script.do(checked)

    def set(self, **settings: Any) -> None:
        __tracebackhide__ = True
        self.do(set=settings)

    def press(self, *buttons: str) -> None:
        __tracebackhide__ = True
        self.do(press=list(buttons))

    def signal(self, id: str, aspect: str) -> None:
        self.do(signal={"id": id, "aspect": aspect})

    def fault(self, kind: str, **where: Any) -> None:
        self.do(fault={"kind": kind, **where})

    def clear(self, kind: str) -> None:
        self.do(clear=kind)

    def wait(self, seconds: float) -> Done:
        __tracebackhide__ = True
        return self._calls.make("wait", self._first(lambda: False, seconds))

    def until(self, condition: Condition, within_s: float = 600.0) -> Done:
        """Returns how long it took, and fails the test if it does not come true in time."""
        __tracebackhide__ = True
        return self._calls.make("until", self._until(condition, within_s))

    def never(self, condition: Condition, for_s: float) -> Done:
        __tracebackhide__ = True
        return self._calls.make("never", self._never(condition, for_s))

    def _refuse_outside(self, controls: Iterable[str]) -> None:
        __tracebackhide__ = True
        if self._rig_file and (names := self._rig_file.outside_controls.intersection(controls)):
            told = ", ".join(sorted(names)).replace("soft_1", "a soft key")
            raise AssertionError(f"on an outside device, so only a hand can work it: {told}")

    def _check_all_were_awaited(self) -> None:
        __tracebackhide__ = True
        if names := self._calls.forgotten():
            calls = ", ".join(f"rig.{name}(…)" for name in names)
            raise AssertionError(f"never awaited, so never run: {calls}. Put `await` before it.")

    def _check_the_valve_agrees(self) -> None:
        __tracebackhide__ = True
        if self._started and (gateway := self._started.world.gateway):
            with self._started.world.turn:
                told = "; ".join(gateway.contradictions)
            if told:
                raise AssertionError(f"the brake valve's own pressures contradict the test: {told}")

    async def _start(self, scenario: str | Path | None, keys: dict[str, Any]) -> None:
        __tracebackhide__ = True
        self._check_the_valve_agrees()  # in the run that this one replaces
        self.close()
        loaded = self._scenario(scenario, keys)
        self._refuse_outside(keys.get("set", ()))
        if self._rig_file:
            await take_the_bench(self._rig_file, self._stack)
        recorder = Recorder(self._stack.enter_context(self.recording.open("wb")))
        self._stack.callback(recorder.finish)
        self._tap, self._cars = BusTap(), CarGauges()
        observers = recorder, self._tap, self._cars
        if self._rig_file is None:
            self._started = virtual_run(loaded, *observers)
            self._started.never_end()
            self._tap.see(self._started.world, (), False)
            return
        self._bench = BenchThread(live_run(loaded, self._rig_file, *observers))
        self._stack.callback(self._bench.close)
        self._started = await self._bench.opened()
        if self._started.attendance and (missing := self._started.attendance.missing):
            silence = f"nothing was heard from {named(missing)} in {self._rig_file.wait_s:g} s"
            raise AssertionError(f"{silence}. Try `headend doctor`, or a longer wait_s in the rig.")

    def _scenario(self, scenario: str | Path | None, keys: dict[str, Any]) -> Scenario:
        __tracebackhide__ = True
        if scenario is not None and keys:
            raise TypeError("give a scenario, or its keys, but not both")
        if scenario is not None:
            return load_scenario(scenario, self._beside)
        top = {key: keys.pop(key) for key in _FILE_KEYS if key in keys}
        top = {key: str(value) if isinstance(value, Path) else value for key, value in top.items()}
        return scenario_from(_DEFAULTS | top | {"start": {"milepost": 2.0} | keys}, self._beside)

    async def _until(self, condition: Condition, within_s: float) -> float:
        __tracebackhide__ = True
        if (took_s := await self._first(condition, within_s)) is None:
            self._refuse_a_wreck(condition)
            raise AssertionError(f"not true within {within_s:g} s: {self._told(condition)}")
        return took_s

    async def _never(self, condition: Condition, for_s: float) -> None:
        __tracebackhide__ = True
        if (took_s := await self._first(condition, for_s)) is not None:
            raise AssertionError(f"true after {took_s:g} s: {self._told(condition)}")
        self._refuse_a_wreck(condition)

    def _refuse_a_wreck(self, condition: Condition) -> None:
        __tracebackhide__ = True
        if wreck := self._run.wreck:
            told = self._told(condition)
            raise AssertionError(f"the run has ended. {wreck.text}, while watching: {told}")

    @property
    def _run(self) -> Run:
        return self._need_a_start()

    def _need_a_start(self) -> Run:
        if self._started is None:
            raise RuntimeError("call `await rig.start(…)` first")
        return self._started

    def _told(self, condition: Condition) -> str:
        row = self._run.row
        if not isinstance(condition, str):
            return f"{getattr(condition, '__name__', condition)} (at {row['t_s']} s)"
        values = (f"{name} = {row[name]!r}" for name in row if name in condition.split())
        return f"{condition} (at {row['t_s']} s, {', '.join(values)})"

    async def _first(self, condition: Condition, limit_s: float) -> float | None:
        __tracebackhide__ = True
        holds, run, rows = _as_test_of_a_row(condition), self._run, deque[Row]()
        with run.world.turn:
            began_s, seen = run.world.now_s, run.row
            readers = self._bench.readers if self._bench else {}
            readers[id(rows)] = rows
        try:
            while True:
                with run.world.turn:
                    if run.wreck and not rows:  # no row will follow the one that stands
                        return round(run.world.now_s - began_s, 2) if holds(run.row) else None
                while self._bench and not rows:
                    await self._bench.pause()
                while not self._bench and run.row is seen:
                    run.cycle()
                row = rows.popleft() if self._bench else (seen := run.row)
                took_s = round(float(row["t_s"] or 0) - began_s, 2)
                if holds(row):
                    return took_s
                if took_s >= limit_s:
                    return None
        finally:
            del readers[id(rows)]


def _as_test_of_a_row(condition: Any) -> Callable[[Row], object]:
    __tracebackhide__ = True
    if isinstance(condition, str):
        return parse_condition(condition)
    if not callable(condition) or inspect.iscoroutinefunction(condition):
        raise TypeError(f"a condition is text or a plain function, and not {condition!r}")
    try:
        inspect.signature(condition).bind()
    except TypeError:
        return lambda row: condition(row)
    return lambda row: condition()
