"""One row of the validation table."""

from typing import NamedTuple


class Check(NamedTuple):
    what: str
    book: str
    ours: str
    rule: str
    met: bool
