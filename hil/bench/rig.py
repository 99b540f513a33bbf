"""The `rig` fixture's object: drive the train, wait for a condition, inject a fault."""

import asyncio
from collections.abc import Callable
from contextlib import AsyncExitStack
from pathlib import Path
from typing import Any

from hal.rig_file import RigFile
from hil.files.scenario.columns import Row
from hil.files.scenario.condition import parse_condition
from hil.files.scenario.loading import checked_step, load_scenario, scenario_from
from hil.recording.recorder import Recorder
from hil.run.live import live_run
from hil.run.run import Run, virtual_run
from onboard.events import Event
from onboard.process import Pacer

_FILE_KEYS = ("territory", "consist", "rules", "seed", "engineer", "office")
_DEFAULTS = {"format": 1, "territory": "test-track", "consist": "local", "duration_s": 1}


class Rig:
    """The same calls work in virtual time and on a bench. Times are simulated seconds."""

    def __init__(self, beside: Path, recording: Path, rig_file: RigFile | None = None) -> None:
        self._beside, self._rig_file, self.recording = beside, rig_file, recording
        self._stack = AsyncExitStack()
        self._started: Run | None = None
        self._pump: asyncio.Task[None] | None = None
        self._watch: Callable[[], None] = lambda: None

    async def start(self, scenario: str | Path | None = None, **keys: Any) -> None:
        """Start a scenario, or one made of these keys of a scenario file and of its `[start]`."""
        __tracebackhide__ = True
        await self.close()
        if scenario is not None and keys:
            raise TypeError("give a scenario, or its keys, but not both")
        if scenario is None:
            top = {key: keys.pop(key) for key in _FILE_KEYS if key in keys}
            top = {
                key: str(value) if isinstance(value, Path) else value for key, value in top.items()
            }
            loaded = scenario_from(
                _DEFAULTS | top | {"start": {"milepost": 2.0} | keys}, self._beside
            )
        else:
            loaded = load_scenario(scenario, self._beside)
        recorder = Recorder(self._stack.enter_context(self.recording.open("wb")))
        self._stack.callback(recorder.finish)
        if self._rig_file is None:
            self._started = virtual_run(loaded, recorder)
        else:
            opening = live_run(loaded, self._rig_file, recorder)
            self._started = await self._stack.enter_async_context(opening)
            self._pump = asyncio.create_task(Pacer().run(self._cycle))
            self._stack.callback(self._pump.cancel)
        self._started.never_end()

    async def close(self) -> None:
        await self._stack.aclose()
        self._pump = None

    def __getitem__(self, column: str) -> Any:
        """The latest value of a trace column."""
        return self._run.row[column]

    @property
    def events(self) -> list[Event]:
        return self._started.events if self._started else []

    def do(self, **step: Any) -> None:
        """Do now whatever a scenario's step can."""
        __tracebackhide__ = True
        self._run.script.do(checked_step(step, self._run.world.scenario))

    def set(self, **settings: Any) -> None:
        self.do(set=settings)

    def press(self, *buttons: str) -> None:
        self.do(press=list(buttons))

    def signal(self, id: str, aspect: str) -> None:
        self.do(signal={"id": id, "aspect": aspect})

    def fault(self, kind: str, **where: Any) -> None:
        self.do(fault={"kind": kind, **where})

    def clear(self, kind: str) -> None:
        self.do(clear=kind)

    async def wait(self, seconds: float) -> None:
        await self._first(lambda row: False, seconds)

    async def until(self, condition: str, within_s: float = 600.0) -> float:
        """Returns how long it took, and fails the test if it does not come true in time."""
        __tracebackhide__ = True
        took_s = await self._first(parse_condition(condition), within_s)
        if took_s is None:
            raise AssertionError(
                f"not true within {within_s:g} s: {condition}{self._values(condition)}"
            )
        return took_s

    async def never(self, condition: str, for_s: float) -> None:
        __tracebackhide__ = True
        took_s = await self._first(parse_condition(condition), for_s)
        if took_s is not None:
            raise AssertionError(f"true after {took_s:g} s: {condition}{self._values(condition)}")

    @property
    def _run(self) -> Run:
        if self._started is None:
            raise RuntimeError("call `await rig.start(…)` first")
        return self._started

    def _values(self, condition: str) -> str:
        row = self._run.row
        named = (f"{name} = {value!r}" for name, value in row.items() if name in condition.split())
        return f" (at {row['t_s']} s, {', '.join(named)})"

    def _cycle(self) -> bool:
        self._run.cycle()
        self._watch()
        return True

    async def _first(self, condition: Callable[[Row], bool], limit_s: float) -> float | None:
        run, began_s, seen = self._run, self._run.world.now_s, self._run.row
        outcome: asyncio.Future[float | None] = asyncio.get_running_loop().create_future()

        def watch() -> None:
            nonlocal seen
            if run.row is not seen and not outcome.done():
                seen, took_s = run.row, round(float(run.row["t_s"] or 0) - began_s, 2)
                if condition(seen) or took_s >= limit_s:
                    outcome.set_result(took_s if condition(seen) else None)

        self._watch = watch
        if self._pump is None:
            while not outcome.done():
                self._cycle()
        else:
            either: list[asyncio.Future[Any]] = [outcome, self._pump]
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
            if self._pump.done():
                self._pump.result()
        return outcome.result()
