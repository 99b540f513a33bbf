"""Opens the files in which a run is kept."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from hal.files.bad_input import BadInput

if TYPE_CHECKING:
    from hil.scenario.trace import Witness


class Records(NamedTuple):
    recording: Path | None = None
    can_log: Path | None = None
    trace: Path | None = None
    trace_every_s: float = 0.1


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
def opened(records: Records) -> Iterator[list["Witness"]]:
    from hil.scenario.trace import TraceWriter

    if not 0 < records.trace_every_s < math.inf:
        cause = f"--trace-every cannot be {records.trace_every_s:g}"
        raise BadInput(cause, "Give seconds, from 0.05 up.")
    witnesses: list[Witness] = []
    with writing(*records[:3]), ExitStack() as stack:
        if records.can_log:
            from hil.scenario.can_log import CanLog

            witnesses.append(log := CanLog(records.can_log))
            stack.callback(log.close)
        if records.trace:
            file = stack.enter_context(records.trace.open("w", encoding="utf-8", newline=""))
            witnesses.append(TraceWriter(file, records.trace_every_s))
        if records.recording:
            from hil.scenario.recorder import Recorder

            witnesses.append(
                recorder := Recorder(stack.enter_context(records.recording.open("wb")))
            )
            stack.callback(recorder.finish)
        yield witnesses
