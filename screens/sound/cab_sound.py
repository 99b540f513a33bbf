"""Passes what is sounding to a speaker, unless it is muted."""

import asyncio
from collections.abc import Callable
from typing import Protocol

from screens.sound.voices import Sounding

_LISTENS_EVERY_S = 0.04


class Speaker(Protocol):
    @property
    def works(self) -> bool: ...
    def play(self, sounding: Sounding) -> None:
        """From now until it is told otherwise. It never waits."""

    def close(self) -> None: ...


class CabSound:
    def __init__(
        self,
        hear: Callable[[], Sounding] = dict,
        speaker: Speaker | None = None,
        muted: bool = False,
    ) -> None:
        self._hear, self._speaker, self.muted = hear, speaker, muted

    @property
    def wants_the_terminals_bell(self) -> bool:
        return not self.muted and not (self._speaker and self._speaker.works)

    async def keep_playing(self) -> None:
        if self._speaker is None:
            return
        played: Sounding = {}
        try:
            while True:
                if (sounding := {} if self.muted else self._hear()) != played:
                    self._speaker.play(played := sounding)
                await asyncio.sleep(_LISTENS_EVERY_S)
        finally:
            self._speaker.close()
