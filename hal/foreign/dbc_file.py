"""Reads somebody else's DBC file."""

import logging
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hal.files.bad_input import BadInput, quoted, suggestion
from hal.files.text import read_text
from hal.files.toml_model import Mistake, printable
from hal.foreign.dbc_signal import DbcSignal
from hal.ports import EXTENDED

_LAST_11_BIT_ID = 0x7FF
_NAMES_AN_ID = re.compile(
    r"\b(BO_|SG_|VAL_|SG_MUL_VAL_|SIG_VALTYPE_|BO_TX_BU_)([ \t]+)(\d{1,10})\b"
)

# Two more slips of files that are written by hand.
_HAS_NO_RECEIVER = re.compile(r'(?m)^([ \t]*SG_ [^"\n]*"[^"\n]*")[ \t]*$')
_CYCLE_TIME = 'BA_DEF_ BO_ "GenMsgCycleTime" INT 0 0; '


@dataclass(frozen=True, eq=False)
class DbcMessage:
    name: str
    frame_id: int
    size: int
    period_s: float | None
    signals: Mapping[str, DbcSignal]

    def __str__(self) -> str:
        return f"{self.name} ({self.frame_id & ~EXTENDED:#05x})"

    def decoded(self, data: bytes) -> dict[str, float | str]:
        """Each signal that the frame holds, in its range or not. A short frame holds none."""
        data, found = data[: self.size], dict[str, float | str]()
        for name, signal in self.signals.items() if len(data) == self.size else ():
            part: DbcSignal | None = signal
            while part and part.fits(self.size):
                part = part.selector
            if part is None and signal.is_in(data):
                value = round(signal.value(data), 9)
                found[name] = signal.labels.get(value, value)
        return found


class DbcFile:
    def __init__(self, path: Path) -> None:
        self.name = path.name
        self.messages = [_message(each) for each in _parsed(path)]
        if not self.messages:
            raise BadInput("has no messages", "Check that it is the device's DBC file.", path)

    def find(self, name: str) -> tuple[DbcMessage, DbcSignal]:
        """By `Message.Signal`, or by the signal's name alone if no other has it."""
        found = [
            (message, signal)
            for message in self.messages
            for bare, signal in message.signals.items()
            if name in (bare, signal.name)
        ]
        if not found:
            known = (each.name for message in self.messages for each in message.signals.values())
            raise Mistake(f"{self.name} has no signal {quoted(name)}", suggestion(name, known))
        if len(found) > 1:
            remedy = f"Name its message too, as in {found[0][1].name!r}."
            raise Mistake(f"{self.name} has more than one {quoted(name)}", remedy)
        message, signal = found[0]
        part: DbcSignal | None = signal
        while part:
            if not part.fits(message.size):
                cause = f"{part.name} cannot be read from the {message.size} bytes of its message"
                raise Mistake(cause, f"Correct its start, length or factor in {self.name}.")
            part = part.selector
        return message, signal


def _parsed(path: Path) -> list[Any]:
    import cantools  # slow to import, and most rigs do without it

    logging.getLogger("cantools").setLevel(logging.ERROR)
    text = _HAS_NO_RECEIVER.sub(r"\1 Vector__XXX", _NAMES_AN_ID.sub(_marked, read_text(path)))
    if not re.search(r'BA_DEF_\s+BO_\s+"GenMsgCycleTime"', text):
        text = re.sub(r'(?=BA_\s+"GenMsgCycleTime")', _CYCLE_TIME, text, count=1)
    database = cantools.database.Database(strict=False)
    try:
        database.add_dbc_string(text)
    except Exception as error:  # its reader lets out whatever a strange file causes
        remedy = "Correct it, or save the file again from the editor that made it."
        if place := re.search(r"at line (\d+), column", str(error)):
            line = int(place[1])
            cause = f"not valid DBC: {quoted(text.split(chr(10))[line - 1].strip())}"
            raise BadInput(cause, remedy, path, line) from None
        raise BadInput(f"not valid DBC: {printable(str(error))[:200]}", remedy, path) from None
    return list(database.messages)


def _marked(found: re.Match[str]) -> str:
    """A file written by hand often lacks the bit that marks a 29-bit identifier."""
    frame_id = int(found[3])
    return f"{found[1]}{found[2]}{frame_id | EXTENDED * (frame_id > _LAST_11_BIT_ID)}"


def _message(message: Any) -> DbcMessage:
    theirs = {each.name: each for each in message.signals}
    made: dict[str, DbcSignal] = {}

    def signal(name: str, within: frozenset[str] = frozenset()) -> DbcSignal:
        if name not in made:
            each, within = theirs[name], within | {name}
            selected = each.multiplexer_signal in theirs.keys() - within
            selector = signal(each.multiplexer_signal, within) if selected else None
            made[name] = _signal(f"{message.name}.{name}", each, selector)
        return made[name]

    return DbcMessage(
        message.name,
        message.frame_id | EXTENDED * message.is_extended_frame,
        message.length,
        _period_s(message.cycle_time),
        {name: signal(name) for name in theirs},
    )


def _period_s(cycle_ms: object) -> float | None:
    with suppress(ValueError):
        return period_s if (period_s := float(str(cycle_ms)) / 1000) > 0 else None
    return None


def _signal(name: str, signal: Any, selector: DbcSignal | None) -> DbcSignal:
    low, high, choices = signal.minimum or 0, signal.maximum or 0, signal.choices or {}
    return DbcSignal(
        name,
        signal.start,
        signal.length,
        "little" if signal.byte_order == "little_endian" else "big",
        signal.is_signed,
        signal.is_float,
        signal.scale,
        signal.offset,
        (low, high) if low < high else None,
        {round(raw * signal.scale + signal.offset, 9): str(word) for raw, word in choices.items()},
        0 if signal.is_float else int(signal.raw_initial or 0),
        selector,
        tuple(signal.multiplexer_ids or ()),
        signal.unit or "",
    )
