"""Lets one call be awaited by an async test, and simply made by a plain one."""

import asyncio
import inspect
import time
from collections.abc import Coroutine, Generator
from typing import Any, cast

_POLL_S = 0.005


class Done(float, Coroutine[Any, Any, float]):
    """The seconds that a call took. It may still be awaited, or be given to `asyncio.run`."""

    def __await__(self) -> Generator[Any, None, float]:
        yield from ()
        return float(self)

    def send(self, value: object) -> None:
        raise StopIteration(float(self))

    def throw(self, error: Any, *rest: Any) -> None:
        raise error

    def close(self) -> None:
        """There is nothing left to stop."""


class Calls:
    def __init__(self) -> None:
        self._made: list[tuple[str, Coroutine[Any, Any, float | None]]] = []

    def make(self, name: str, call: Coroutine[Any, Any, float | None]) -> Done:
        __tracebackhide__ = True
        if _in_a_loop():
            self._made = [*self._unbegun(), (name, call)]
            return cast("Done", call)
        try:
            call.send(None)
        except StopIteration as end:
            return Done(end.value or 0.0)
        raise RuntimeError(f"{name} waited for an event loop, and there is none")

    def forgotten(self) -> list[str]:
        """Those that nothing has awaited. They are given up."""
        unbegun, self._made = self._unbegun(), []
        for _, call in unbegun:
            call.close()
        return [name for name, _ in unbegun]

    def _unbegun(self) -> list[tuple[str, Coroutine[Any, Any, float | None]]]:
        state = inspect.getcoroutinestate
        return [each for each in self._made if state(each[1]) == inspect.CORO_CREATED]


async def pause() -> None:
    if _in_a_loop():
        await asyncio.sleep(_POLL_S)
    else:
        time.sleep(_POLL_S)  # noqa: ASYNC251  there is no loop to hold up


def _in_a_loop() -> bool:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return False
    return True
