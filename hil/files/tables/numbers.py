"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Iterable

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_SPACED = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}\b)")
_NEGATIVE = re.compile(r"\( *([\d.,][^()]*)\)|([\d.,][^-−–]*)[-−–]|[−–]([\d.,].*)")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}


class Exact(str):
    """A workbook's own number, whose point can only be a decimal point."""

    unit = ""  # what its format writes beside it


class Unclear(str):
    """A workbook's cell that cannot be trusted, which matters only if its column is read."""

    cause = remedy = ""


def signed(text: str) -> str:
    """`(1.1)` and `1.1-`, as accounts write them, as `-1.1`."""
    negative = _NEGATIVE.fullmatch(text)
    return f"-{(negative[1] or negative[2] or negative[3]).strip()}" if negative else text


def readings(text: str) -> dict[str, float]:
    """What it means with each decimal mark that makes sense of it."""
    if isinstance(text, Exact):
        return dict.fromkeys(".,", float(text))
    text, found = _SPACED.sub("", signed(text)).replace("−", "-"), {}
    for mark, other in ".,", ",.":
        bare = text.replace(other, "") if _GROUPED[mark].fullmatch(text) else text
        if other not in bare and _PLAIN.fullmatch(bare := bare.replace(mark, ".")):
            found[mark] = float(bare)
    return found


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that a file's numbers prove it to use, if they prove just one."""
    marked = (readings(text) for text in set(texts) if "." in text or "," in text)
    proved = {mark for each in marked if len(each) == 1 for mark in each}
    return proved.pop() if len(proved) == 1 else None
