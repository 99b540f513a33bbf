"""The `--column` flag, and the lines that say what was made of a table."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from hal.files.bad_input import BadInput, quoted
from hil.files.tables.usage import Usage, listening

_MOST_LEFT_SHOWN = 30


@contextmanager
def tables_reported() -> Iterator[None]:
    told: list[Usage] = []

    def tell(usage: Usage) -> None:
        if usage not in told:  # a command may read a table twice
            told.append(usage)
            print(_lines(usage), file=sys.stderr)

    with listening(tell):
        yield


def _lines(usage: Usage) -> str:
    used = ", ".join(
        name if heading == name else f"{quoted(heading)} as {name}"
        for heading, name in usage.used.items()
    )
    left = ", ".join(map(quoted, usage.unread[:_MOST_LEFT_SHOWN]))
    if (more := len(usage.unread) - _MOST_LEFT_SHOWN) > 0:
        left += f" and {more} more"
    lines = [f"read {used}" + (f"; left {left}" if left else ""), *usage.notes]
    return "\n".join(f"{usage.path}: {each}." for each in lines)


@contextmanager
def columns_declared(flags: list[str] | None) -> Iterator[None]:
    from hil.files.tables.declared import declaring

    meanings = {}
    for flag in flags or ():
        heading, _, meaning = flag.rpartition("=")
        if not heading.strip() or not meaning.strip():
            remedy = 'Write it as "HEADING=grade (%)", or "HEADING=ignore".'
            raise BadInput(f"--column cannot be {quoted(flag)}", remedy)
        meanings[heading] = meaning
    with declaring(meanings):
        yield


def refuse_unused_flags() -> None:
    from hal.files.toml_model import as_bad_input
    from hil.files.tables.declared import refuse_unused

    with as_bad_input():
        refuse_unused()
