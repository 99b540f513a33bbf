"""Joins a header that is written on two rows."""

import re
from itertools import zip_longest

from hil.files.tables.headings import Columns, matches
from hil.files.tables.numbers import readings
from hil.files.tables.words import phrase


def continues(cells: list[str], columns: Columns) -> bool:
    """Whether the row under the headings gives their units, or the rest of their words."""
    filled = [each for each in cells if each.strip("-–")]
    if not filled or filled[0].startswith("#") or any(readings(each) for each in filled):
        return False
    wordy = [each for each in filled if _known(each, columns) or re.fullmatch(r"[(\[].*", each)]
    return 2 * len(wordy) >= len(filled)


def group_headings(above: list[str], headings: list[str], columns: Columns) -> list[str]:
    """Those cells of the row above that belong to the headings, as `Speed` does over `Frt`."""
    if not any(above[1:]) or any(re.search(r"\d|:$|^#", each) for each in above):
        return []  # a title
    pairs = zip(above, headings, strict=False)
    return [upper if _belongs(upper, lower, columns) else "" for upper, lower in pairs]


def _belongs(upper: str, lower: str, columns: Columns) -> bool:
    akin = [columns[name] for name in matches([lower], columns)]
    adds = {*phrase(upper).split("_")} - {""}
    if any(adds <= {*each.words.neutral.split()} - {"frt", "freight"} for each in akin):
        return False  # it would change nothing
    together = {*phrase(f"{upper} {lower}").split("_")} - {""}
    return any(
        together <= {*each.words.known, *"_".join(each.units).split("_")}
        and each.words.concern(f"{upper} {lower}")
        for each in akin or columns.values()
        if upper and lower and not each.label
    )


def joined(upper: list[str], lower: list[str], columns: Columns) -> list[str]:
    """An upper cell also stands over the next ones, while they are blank and need it."""
    headings, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        if above or not _only_qualifies(below, columns):
            group = above if _only_qualifies(below, columns) else ""
        repeated = phrase(below) in phrase(above)  # `%` under `Grade (%)`
        headings.append(above if repeated else f"{above or group} {below}".strip())
    return headings


def _known(cell: str, columns: Columns) -> bool:
    known = {each for column in columns.values() for each in column.words.known}
    known.update(*(unit.split("_") for column in columns.values() for unit in column.units))
    return bool(cell) and set(phrase(cell).strip("_").split("_")) <= known


def _only_qualifies(cell: str, columns: Columns) -> bool:
    """As `Frt`, `Tare` and `From` do."""
    if phrase(cell).strip("_") in ("gross", "from", "begin", "start", "to", "end"):
        return True
    return _known(cell, columns) and not matches([cell], columns)
