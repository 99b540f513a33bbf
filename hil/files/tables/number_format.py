"""What a workbook's number means, under the format that shows it."""

import operator
import re
from typing import NamedTuple

from hil.files.tables.numbers import Exact, Unclear

_PIECE = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].?|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d+\.?\d*)\]")
_COLOUR = re.compile(r"\[(red|blue|green|magenta|cyan|yellow|color ?\d+)\]", re.IGNORECASE)
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_MINUS = re.compile(r"^[-−–]|[-−–]$|^\(\)")


class _Section(NamedTuple):
    code: str  # digits' places, marks and percent signs
    literal: str
    brackets: str  # conditions and colours


def shown(value: float, number_format: str) -> str:
    """The number as it is scaled for show, though not as it is rounded."""
    if number_format == "General" or value == 0:
        return Exact(f"{value:.15g}")
    sections = _sections(number_format[:255])
    section = _section_for(value, sections)
    literal = section.literal.strip()
    if not re.search(r"[0#?@]", section.code):
        return _unclear(value, f"shows {literal!r}" if literal else "hides it")
    signed_by_section = value < 0 and section is not sections[0]
    if signed_by_section and not _CONDITION.search(sections[0].brackets + section.brackets):
        if not _MINUS.search(literal) and _marks(section) == _marks(sections[0]):
            return _unclear(value, "hides its sign")
    elif value > 0 and _MINUS.search(literal):
        return _unclear(value, "shows it as negative")
    thousands = sum(map(len, re.findall(r"(?<=[0#?]),+(?![,0#?])", section.code)))
    unit = literal.strip("()+-−–$ ")
    if thousands and unit[:1] in ("k", "K", "M") and unit[1:2] in ("", " "):
        thousands, unit = thousands - (2 if unit[0] == "M" else 1), unit[2:]  # `286k` is 286,000
    percents = section.code.count("%")
    number = Exact(f"{value * 100**percents / 1000**thousands:.15g}")
    number.unit = "%" if percents else unit
    return number


def _sections(number_format: str) -> list[_Section]:
    sections = [["", "", ""]]
    for piece in _PIECE.findall(number_format):
        if piece == ";":
            sections.append(["", "", ""])
        elif piece[0] == "[":
            sections[-1][2] += piece
        elif piece.lower() in ("general", "e+", "e-"):
            sections[-1][0] += "#"
        elif piece in "0#?.,%@":
            sections[-1][0] += piece
        elif piece[0] not in "_*" and not piece.isdigit():  # padding, or a fraction's denominator
            sections[-1][1] += piece.strip('"').removeprefix("\\")
    numeric = [_Section(*each) for each in sections[:3]]
    return [each for each in numeric if "@" not in each.code] or numeric


def _section_for(value: float, sections: list[_Section]) -> _Section:
    if not any(_CONDITION.search(each.brackets) for each in sections):
        return sections[1] if value < 0 and len(sections) > 1 else sections[0]
    for section in sections:
        test = _CONDITION.search(section.brackets)
        if not test or _TESTS[test[1]](value, float(test[2])):
            return section
    return sections[-1]


def _marks(section: _Section) -> tuple[str, list[str]]:
    """What could tell a reader that a number is negative: `down` for `up`, or red for black."""
    return section.literal.strip(), _COLOUR.findall(section.brackets)


def _unclear(value: float, format_does: str) -> Unclear:
    cell = Unclear(f"{value:.15g}")
    cell.cause = f"holds {cell}, but its format {format_does}"
    cell.remedy = "Give the cell a format that shows what it holds."
    return cell
