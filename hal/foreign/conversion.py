"""Turns a device's value into ours, and ours into the device's."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from math import isfinite

from firmware_bridge.frames import StandControls
from hal.device_link import SignalLink, Value
from hal.files.bad_input import quoted, suggestion
from hal.files.toml_model import Mistake
from hal.foreign.our_signals import OurSignal, signals_in

OVERSHOOT = 0.01  # of a range: a transducer at rest reads a little below zero
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)", re.ASCII)
_HEX = re.compile(r"0x[0-9a-f]{1,16}", re.IGNORECASE)
NO_READING = re.compile(r"err|fault|fail|invalid|reserved|available|unknown|undefined|^s?na$")
_WORDS_FOR_FLAGS = {"false": 0.0, "off": 0.0, "true": 1.0, "on": 1.0}
_REDUCTION = next(each for each in signals_in(StandControls) if each.name == "reduction_psi")


class Refused(ValueError):
    """Why a message, or a value in it, cannot be used."""


@dataclass(frozen=True)
class Conversion:
    ours: OurSignal
    scale: float = 1.0
    offset: float = 0.0
    values: Mapping[float | str, Value] | None = None
    reduces: bool = False  # the automatic brake is given in psi, and not by its position

    def inward(self, theirs: Value) -> Value:
        key = _key(theirs)
        if self.values is not None:
            if key not in self.values:
                raise Refused(f"is {_shown(theirs)}, which is not in its values")
            return self.values[key]
        if isinstance(key, str):
            if choice := _choice_named(self.ours, key):
                return choice
            if self.ours.kind not in ("flag", "button") or key not in _WORDS_FOR_FLAGS:
                raise Refused(f"is {_shown(theirs)}, which is no value of {self.ours.name}")
            key = _WORDS_FOR_FLAGS[key]
        number = key * self.scale + self.offset
        if (value := _held(_REDUCTION if self.reduces else self.ours, number)) is None:
            cause = f"is {_shown(theirs)}, which makes {self.ours.name} {number:g}, out of range"
            raise Refused(cause)
        return value

    def outward(self, ours: Value) -> float:
        if self.values is not None:
            for theirs, value in self.values.items():
                if value == ours and not isinstance(theirs, str):
                    return theirs
            raise Refused(f"has nothing in its values for {self.ours.name} {_shown(ours)}")
        number = self.ours.choices.index(ours) if isinstance(ours, str) else ours
        return (number - self.offset) / self.scale


def conversion_of(
    ours: OurSignal, link: SignalLink, labels: Mapping[float, str] | None
) -> Conversion:
    """`labels` is a DBC's table of the signal's values, and None if it may be any word."""
    if link.values is not None:
        return Conversion(ours, values=dict(_listed(ours, link.values, labels)))
    if ours.name == "automatic" and link.scaled and not link.to:
        return Conversion(ours, link.scale, link.offset, reduces=True)
    if ours.kind == "choice" and labels and not link.scaled:
        return Conversion(ours, values=_by_their_names(ours, labels))
    return Conversion(ours, link.scale, link.offset)


def _listed(
    ours: OurSignal, values: Mapping[str, Value], labels: Mapping[float, str] | None
) -> list[tuple[float | str, Value]]:
    numbers = {_key(label): number for number, label in (labels or {}).items()}
    listed: list[tuple[float | str, Value]] = []
    for word, given in values.items():
        key, at = _key(word), ("values", word)
        if isinstance(key, str) and labels is not None:
            if key not in numbers:
                remedy = suggestion(word, labels.values()) if labels else "Give its number."
                raise Mistake(f"the device's signal has no value {quoted(word)}", remedy, at)
            key = numbers[key]
        if (value := _ours(ours, given)) is None:
            remedy = f"Give a number from {ours.low:g} to {ours.high:g}."
            remedy = suggestion(str(given), ours.choices) if ours.choices else remedy
            raise Mistake(f"{ours.name} cannot be {quoted(given)}", remedy, at)
        listed.append((key, value))
    return listed


def _ours(ours: OurSignal, given: Value) -> Value | None:
    if isinstance(given, str):
        return _choice_named(ours, given)
    if ours.name == "automatic":  # a number is a reduction, as in a scenario
        return _held(_REDUCTION, given)
    return _choice_named(ours, f"{given:g}") if ours.choices else _held(ours, given)


def _by_their_names(ours: OurSignal, labels: Mapping[float, str]) -> dict[float | str, Value]:
    values: dict[float | str, Value] = {}
    for number, label in labels.items():
        if choice := _choice_named(ours, label):
            values[number] = choice
        elif not NO_READING.search(label.lower()):
            remedy = f'Say what each number is: values = {{ {number:g} = "…" }}, from '
            cause = f"the DBC's value {quoted(label)} is not a name that {ours.name} has"
            raise Mistake(cause, remedy + ", ".join(ours.choices) + ".")
    return values


def _held(ours: OurSignal, number: float) -> Value | None:
    """The number as a value of ours, or None if it is out of range."""
    if not isfinite(number):
        return None
    if ours.kind == "counter":
        return number
    if ours.kind == "number":
        spare = (ours.high - ours.low) * OVERSHOOT
        within = ours.low - spare < number < ours.high + spare
        return min(max(number, ours.low), ours.high) if within else None
    if not ours.low <= (whole := round(number)) <= ours.high:
        return None
    if ours.kind == "choice":
        return ours.choices[whole]
    return whole if ours.kind == "whole" else bool(whole)


def _choice_named(ours: OurSignal, word: str) -> str | None:
    def plain(name: str) -> str:
        return re.sub(r"[\W_]", "", name).lower()

    return next((each for each in ours.choices if plain(each) == plain(word)), None)


def _key(value: Value) -> float | str:
    if isinstance(value, str):
        if _HEX.fullmatch(value):
            return float(int(value, 16))
        if not _NUMBER.fullmatch(value):
            return value.lower()
    return round(float(value), 9)  # a DBC's factor of 0.1 leaves a remainder


def _shown(value: Value) -> str:
    return quoted(value) if isinstance(value, str) else f"{value:g}"
