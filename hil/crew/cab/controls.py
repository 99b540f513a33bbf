"""What an engineer can put a hand on."""

from collections.abc import Iterable
from typing import Protocol

from firmware_bridge.frames import StandControls, StandSwitches


class Stand(Protocol):
    controls: StandControls
    switches: StandSwitches

    def set(self, **settings: object) -> None: ...


class Keys(Protocol):
    @property
    def busy(self) -> bool: ...
    def press(self, names: Iterable[str]) -> None: ...
