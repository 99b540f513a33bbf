"""A run's actions on disk, a line of JSON each, from which a seeded run can be brought back."""

import time
from pathlib import Path

import msgspec
from msgspec import Struct

from hal.files.bad_input import BadInput
from hil.training.actions import Action

FORMAT = 1
START_AGAIN = "Sign in, and start the lesson again."


class _Heading(Struct):
    format: int


class Place(Struct, frozen=True):
    """Enough of the train's state to tell whether a second running has come to the same."""

    head_mp: float
    speed_mph: float
    pipe_psi: float


class Entry(Struct, frozen=True, omit_defaults=True):
    cycle: int
    wall_s: float  # since 1970
    action: Action | None = None
    place: Place | None = None
    went_back: bool = False  # to this cycle, which voids every entry from it on
    ended: bool = False  # the run is over, or was quit, and its recording is whole


_ENTRY = msgspec.json.Decoder(Entry)


class Journal:
    """Each line is handed to the system at once, so a process that is killed loses none."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def entries(self) -> list[Entry]:
        """Those that still stand. A last line that was cut off is left out."""
        lines, standing = self._whole_lines().splitlines(), list[Entry]()
        number = 1
        try:
            if lines and msgspec.json.decode(lines[0], type=_Heading).format != FORMAT:
                cause = "is in a newer format than this release reads"
                raise BadInput(cause, "Upgrade Headend.", self._path)
            for line in lines[1:]:
                number += 1
                entry = _ENTRY.decode(line)
                while entry.went_back and standing and standing[-1].cycle >= entry.cycle:
                    standing.pop()
                standing.append(entry)
        except (msgspec.DecodeError, UnicodeDecodeError):
            raise BadInput(f"is damaged at line {number}", START_AGAIN, self._path) from None
        return standing

    def begin(self) -> None:
        """Before the first line that this process adds."""
        length = len(self._whole_lines())
        with self._path.open("ab") as file:
            file.truncate(length)
        if not length:
            self._append(_Heading(FORMAT))

    def add(
        self,
        cycle: int,
        action: Action | None = None,
        place: Place | None = None,
        *,
        went_back: bool = False,
        ended: bool = False,
    ) -> None:
        self._append(Entry(cycle, round(time.time(), 1), action, place, went_back, ended))

    def _append(self, line: Struct) -> None:
        with self._path.open("ab") as file:
            file.write(msgspec.json.encode(line) + b"\n")

    def _whole_lines(self) -> bytes:
        data = self._path.read_bytes() if self._path.exists() else b""
        return data[: data.rfind(b"\n") + 1]
