"""What lies ahead of the train."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from msgspec import Struct

from firmware_bridge.office_messages import Aspect, Position
from onboard.ptc.speeds import Zone
from onboard.track.aspects import Indication, indication_of
from onboard.track.features import Signal, Switch
from onboard.track.route import Passage

Ask = Literal["work_zone", "stop_signal", "reverse_move", "enter_main", "switch"]


class Target(Struct, frozen=True):
    """A place that the leading end must reach at no more than `mph`."""

    mp: float
    mph: float
    name: str
    restricted: bool = False
    ask: Ask | None = None  # the question that lets the crew lift it
    subject: str = ""


class Seen(NamedTuple):
    signal: Signal
    aspect: Aspect | None  # None: its wayside is silent

    @property
    def indication(self) -> Indication:
        return indication_of(self.aspect or "stop")


@dataclass
class Outlook:
    sign: int = 1
    targets: list[Target] = field(default_factory=list)  # nearest first
    zones: list[Zone] = field(default_factory=list)
    signals: list[Seen] = field(default_factory=list)
    passages: list[Passage] = field(default_factory=list)
    work_zones: list[tuple[float, float]] = field(default_factory=list)
    work_zone_ids: list[str] = field(default_factory=list)
    blocking_switch: Switch | None = None
    needed: Position | None = None  # how that switch must lie, if the move trails through it
    stop_behind: Target | None = None  # the nearest for a move the other way, while slow

    @property
    def stop(self) -> Target | None:
        return next((target for target in self.targets if target.mph == 0), None)
