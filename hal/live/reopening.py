"""Keeps a port open: one that fails is closed, and opened again when it comes back."""

import asyncio
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from typing import Generic, TypeVar

from hal.files.bad_input import BadInput

RETRY_S = 1.0

Handle = TypeVar("Handle")


class Reopening(Generic[Handle]):
    def __init__(
        self, name: str, opener: Callable[[], Handle], closer: Callable[[Handle], None]
    ) -> None:
        self._name, self._opener, self._closer = name, opener, closer
        self.handle: Handle | None = None

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Drivers raise whatever their system calls raise, so any error means a lost port."""
        try:
            yield
        except Exception:
            handle, self.handle = self.handle, None
            # A network port sleeps as it closes, and the control cycle must not wait for it.
            threading.Thread(target=self._close, args=[handle], daemon=True).start()

    @asynccontextmanager
    async def kept_open(self) -> AsyncIterator[None]:
        try:
            self.handle = await asyncio.to_thread(self._opener)
        except Exception as error:
            remedy = "Check that it is plugged in, and its name in the rig."
            raise BadInput(f"{self._name} cannot be opened ({error})", remedy) from None
        watching = asyncio.create_task(self._watch())
        try:
            yield
        finally:
            watching.cancel()
            handle, self.handle = self.handle, None
            self._close(handle)

    async def _watch(self) -> None:
        while True:
            await asyncio.sleep(RETRY_S)
            if self.handle is None:
                with suppress(Exception):
                    self.handle = await asyncio.to_thread(self._opener)

    def _close(self, handle: Handle | None) -> None:
        if handle is not None:
            with suppress(Exception):
                self._closer(handle)
