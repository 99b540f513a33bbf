"""What a user says that a table's columns are, by `--column` or in a scenario."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from hal.files.bad_input import quoted
from hal.files.toml_model import Mistake
from hil.files.tables.words import word


@dataclass
class Declaration:
    heading: str
    meaning: str  # a heading that we understand, or `ignore`
    seen: bool = False
    used: bool = False


_declarations = ContextVar[tuple[Declaration, ...]]("declarations", default=())


def declared() -> dict[str, str]:
    return {each.heading: each.meaning for each in _declarations.get()}


def declaration_for(heading: str) -> Declaration | None:
    """One that spells it exactly, or else one with the same words."""
    said = _declarations.get()
    exact = [each for each in said if each.heading.strip() == heading]
    alike = [each for each in said if word(each.heading) == word(heading) != ""]
    return next(iter(exact + alike), None)


@contextmanager
def declaring(meanings: Mapping[str, str]) -> Iterator[None]:
    """For the tables that are read within it. An outer one, such as a flag, has the last word."""
    added = [Declaration(*each) for each in meanings.items() if not declaration_for(each[0])]
    with _holding((*_declarations.get(), *added)):
        yield


@contextmanager
def undeclared() -> Iterator[None]:
    with _holding(()):
        yield


@contextmanager
def _holding(declarations: tuple[Declaration, ...]) -> Iterator[None]:
    token = _declarations.set(declarations)
    try:
        yield
    finally:
        _declarations.reset(token)


def refuse_unused() -> None:
    """Once every table has been read: a slip here would leave a column as it was."""
    for each in (each for each in _declarations.get() if not each.used):
        at = ("columns", each.heading)
        if each.seen:
            remedy = "Give one of that table's columns, with a unit that it can have, or ignore."
            raise Mistake(f"{quoted(each.heading)} cannot be {quoted(each.meaning)}", remedy, at)
        cause = f"no table has a column headed {quoted(each.heading)}"
        raise Mistake(cause, "Give the heading as it is written.", at)
