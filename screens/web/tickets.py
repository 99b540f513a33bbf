"""Who was given which lesson, kept beside the recordings so that a class outlives its server."""

import re
import secrets
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Literal

import msgspec
from msgspec import Struct

from hal.files.bad_input import BadInput
from hil.training.journal import Journal

FOLDER = ".runs"
_KEY = re.compile(r"[0-9a-f]{32}")


class _Particulars(Struct, frozen=True):
    format: Literal[1]
    trainee: str
    lesson: str
    recording: str
    exam: bool


class Ticket:
    """Its key is the secret in the cab's address."""

    def __init__(self, path: Path) -> None:
        kept = msgspec.json.decode(path.read_bytes(), type=_Particulars)
        self.path, self.key = path, path.stem
        self.trainee, self.lesson, self.exam = kept.trainee, kept.lesson, kept.exam
        self.recording = path.parent.parent / kept.recording
        self.journal = Journal(path.with_suffix(".jsonl"))
        self.last_status = path.with_suffix(".status")  # for the desk, while no cab is open

    @property
    def ended(self) -> bool:
        with suppress(BadInput):  # the cab says what is wrong with it, when it is opened
            return any(each.ended for each in self.journal.entries()[-1:])
        return False


class Tickets:
    def __init__(self, out: Path) -> None:
        self._folder = out.resolve() / FOLDER

    def __len__(self) -> int:
        return sum(1 for _ in self._folder.glob("*.json"))

    def opened(self) -> list[Ticket]:
        """Those whose cab has been opened, the latest last."""
        paths = sorted(self._folder.glob("*.status"), key=lambda each: each.stat().st_mtime)
        return [ticket for each in paths if (ticket := self.find(each.stem))]

    def issue(self, trainee: str, lesson: str, exam: bool) -> Ticket:
        letters = "-".join(re.findall(r"[A-Za-z0-9]+", f"{trainee} {Path(lesson).stem}"))
        name = f"{datetime.now():%Y%m%d-%H%M%S}-{letters[:100]}-{secrets.token_hex(2)}.mcap"
        if Path(lesson).is_file():  # the next server may be started from another folder
            lesson = str(Path(lesson).resolve())
        self._folder.mkdir(0o700, exist_ok=True)
        path = self._folder / f"{secrets.token_hex(16)}.json"
        path.write_bytes(msgspec.json.encode(_Particulars(1, trainee, lesson, name, exam)))
        return Ticket(path)

    def find(self, key: str) -> Ticket | None:
        with suppress(OSError, msgspec.DecodeError):
            return Ticket(self._folder / f"{key}.json") if _KEY.fullmatch(key) else None
        return None
