"""Keeps every frame of ours, or of a device's own DBC, that crosses the bus, for a test to read."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from firmware_bridge.frames import FRAMES
from hal.foreign.dbc_file import DbcMessage
from hal.ports import Stamped
from hil.run.observer import Observer
from hil.run.world import World

if TYPE_CHECKING:
    from cantools.database.can import Database

_ID_OF = {kind.__name__: kind.ID for kind in FRAMES}


@dataclass(frozen=True)
class HeardFrame:
    t_s: float
    signals: dict[str, Any]
    data: bytes

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]


class BusTap(Observer):
    def __init__(self) -> None:
        self._unread: defaultdict[int, list[tuple[float, bytes]]] = defaultdict(list)
        self._read: defaultdict[int, list[HeardFrame]] = defaultdict(list)
        self._cycle_s: float | None = None
        self._messages: dict[str, DbcMessage] = {}
        self._theirs: defaultdict[int, list[tuple[float, bytes]]] = defaultdict(list)
        self._theirs_read: defaultdict[DbcMessage, list[HeardFrame]] = defaultdict(list)

    def begin(self, world: World) -> None:
        self._world, self._port = world, world.wiring.can("onboard", _ID_OF.values())
        if world.gateway:
            world.gateway.taps.append(self._keep_theirs)
            for part, translator in world.gateway.translators.items():
                for each in translator.device.dbc.messages if translator.device.dbc else ():
                    self._messages |= {each.name: each, f"{part}.{each.name}": each}

    def see(self, world: World, events: Sequence[tuple[float, str, str]], last: bool) -> None:
        self.collect()
        self._cycle_s = world.now_s

    def collect(self) -> None:
        frames, clock = self._port.receive(), self._world.clock
        if self._cycle_s is not None:  # what was said before time started would spoil a period
            for frame in frames:
                at_s = clock.time_of(frame, self._cycle_s)
                if at_s or not clock.live:
                    self._unread[frame[0]].append((at_s, frame[1]))

    def frames(self, name: str) -> list[HeardFrame]:
        if name not in _ID_OF:
            if name in self._messages:
                return self._frames_of(self._messages[name])
            names = [*_ID_OF, *(each for each in self._messages if "." not in each)]
            raise KeyError(f"there is no frame {name!r}; there are {', '.join(names)}")
        with self._world.turn:
            self.collect()
            unread = self._unread.pop(_ID_OF[name], [])
        message = _database().get_message_by_name(name)
        for at_s, data in unread:
            decoded = message.decode_simple(data, allow_truncated=True, allow_excess=True)
            signals = {key: _plain(value) for key, value in decoded.items()}
            self._read[_ID_OF[name]].append(HeardFrame(at_s, signals, data))
        return self._read[_ID_OF[name]].copy()

    def _keep_theirs(self, frame: Stamped, heard: bool) -> None:
        if at_s := self._world.clock.time_of(frame, 0.0):
            self._theirs[frame[0]].append((at_s, frame[1]))

    def _frames_of(self, message: DbcMessage) -> list[HeardFrame]:
        read = self._theirs_read[message]
        with self._world.turn:
            self.collect()
            unread = self._theirs[message.frame_id][len(read) :]
        read += [HeardFrame(at_s, {**message.decoded(data)}, data) for at_s, data in unread]
        return read.copy()


@cache
def _database() -> "Database":
    from firmware_bridge.dbc import database  # slow, and most tests do without it

    return database()


def _plain(value: object) -> object:
    return round(value, 6) if isinstance(value, int | float) else str(value)
