"""The one error that a user's mistake raises."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

_LONGEST_QUOTE = 60
_MOST_CHOICES = 16


class BadInput(Exception):
    """Says where the mistake is, what it is, and what to do about it."""

    def __init__(
        self, cause: str, remedy: str = "", file: Path | str | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause, remedy, file, line)
        self.cause, self.remedy, self.file, self.line = cause, remedy, file, line

    def __str__(self) -> str:
        place = "" if self.file is None else f"{self.file}: "
        if self.file is not None and self.line is not None:
            place = f"{self.file}, line {self.line}: "
        return f"{place}{self.cause}. {self.remedy}".rstrip()


def quoted(value: object) -> str:
    """A user's value, safe and short enough for a message."""
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown word: the nearest known one, or else the choices."""
    choices = list(known)
    if not choices:
        return "None is defined."
    lowered = {each.lower(): each for each in choices}
    if near := get_close_matches(word[:_LONGEST_QUOTE].lower(), lowered, n=1):
        return f"Did you mean {lowered[near[0]]!r}?"
    more = ", …" if len(choices) > _MOST_CHOICES else "."
    return "Use one of: " + ", ".join(choices[:_MOST_CHOICES]) + more
