"""What the signals have told an engineer: the last one passed, and those seen ahead."""

from collections.abc import Callable
from typing import NamedTuple

from hal.scene import Scene
from onboard.track.aspects import Indication, indication_of
from onboard.track.features import Signal
from onboard.units import FT_PER_MILE
from onboard.view import CabView

STOPPED_AT_IT_FT = 500.0  # a stop further off is not the one that the signal requires; ours


class Block(NamedTuple):
    """The line from one signal to the next. The first is the one that the train is in."""

    from_mp: float
    to_mp: float
    indication: Indication | None  # None: it is not known
    signal: Signal | None = None  # at its entrance, if that is still ahead


class SignalMemory:
    def __init__(self, may_pass: Callable[[str], bool]) -> None:
        self._may_pass = may_pass
        self.blocks: list[Block] = []
        self._passed: Indication | None = None
        self._passed_mp: float | None = None
        self._seen: dict[str, Indication] = {}
        self._stopped_at: str | None = None

    def look(self, scene: Scene, view: CabView, signals: list[Signal], end_mp: float) -> None:
        """Called each second, with the signals that the chart has on the route ahead."""
        head_mp, sign, standing = scene.head_mp, scene.sign, view.speed_mph < 0.1
        for block in self.blocks[1:]:
            if block.signal and sign * block.from_mp < sign * head_mp:
                self._passed = block.indication or indication_of("restricting")
                self._passed_mp = block.from_mp
                self._seen.pop(block.signal.id, None)
                self._stopped_at = None
        if standing:  # what is out of sight may change while it waits
            self._seen.clear()
        for thing in scene.things:
            if thing.kind == "signal" and thing.ours:
                self._seen[thing.id] = indication_of(thing.shows)
        displayed = view.ahead.outlook.signals if view.ahead else ()
        shown = {each.id: indication_of(each.shown) for each in displayed if each.shown}
        places_mp = [*(each.mp for each in signals), end_mp]
        entered_mp = head_mp if self._passed_mp is None else self._passed_mp
        self.blocks = [Block(entered_mp, places_mp[0], self._passed)] + [
            Block(each.mp, to_mp, self._seen.get(each.id) or shown.get(each.id), each)
            for each, to_mp in zip(signals, places_mp[1:], strict=True)
        ]
        if standing and signals and signals[0].id in self._seen:
            if abs(signals[0].mp - head_mp) * FT_PER_MILE <= STOPPED_AT_IT_FT:
                self._stopped_at = signals[0].id

    def stop(self) -> Block | None:
        """The first whose signal the train must be ready to stop at."""
        for number, block in enumerate(self.blocks[1:]):
            if self._holds(block, self.blocks[number].indication, is_next=number == 0):
                return block
        return None

    def must_draw_up_to(self, block: Block) -> bool:
        """To read it, or to make the stop that lets the train go on."""
        seen = self._seen.get(block.signal.id) if block.signal else None
        return seen is None or seen.stop_first

    def _holds(self, block: Block, before: Indication | None, is_next: bool) -> bool:
        assert block.signal
        shows, name = block.indication, block.signal.id
        if shows and shows.stop:
            return not self._may_pass(name)
        if shows and shows.stop_first:
            return self._stopped_at != name
        if before and (before.stop_at_next or before.restricted):
            return name not in self._seen
        return shows is None and before is None and is_next
