"""Opens the files in which a run is kept."""

import io
import math
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, NamedTuple, TextIO

from hal.files.bad_input import BadInput

if TYPE_CHECKING:
    from hil.run.observer import Observer
    from hil.run.snapshot import OpenFile, Reopen


class Records(NamedTuple):
    recording: Path | None = None
    can_log: Path | None = None
    trace: Path | None = None
    trace_every_s: float = 0.1
    trainee: str = ""
    sound: Path | None = None

    @property
    def paths(self) -> list[Path]:
        return [each for each in (self.recording, self.can_log, self.trace, self.sound) if each]


def keep_apart(written: Iterable[Path | None], read: Iterable[Path] = ()) -> None:
    """Refuses to write over a file that the same command reads or writes."""
    taken = {each.resolve() for each in read}
    for path in filter(None, written):
        if path.resolve() in taken and not path.is_char_device():
            raise BadInput("would be written over", "Give the output another name.", path)
        taken.add(path.resolve())


def set_aside(records: Records) -> "Reopen":
    """Keeps an attempt that has been given up, as `run.attempt-1.mcap` and so on.

    Returns how the next attempt begins each file, with as much as the two have in common.
    """
    kept: dict[Path, Path] = {}
    for path in (each for each in records.paths if each.is_file()):
        names = (path.with_suffix(f".attempt-{number}{path.suffix}") for number in count(1))
        kept[path] = path.rename(next(each for each in names if not each.exists()))

    def reopen(file: "OpenFile") -> IO[Any]:
        if (path := Path(file.path)) in kept:
            shutil.copyfile(kept[path], path)
            os.truncate(path, file.length)
        binary = path.open("r+b" if path in kept else "wb")
        if path in kept:
            binary.seek(file.length)
        return io.TextIOWrapper(binary, file.encoding) if file.encoding else binary

    return reopen


@contextmanager
def writing(*paths: Path | None) -> Iterator[None]:
    """Turns a failure to write any of these into one clear message."""
    try:
        yield
    except OSError as error:
        if not any(paths):
            raise
        path = error.filename or ", ".join(str(path) for path in paths if path)
        remedy = "Check its folder, and the space on the disk."
        raise BadInput(f"cannot be written ({error.strerror})", remedy, path) from None


@contextmanager
def created(path: Path) -> Iterator[TextIO]:
    with writing(path), path.open("w", encoding="utf-8", newline="") as file:
        yield file


@contextmanager
def opened(records: Records) -> Iterator[list["Observer"]]:
    from hil.run.trace import TraceWriter

    if not 0 < records.trace_every_s < math.inf:
        cause = f"--trace-every cannot be {records.trace_every_s:g}"
        raise BadInput(cause, "Give seconds, from 0.05 up.")
    keep_apart(records.paths)
    observers: list[Observer] = []
    with writing(*records.paths), ExitStack() as stack:
        if records.can_log:
            from hil.run.can_log import CanLog

            observers.append(log := CanLog(records.can_log))
            stack.callback(log.close)
        if records.trace:
            file = stack.enter_context(created(records.trace))
            observers.append(TraceWriter(file, records.trace_every_s))
        if records.sound:
            from screens.sound.wav import sound_writer

            observers.append(stack.enter_context(sound_writer(records.sound)))
        if records.recording:
            from hil.recording.recorder import Recorder

            observers.append(
                recorder := Recorder(
                    stack.enter_context(records.recording.open("wb")), records.trainee
                )
            )
            stack.callback(recorder.close)
        yield observers
