"""Which checks a railroad makes and which orders it gives, with the rule and limit of each."""

from functools import cache
from pathlib import Path

from hal.files.toml_model import Document, Table, load
from onboard.rules.profile import Railroad

_LONGEST_RULE = 60


class Citation(Table):
    rule: str
    limit: float = 0.0
    ours: bool = False
    also: list[str] = []  # the other rules that the check cites, as the case may be
    always: bool = False  # it cites `rule` whatever the case


class _Profile(Document):
    borrows: Railroad | None = None
    drops: list[str] = []
    reviewed: list[str] = []  # borrowed, and found not to go against this railroad's own book
    checks: dict[str, Citation] = {}
    orders: dict[str, Citation] = {}


def citations_of(railroad: Railroad) -> dict[str, Citation]:
    return _whole(railroad).checks


def orders_of(railroad: Railroad) -> dict[str, Citation]:
    return _whole(railroad).orders


def is_a_rule(text: str) -> bool:
    """It begins with a railroad's name, and its words are one space apart."""
    tidy = text.isprintable() and text == " ".join(text.split())
    return tidy and text[:1].isalpha() and len(text) <= _LONGEST_RULE


def falls_under(rule: str, heading: str) -> bool:
    """As `CSX 5505 C` does under `CSX 5505`."""
    return f"{rule} ".lower().startswith(f"{heading} ".lower())


def unreviewed(railroad: Railroad) -> set[str]:
    """What it borrows without that having been held against its own book."""
    own, whole = _own(railroad), _whole(railroad)
    return {*whole.checks, *whole.orders} - {*own.checks, *own.orders, *own.reviewed}


def _own(railroad: Railroad) -> _Profile:
    return load(_Profile, Path(__file__).with_name("profiles") / f"{railroad}.toml")


@cache
def _whole(railroad: Railroad) -> _Profile:
    own = _own(railroad)
    if own.borrows is None:
        return own

    def kept(borrowed: dict[str, Citation]) -> dict[str, Citation]:
        return {name: each for name, each in borrowed.items() if name not in own.drops}

    lent = _whole(own.borrows)
    whole = {"checks": kept(lent.checks) | own.checks, "orders": kept(lent.orders) | own.orders}
    return own.model_copy(update=whole)
