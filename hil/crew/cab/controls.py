"""What an engineer can put a hand on, and be told by the one who works the radio."""

from collections.abc import Iterable, Sequence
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


class Permissions(Protocol):
    @property
    def wants_a_stop(self) -> bool: ...
    @property
    def speed_limits(self) -> Sequence[tuple[float, float, float]]:
        """Each is a speed, and the mileposts between which it holds."""

    def may_pass(self, place: str) -> bool: ...
