"""Reads a TOML file into a checked model, or says which line is wrong."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, TypeVar

import tomli  # the standard library's reader, but compiled and with limits
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from hal.files.bad_input import BadInput, quoted, suggestion
from hal.files.other_kinds import refuse_other_kinds
from hal.files.text import read_text
from hal.files.toml_lines import KeyPath, line_of

MOST_VALUES = 600_000  # more than any valid file has room for
MOST_ENTRIES = 50_000  # in any one list
_LISTED = re.compile(r"\n\[\[(\w{1,40})\]\]")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_SLIPS = {
    "[\xa0\u200b\u202f\ufeff]": "It has a no-break or hidden space: type the line again.",
    "[“”‘’]": "Use straight quotes.",
    r'"[^"]*\\': "Put a path with backslashes in single quotes.",
    r"=\s*-?\d+,\d+\s*$": "Write a number with a decimal point and no comma.",
    r"=\s*(True|False|TRUE|FALSE|yes|no)\b": "Write true or false, in small letters.",
}


def printable(text: str) -> str:
    """Text that cannot steer a terminal."""
    return _CONTROL_CHARACTERS.sub(" ", text)


Name = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(printable)]
Prose = Annotated[str, Field(max_length=4000), AfterValidator(printable)]


class Mistake(ValueError):
    """Raised by a validator; `at` leads from the table being checked to the value at fault."""

    def __init__(self, cause: str, remedy: str = "", at: KeyPath = ()) -> None:
        super().__init__(cause)
        self.cause, self.remedy, self.at = cause, remedy, at


class Table(BaseModel):
    """A TOML table with known keys only."""

    model_config = ConfigDict(
        frozen=True, strict=True, allow_inf_nan=False, defer_build=True, extra="forbid"
    )

    @model_validator(mode="before")
    @classmethod
    def _only_known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in data:
                if key not in known:
                    raise Mistake(f"unknown key {quoted(key)}", suggestion(key, known), (key,))
        return data


class Document(Table):
    """A whole file. Every format carries its version."""

    format: int

    @model_validator(mode="before")
    @classmethod
    def _known_format(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("format") != 1:
            if "format" not in data:
                raise Mistake("the format version is missing", "Start the file with format = 1.")
            cause = f"format {quoted(data['format'])} is not one that this release reads"
            remedy = "or upgrade Headend" if data["format"] != "1" else "with no quotes"
            raise Mistake(cause, f"Use format = 1, {remedy}.", ("format",))
        return data


Model = TypeVar("Model", bound=Table)
_parsed = lru_cache(maxsize=1)(tomli.loads)  # `check` reads a file once to learn its kind


def read_toml(path: Path) -> dict[str, Any]:
    refuse_other_kinds(path)
    text = read_text(path)
    if text.count(",") > MOST_VALUES:
        raise BadInput(f"is over the limit of {MOST_VALUES:,} values", "Use fewer.", path)
    for name, count in Counter(_LISTED.findall(text)).most_common(1):
        if count > MOST_ENTRIES:  # known without the seconds that parsing would take
            cause = f"{name} is over the limit, with {count:,} entries"
            raise BadInput(cause, "Use fewer.", path, line_of(text, (name,)))
    try:
        return _parsed(text)
    except RecursionError:
        raise BadInput("is nested too deeply", "Check that it is the right file.", path) from None
    except ValueError as error:
        place = re.search(r" \(at line (\d+), column \d+\)", str(error))
        cause = f"not valid TOML: {str(error).replace(place[0], '') if place else error}"
        line = int(place[1]) if place else None
        raise BadInput(cause, _remedy_for(text.split("\n")[(line or 0) - 1]), path, line) from None


def _remedy_for(line: str) -> str:
    found = (remedy for slip, remedy in _SLIPS.items() if re.search(slip, line))
    return next(found, "Check its quotes, commas and brackets.")


def load(model: type[Model], path: Path) -> Model:
    try:
        return model.model_validate(read_toml(path))
    except ValidationError as error:
        raise located(_explain(error.errors()[0]), path) from None


@contextmanager
def as_bad_input(source: Path | None = None) -> Iterator[None]:
    """For tables that a program makes, which have no line to name."""
    try:
        yield
    except (ValidationError, Mistake) as error:
        mistake = error if isinstance(error, Mistake) else _explain(error.errors()[0])
        raise BadInput(mistake.cause, mistake.remedy, source) from None


def located(mistake: Mistake, path: Path) -> BadInput:
    """The mistake as a message with its file and line."""
    return BadInput(mistake.cause, mistake.remedy, path, line_of(read_text(path), mistake.at))


def _explain(error: ErrorDetails) -> Mistake:
    at, given, context = error["loc"], error["input"], error.get("ctx", {})
    if isinstance(inner := context.get("error"), Mistake):
        return Mistake(inner.cause, inner.remedy, at + inner.at)
    key = next((part for part in reversed(at) if isinstance(part, str)), "the file")
    if error["type"] == "missing":
        return Mistake(f"{key} is missing", f"Add {key} = … to this table.", at)
    if error["type"] == "too_long":
        return Mistake(f"{key} is over the limit of {context['max_length']:,}", "Use fewer.", at)
    if error["type"] in ("literal_error", "enum"):
        remedy = suggestion(str(given), re.findall(r"'([^']*)'", context["expected"]))
    elif error["type"] == "model_type":
        remedy = "It should be a table."
    else:
        remedy = re.sub(r"^(Input|String|List)", "It", error["msg"]) + "."
    return Mistake(f"{key} cannot be {quoted(given)}", remedy, at)
