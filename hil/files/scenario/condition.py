"""A condition on trace columns. It is parsed, never run as Python."""

import math
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

from hal.files.bad_input import quoted, suggestion
from hal.files.toml_model import Mistake
from hil.files.scenario.columns import COLUMNS, WORDS, Row

Condition = Callable[[Row], bool]

LONGEST = 1000
_DEEPEST = 20
_TOKEN = re.compile(r""" "[^"]*" | '[^']*' | [<>=!]= | [\w.+-]+ | \S """, re.VERBOSE)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_ON_NUMBERS: Mapping[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "==": operator.eq, "!=": operator.ne,
}  # fmt: skip
_ON_TEXT: Mapping[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq, "!=": operator.ne, "contains": operator.contains,
}  # fmt: skip
_EXAMPLE = "Write it like: speed_mph < 1 and penalty == 1"


def parse_condition(text: str) -> Condition:
    """`and` binds tighter than `or`. A column with no reading meets no comparison."""
    if len(text) > LONGEST:
        raise Mistake(f"the condition is over the limit of {LONGEST:,} characters", "Shorten it.")
    tokens = _TOKEN.findall(text)[::-1]
    condition = _either(tokens, 0)
    if tokens:
        raise Mistake(f"unexpected {quoted(tokens[-1])} in the condition", _EXAMPLE)
    return condition


def _take(tokens: list[str]) -> str:
    if not tokens:
        raise Mistake("the condition ends too soon", _EXAMPLE)
    return tokens.pop()


def _skip(tokens: list[str], word: str) -> bool:
    return bool(tokens and tokens[-1].lower() == word and tokens.pop())


def _either(tokens: list[str], depth: int) -> Condition:
    groups = [[_term(tokens, depth)]]
    while (joined := _skip(tokens, "and")) or _skip(tokens, "or"):
        if not joined:
            groups.append([])
        groups[-1].append(_term(tokens, depth))
    if len(groups) == len(groups[0]) == 1:
        return groups[0][0]

    def holds(row: Row) -> bool:
        """In plain loops, which are quicker than `any` and `all`: a lesson asks at every row."""
        for group in groups:
            for term in group:
                if not term(row):
                    break
            else:
                return True
        return False

    return holds


def _term(tokens: list[str], depth: int) -> Condition:
    if _skip(tokens, "("):
        inner = _either(tokens, depth + 1) if depth < _DEEPEST else None
        if inner is None or not _skip(tokens, ")"):
            raise Mistake("the condition's brackets do not close, or nest too deeply", _EXAMPLE)
        return inner
    column = _take(tokens)
    if column not in COLUMNS:
        raise Mistake(f"unknown trace column {quoted(column)}", suggestion(column, COLUMNS))
    sign, value = _take(tokens), _take(tokens)
    comparisons = _ON_TEXT if column in WORDS else _ON_NUMBERS
    if sign not in comparisons:
        remedy = f"Use one of: {' '.join(comparisons)}"
        raise Mistake(f"{column} cannot be compared by {quoted(sign)}", remedy)
    if column in WORDS:
        return _text_term(column, sign, value)
    return _number_term(column, comparisons[sign], value)


def _text_term(column: str, sign: str, value: str) -> Condition:
    quote = value[0] in "\"'" and len(value) > 1
    if not quote and not value[0].isalnum():
        raise Mistake(f"unexpected {quoted(value)} in the condition", _EXAMPLE)
    text, compare = (value[1:-1] if quote else value).lower(), _ON_TEXT[sign]
    if sign != "contains" and WORDS[column] and text not in WORDS[column]:
        raise Mistake(f"{column} is never {quoted(text)}", suggestion(text, WORDS[column]))
    return lambda row: (said := row[column]) is not None and compare(str(said).lower(), text)


def _number_term(column: str, compare: Callable[[Any, Any], bool], value: str) -> Condition:
    if value in COLUMNS and value not in WORDS:
        return lambda row: (
            None not in (row[column], row[value]) and compare(row[column], row[value])
        )
    value = {"true": "1", "false": "0"}.get(value.lower(), value)
    if not _NUMBER.fullmatch(value) or not math.isfinite(number := float(value)):
        raise Mistake(f"{column} is a number, and {quoted(value)} is not", _EXAMPLE)
    return lambda row: row[column] is not None and compare(row[column], number)
