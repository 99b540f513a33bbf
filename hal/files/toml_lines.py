"""Finds the line on which a TOML value stands, which the reader does not keep."""

import re
from collections import Counter
from collections.abc import Iterator

KeyPath = tuple[str | int, ...]

_KEY = r"""(?:[\w-]+|"[^"\n]*"|'[^'\n]*')"""
_DOTTED = rf"{_KEY}(?:[ \t]*\.[ \t]*{_KEY})*"
_HEADER = re.compile(rf"(\[\[?)[ \t]*({_DOTTED})[ \t]*\]\]?")
_TOKEN = re.compile(
    rf"""\#[^\n]* | (?P<key>{_DOTTED})[ \t]*=
    | \"\"\"(?:\\.|[^\\])*?\"\"\" | '''.*?''' | "(?:\\.|[^"\\])*" | '[^']*' | [\w.:+-]+ | \S""",
    re.VERBOSE | re.DOTALL,
)


def line_of(text: str, path: KeyPath) -> int | None:
    """The line of the value at `path` in valid TOML, or of the nearest table that holds it."""
    best_offset, best_depth, path = None, 0, _undotted(path)
    for found, offset in _places(text):
        found = _undotted(found)[: len(path)]  # an array of tables begins at its first
        if len(found) > best_depth and found == path[: len(found)]:
            best_offset, best_depth = offset, len(found)
            if best_depth == len(path):
                break
    return None if best_offset is None else text.count("\n", 0, best_offset) + 1


def _undotted(path: KeyPath) -> KeyPath:
    """So that `"a.b"` is found where `a.b` is written."""
    return tuple(
        part for key in path for part in (key.split(".") if isinstance(key, str) else [key])
    )


def _split(dotted: str) -> KeyPath:
    return tuple(part.strip("\"'") for part in re.findall(_KEY, dotted))


def _places(text: str) -> Iterator[tuple[KeyPath, int]]:
    table: KeyPath = ()
    value: KeyPath | None = None  # the path of the value that comes next
    opened: list[tuple[str, KeyPath]] = []
    entries: Counter[KeyPath] = Counter()
    offset = 0
    while token := _TOKEN.search(text, offset):
        word, offset = token[0], token.end()
        if word.startswith("#") or word == ",":
            continue
        if token["key"]:
            value = (opened[-1][1] if opened else table) + _split(token["key"])
            yield value, token.start()
        elif word in ("]", "}"):
            del opened[-1:]
        elif value is None and not opened:
            if header := _HEADER.match(text, token.start()):
                table, offset = _table(header, entries), header.end()
                yield table, token.start()
        else:
            if value is None:
                array = opened[-1][1]
                value = (*array, entries[array])
                entries[array] += 1
                yield value, token.start()
            if word in ("[", "{"):
                opened.append((word, value))
            value = None


def _table(header: re.Match[str], entries: Counter[KeyPath]) -> KeyPath:
    *parents, name = _split(header[2])
    path: KeyPath = ()
    for parent in parents:
        path = (*path, parent)
        if entries[path]:
            path = (*path, entries[path] - 1)
    path = (*path, name)
    if header[1] == "[[":
        entries[path] += 1
        path = (*path, entries[path] - 1)
    return path
