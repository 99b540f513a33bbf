"""How a railroad's own rules differ from their base, and what is doubtful in them."""

from typing import NamedTuple

from hil.files.rules.citations import citations_of
from hil.files.rules.file import RulesFile


class Difference(NamedTuple):
    key: str
    value: float | str
    base: float | str


def differences_of(file: RulesFile) -> list[Difference]:
    values, cited = file.base_values, citations_of(file.base)
    given = [
        Difference(f"{section}.{key}", _plain(value), _plain(values[key]))
        for section, table in (("onboard", file.onboard), ("limits", file.limits))
        for key, value in table.items()
    ]
    given += [Difference(f"cites.{key}", rule, cited[key].rule) for key, rule in file.cites.items()]
    return [each for each in given if each.value != each.base]


def doubts_about_rules(file: RulesFile) -> list[str]:
    values = file.base_values | file.onboard
    return [
        f"onboard: {kind}_warning_mph equals {kind}_penalty_mph, so PTC enforces with no warning."
        for kind in ("overspeed", "restricted")
        if values[f"{kind}_warning_mph"] == values[f"{kind}_penalty_mph"]
    ]


def _plain(value: float) -> float:
    return int(value) if value == int(value) else value
