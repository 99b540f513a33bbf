"""A railroad's own rules file: a built-in profile, and what it changes."""

from dataclasses import asdict
from typing import Any, Self, get_args

from pydantic import Field, model_validator

from hal.files.bad_input import quoted, suggestion
from hal.files.toml_model import Document, Mistake, Name
from hil.files.rules.citations import citations_of, is_a_rule, orders_of
from hil.files.rules.ranges import IN_ORDER, LINK_RETRIES_S, SWITCH, Section, ranges_of
from onboard.rules.profile import Railroad, rules_of


def _schema_of(section: Section) -> Any:
    def add_keys(schema: dict[str, Any]) -> None:
        schema["additionalProperties"] = False
        schema["properties"] = {
            name: {"enum": [True, False, 0, 1]}
            if each.unit == SWITCH
            else {"type": "number", "minimum": each.least, "maximum": each.most}
            | {"description": str(each)}
            for name, each in ranges_of(section).items()
        }

    return Field(default={}, json_schema_extra=add_keys)


class RulesFile(Document):
    base: Railroad
    name: Name | None = None
    onboard: dict[str, float] = _schema_of("onboard")
    limits: dict[str, float] = _schema_of("limits")
    cites: dict[str, Name] = {}

    @property
    def base_values(self) -> dict[str, float]:
        """Every value that may be changed, as the base has it."""
        cited = citations_of(self.base) | orders_of(self.base)
        limits = {name: cited[name].limit for name in ranges_of("limits") if name in cited}
        return asdict(rules_of(self.base)) | limits

    @model_validator(mode="before")
    @classmethod
    def _each_in_its_range(cls, data: Any) -> Any:
        if not isinstance(data, dict) or data.get("format") != 1:
            return data
        for key in data:
            if home := _home_of(key):
                raise Mistake(f"{key} is outside its table", f"Put it under [{home}].", (key,))
        return data | {
            section: {key: _number(section, key, value) for key, value in data[section].items()}
            for section in get_args(Section)
            if isinstance(data.get(section), dict)
        }

    @model_validator(mode="after")
    def _fits_its_base(self) -> Self:
        for key in self.limits:
            if key not in self.base_values:
                raise self._not_checked("limits", key)
        for key, rule in self.cites.items():
            if key not in citations_of(self.base):
                raise self._not_checked("cites", key)
            if not is_a_rule(rule):
                remedy = 'Give the railroad and the number, one space apart, as in "CSX 5552".'
                raise Mistake(f"{key} cannot cite {quoted(rule)}", remedy, ("cites", key))
        for lower, higher in IN_ORDER:
            self._in_order(lower, higher)
        self._in_order("eot_link_check_s", "eot_link_lost_s", LINK_RETRIES_S)
        return self

    def _not_checked(self, section: str, key: str) -> Mistake:
        others = (e for e in get_args(Railroad) if key in citations_of(e) | orders_of(e))
        remedy = suggestion(key, list(citations_of(self.base)))
        if (other := next(others, self.base)) != self.base and key not in orders_of(self.base):
            remedy = f'Take it out, or set base = "{other}", which has it.'
        return Mistake(f"the {self.base} rules have no check {quoted(key)}", remedy, (section, key))

    def _in_order(self, lower: str, higher: str, apart: float = 0) -> None:
        given = self.onboard | self.limits
        values = self.base_values | given
        if {lower, higher} <= values.keys() and values[lower] + apart > values[higher]:
            low, high = (
                f"{key} ({values[key]:g}{'' if key in given else f' in {self.base}'})"
                for key in (lower, higher)
            )
            cause = f"{low} is {f'not {apart:g} below' if apart else 'above'} {high}"
            key = lower if lower in given else higher
            at = ("onboard" if key in self.onboard else "limits", key)
            raise Mistake(cause, "Lower the first, or raise the second.", at)


def _home_of(key: str) -> Section | None:
    return next((each for each in get_args(Section) if key in ranges_of(each)), None)


def _number(section: Section, key: str, value: Any) -> float:
    ranges, at = ranges_of(section), (section, key)
    if key not in ranges:
        if home := _home_of(key):
            raise Mistake(f"{key} is in the wrong table", f"Put it under [{home}].", at)
        if any(key in citations_of(each) for each in get_args(Railroad)):
            raise Mistake(f"{key} has no limit to change", "[cites] can give it a rule.", at)
        raise Mistake(f"unknown key {quoted(key)}", suggestion(key, list(ranges)), at)
    if not ranges[key].holds(value):
        raise Mistake(f"{key} cannot be {quoted(value)}", f"Give {ranges[key]}.", at)
    return float(value)
