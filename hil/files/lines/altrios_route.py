"""A route through an ALTRIOS network."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from hal.files.bad_input import BadInput, quoted
from hal.files.text import read_text
from hil.files.lines.altrios_content import content_of
from hil.files.lines.altrios_network import Link, bare_index
from hil.files.tables.headings import Column
from hil.files.tables.loading import read_sheet

_COLUMNS = {
    "link_idx": Column("link link_index link_points link_point idx index", numeric=True),
    "train_id": Column("train train_idx"),
}
_SERIALISED = (".yaml", ".yml", ".json", ".msgpack", ".mpk", ".bin")
_MOST_STARTS = 500


class _Entry(NamedTuple):
    link: int
    line: int | None = None
    train: str = ""


def load_route(path: Path, links: dict[int, Link], warn: Callable[[str], None]) -> list[Link]:
    entries = _entries(path)
    if not entries:
        raise BadInput("lists no links", "Give the route's link_idx, in order.", path)
    if others := len({each.train for each in entries}) - 1:
        warn(f"left: the routes of {others} trains after train {quoted(entries[0].train)}")
        entries = [each for each in entries if each.train == entries[0].train]
    for link, line, _ in entries:
        if link not in links:
            cause = f"the network has no link {link}"
            raise BadInput(cause, "Use the route's own network.", path, line)
    for behind, (link, line, _) in pairwise(entries):
        if link not in (links[behind.link].idx_next, links[behind.link].idx_next_alt):
            cause = f"link {link} does not follow link {behind.link}"
            raise BadInput(cause, "List them in order, for this network.", path, line)
    return [links[each.link] for each in entries]


def _entries(path: Path) -> list[_Entry]:
    if path.suffix.lower() in _SERIALISED:
        content = content_of(path)
        return [
            _entry(each, path) for each in (content if isinstance(content, list) else [content])
        ]
    lines = [] if path.suffix.lower() == ".xlsx" else read_text(path).splitlines()
    bare = [(line, text) for line, each in enumerate(lines, 1) if (text := each.strip(' \t,;"'))]
    if bare and all(text.isdecimal() and len(text) < 10 for _, text in bare):  # it has no header
        return [_Entry(int(text), line) for line, text in bare]
    return [
        _Entry(row.whole("link_idx", 1, 10**9, 0), row.line, row.text("train_id"))
        for row in read_sheet(path, _COLUMNS, ["link_idx"]).rows
    ]


def _entry(value: Any, path: Path) -> _Entry:
    """A link path holds indexes, and a timed path holds each with its time."""
    index = bare_index(value.get("link_idx", value) if isinstance(value, dict) else value)
    if type(index) is not int:
        raise BadInput("is not an ALTRIOS route", "Give a link path, or a timed path.", path)
    return _Entry(index)


def longest_route(links: dict[int, Link]) -> list[Link]:
    """From a dead end, straight on at every switch."""

    def onward(link: Link | None) -> Iterator[Link]:
        seen = set()
        while link and link.idx_curr not in seen:
            seen.add(link.idx_curr)
            yield link
            link = links.get(link.idx_next)

    dead_ends = [each for each in links.values() if each.idx_prev not in links]
    routes = (list(onward(each)) for each in dead_ends[:_MOST_STARTS] or [*links.values()][:1])
    return max(routes, key=lambda route: sum(each.length_m for each in route), default=[])
