"""Freezes an object with everything that it reaches, and thaws any number of copies."""

import hashlib
import io
import pickle
import threading
from collections.abc import Callable
from typing import IO, Any, Generic, NamedTuple, TypeVar

import cloudpickle
import zstandard
from pydantic import BaseModel

from hil.files.consists.consist import Consist
from hil.files.scenario.loading import Scenario
from hil.rulebook.steep_grades import SteepGrades
from onboard.rules.profile import Rules
from onboard.track.database import TrackDatabase
from onboard.track.profile import Profile
from onboard.track.survey import Survey

Frozen = TypeVar("Frozen")

# None of these changes, so every copy shares the one. Each model of ours is frozen.
_SHARED = (BaseModel, Scenario, Consist, TrackDatabase, Profile, Survey, Rules, SteepGrades)
_LOCK, _DIGEST = type(threading.RLock()), type(hashlib.sha256())


class OpenFile(NamedTuple):
    """One that was being written, and how far."""

    path: str
    length: int
    encoding: str | None  # None: bytes


Reopen = Callable[[OpenFile], IO[Any]]


def _no_files(file: OpenFile) -> IO[Any]:
    raise ValueError(f"nothing can open {file.path} again")


class Snapshot(Generic[Frozen]):
    """It stays in this process's memory, and is never read from a file."""

    def __init__(self, frozen: Frozen) -> None:
        aside: list[object] = []
        places: dict[int, int] = {}
        kinds: dict[type, Callable[[Any], object] | None] = {}

        class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
            def persistent_id(self, part: object) -> int | None:
                if (kind := type(part)) not in kinds:
                    kinds[kind] = _keeper_of(kind)
                if (keep := kinds[kind]) is None:
                    return None
                if id(part) not in places:
                    places[id(part)] = len(aside)
                    aside.append(keep(part))
                return places[id(part)]

        Pickler(pickled := io.BytesIO()).dump(frozen)
        self._aside, self._packed = aside, bytes(memoryview(zstandard.compress(pickled.getvalue())))

    @property
    def size_bytes(self) -> int:
        return len(self._packed) + 8 * len(self._aside)

    def thaw(self, reopen: Reopen = _no_files) -> Frozen:
        parts = [_revived(each, reopen) for each in self._aside]

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, place: int) -> object:
                return parts[place]

        thawed: Frozen = Unpickler(io.BytesIO(zstandard.decompress(self._packed))).load()
        return thawed


def _keeper_of(kind: type) -> Callable[[Any], object] | None:
    if issubclass(kind, (*_SHARED, _LOCK)):
        return lambda part: part
    if kind is _DIGEST:
        return lambda digest: digest.copy()
    return _as_written if kind in (io.BufferedWriter, io.BufferedRandom, io.TextIOWrapper) else None


def _as_written(file: IO[Any]) -> OpenFile:
    file.flush()
    length = file.tell() if file.seekable() else 0
    return OpenFile(str(file.name), length, getattr(file, "encoding", None))


def _revived(kept: Any, reopen: Reopen) -> object:
    if isinstance(kept, OpenFile):
        return reopen(kept)
    return kept.copy() if type(kept) is _DIGEST else kept
