"""Keeps a live run going in a thread of its own, so that nothing a test does can stall it."""

import asyncio
import threading
from collections import deque
from contextlib import AbstractAsyncContextManager

from hil.bench.either_way import pause
from hil.files.scenario.columns import Row
from hil.run.run import Run
from onboard.process import Pacer


class BenchThread:
    def __init__(self, opening: AbstractAsyncContextManager[Run]) -> None:
        self._run: Run | None = None
        self._error: BaseException | None = None
        self._closing = False
        self._row: Row | None = None
        self.readers: dict[int, deque[Row]] = {}  # each is given every new row
        self._thread = threading.Thread(target=lambda: asyncio.run(self._work(opening)))
        self._thread.daemon = True
        self._thread.start()

    async def opened(self) -> Run:
        __tracebackhide__ = True
        while self._run is None:
            await self.pause()
        return self._run

    async def pause(self) -> None:
        """Raises whatever has ended the run."""
        __tracebackhide__ = True
        if self._error:
            raise self._error
        await pause()

    def close(self) -> None:
        self._closing = True
        self._thread.join()

    async def _work(self, opening: AbstractAsyncContextManager[Run]) -> None:
        keeping = asyncio.create_task(self._keep_time(opening))
        while not (self._closing or keeping.done()):
            await asyncio.wait([keeping], timeout=0.05)
        keeping.cancel()
        try:
            await keeping
        except asyncio.CancelledError:
            self._error = RuntimeError("the rig has been closed")
        except Exception as error:
            self._error = error

    async def _keep_time(self, opening: AbstractAsyncContextManager[Run]) -> None:
        async with opening as run:
            run.never_end()
            self._row = run.row
            await Pacer().run(lambda: self._cycle(run))

    def _cycle(self, run: Run) -> bool:
        with run.world.turn:
            run.cycle()
            if run.row is not self._row:
                self._row = run.row
                for rows in list(self.readers.values()):
                    rows.append(run.row)
        self._run = run  # only now, since the first cycle starts its clock
        return True
