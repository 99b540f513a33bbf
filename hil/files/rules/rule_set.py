"""The rules in force: a built-in profile's, or a railroad's own laid over one."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import get_args

from hal.files.bad_input import BadInput, quoted, suggestion
from hal.files.toml_model import load
from hil.files.library import is_file
from hil.files.rules.citations import Citation, citations_of, falls_under, orders_of
from hil.files.rules.file import RulesFile
from onboard.rules.profile import Railroad, Rules, rules_of


@dataclass(frozen=True)
class RuleSet:
    name: str
    base: Railroad
    onboard: Rules
    checks: dict[str, Citation]
    orders: dict[str, Citation]

    @property
    def citable(self) -> list[str]:
        """Every rule that a finding can cite."""
        return sorted({rule for each in self.checks.values() for rule in (each.rule, *each.also)})

    def can_cite(self, heading: str) -> bool:
        return any(falls_under(rule, heading) for rule in self.citable)


@cache
def built_in_rules(name: str) -> RuleSet:
    """Raises KeyError for any other name."""
    base = {each: each for each in get_args(Railroad)}[name]
    return RuleSet(base, base, rules_of(base), citations_of(base), orders_of(base))


def own_rules(file: RulesFile) -> RuleSet:
    def changed(name: str, cited: Citation) -> Citation:
        cited = cited.model_copy(update={"limit": file.limits.get(name, cited.limit)})
        if name in file.cites:
            return cited.model_copy(update={"rule": file.cites[name], "also": [], "always": True})
        return cited

    base = built_in_rules(file.base)
    return RuleSet(
        file.name or f"changed {file.base}",
        file.base,
        replace(base.onboard, **file.onboard),
        {name: changed(name, each) for name, each in base.checks.items()},
        {name: changed(name, each) for name, each in base.orders.items()},
    )


def find_rules(name: str, beside: Path = Path()) -> Path | None:
    """None for a built-in, which no file of the same name can hide."""
    if name in get_args(Railroad):
        return None
    if is_file(path := beside / name.replace("\\", "/")):
        return path
    if path.suffix or "/" in name:
        raise BadInput(f"there is no rules file {path}", "Check the path.")
    remedy = f"{suggestion(name, get_args(Railroad))} Or name a file from: headend new rules"
    raise BadInput(f"rules cannot be {quoted(name)}", remedy)


def load_rules(name: str) -> RuleSet:
    path = find_rules(name)
    return own_rules(load(RulesFile, path)) if path else built_in_rules(name)
