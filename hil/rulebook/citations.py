"""Which checks a railroad makes, and the rule and limit of each."""

from functools import cache
from pathlib import Path

from hal.files.toml_model import Document, Table, load
from onboard.rules.profile import Railroad


class Citation(Table):
    rule: str
    limit: float = 0.0
    ours: bool = False


class _Profile(Document):
    borrows: Railroad | None = None
    drops: list[str] = []
    checks: dict[str, Citation] = {}


@cache
def citations_of(railroad: Railroad) -> dict[str, Citation]:
    profile = load(_Profile, Path(__file__).with_name("profiles") / f"{railroad}.toml")
    borrowed = citations_of(profile.borrows) if profile.borrows else {}
    kept = {name: each for name, each in borrowed.items() if name not in profile.drops}
    return kept | profile.checks
