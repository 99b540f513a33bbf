"""Keeps a port open: one that fails is closed, and opened again when it comes back."""

import asyncio
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from typing import Generic, TypeVar

from hal.files.bad_input import BadInput
from hal.live.link_state import LinkState

RETRY_S = 1.0
_CLOSING_S = 1.0

Handle = TypeVar("Handle")


class Reopening(Generic[Handle]):
    def __init__(
        self, state: LinkState, opener: Callable[[], Handle], closer: Callable[[Handle], None]
    ) -> None:
        self._state, self._opener, self._closer = state, opener, closer
        self.handle: Handle | None = None

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Drivers raise whatever their system calls raise, so any error means a lost port."""
        try:
            yield
        except Exception as error:
            if self.handle is not None:
                self._close()
                self._state.down = str(error.__cause__ or error) or type(error).__name__
                self._state.counts["lost"] += 1

    @asynccontextmanager
    async def kept_open(self) -> AsyncIterator[None]:
        try:
            self.handle = await asyncio.to_thread(self._opener)
        except Exception as error:
            remedy = "Check that it is plugged in, and its name in the rig."
            raise BadInput(f"{self._state.name} cannot be opened ({error})", remedy) from None
        watching = asyncio.create_task(self._watch())
        try:
            yield
        finally:
            watching.cancel()
            self._close().join(_CLOSING_S)

    async def _watch(self) -> None:
        while True:
            await asyncio.sleep(RETRY_S)
            if self.handle is None:
                with suppress(Exception):
                    self.handle = await asyncio.to_thread(self._opener)
                    self._state.down = ""

    def _close(self) -> threading.Thread:
        """In a thread, since a network port sleeps as it closes, and a stuck one never does."""
        handle, self.handle = self.handle, None

        def close() -> None:
            if handle is not None:
                with suppress(Exception):
                    self._closer(handle)

        (thread := threading.Thread(target=close, daemon=True)).start()
        return thread
