"""Reads the links of an ALTRIOS network, and a route through them."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

import yaml
from pydantic import AliasChoices, BaseModel, ConfigDict, Field, ValidationError

from hal.files.bad_input import BadInput
from hal.files.text import read_text
from hil.files.tables.headings import Column
from hil.files.tables.sheet import read_sheet

MOST_NETWORK_BYTES = 20_000_000
_DEEPEST = 12
_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def _named(name: str, unit: str, most: float) -> Any:
    """Earlier releases of ALTRIOS left the unit off each key."""
    return Field(validation_alias=AliasChoices(f"{name}_{unit}", name), ge=-most, le=most)


class _Part(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


class Height(_Part):
    offset_m: float = _named("offset", "meters", 1e7)
    elev_m: float = _named("elev", "meters", 1e4)


class Bearing(_Part):
    offset_m: float = _named("offset", "meters", 1e7)
    radians: float = _named("heading", "radians", 100)


class SpeedLimit(_Part):
    from_m: float = _named("offset_start", "meters", 1e7)
    to_m: float = _named("offset_end", "meters", 1e7)
    mps: float = _named("speed", "meters_per_second", 1000)


class SpeedSet(_Part):
    speed_limits: list[SpeedLimit] = []
    is_head_end: bool = False


class Link(_Part):
    idx_curr: int
    idx_next: int = 0
    idx_next_alt: int = 0
    idx_prev: int = 0
    length_m: Annotated[float, Field(ge=0)] = _named("length", "meters", 1e7)
    elevs: list[Height] = []
    headings: list[Bearing] = []
    speed_set: SpeedSet | None = None
    speed_sets: dict[str, SpeedSet] = {}  # by kind of train

    @property
    def speeds(self) -> SpeedSet:
        return self.speed_set or self.speed_sets.get("Freight") or SpeedSet()


def load_links(path: Path) -> dict[int, Link]:
    text = read_text(path, MOST_NETWORK_BYTES)
    try:
        _refuse_what_is_not_plain(text, path)
        content = yaml.load(text, _Loader)
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        cause = f"not valid YAML: {getattr(error, 'problem', 'a value cannot be read')}"
        raise BadInput(cause, "Save it again.", path, mark and mark.line + 1) from None
    if isinstance(content, list) and len(content) == 2 and isinstance(content[1], list):
        content = content[1]  # the first is its tolerances
    if not isinstance(content, list) or not content:
        raise BadInput("is not an ALTRIOS network", "Give its list of links, as YAML.", path)
    links = {}
    for number, each in enumerate(content):
        try:
            link = Link.model_validate(each)
        except ValidationError as error:
            fault = error.errors()[0]
            cause = f"link {number}, {' '.join(map(str, fault['loc']))}: {fault['msg'].lower()}"
            raise BadInput(cause, "Check that it is an ALTRIOS network.", path) from None
        links[link.idx_curr] = link
    links.pop(0, None)  # it stands for no link
    return links


def _refuse_what_is_not_plain(text: str, path: Path) -> None:
    """Deep nesting would crash the loader, and aliases can unfold without limit."""
    depth = 0
    for event in yaml.parse(text, _Loader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > _DEEPEST or isinstance(event, yaml.AliasEvent):
            cause, mark = "is nested too deeply, or uses an alias", event.start_mark
            line = mark.line + 1 if mark else None
            raise BadInput(cause, "Give the network as ALTRIOS saves it.", path, line)


def load_route(path: Path, links: dict[int, Link]) -> list[Link]:
    columns = {"link_idx": Column("link link_index idx index", numeric=True)}
    route = [
        (row.whole("link_idx", 1, 10**9, 0), row)
        for row in read_sheet(path, columns, [*columns]).rows
    ]
    for index, row in route:
        if index not in links:
            raise row.mistake(f"the network has no link {index}", "Use the route's own network.")
    for (behind, _), (index, row) in pairwise(route):
        if index not in (links[behind].idx_next, links[behind].idx_next_alt):
            raise row.mistake(f"link {index} does not follow link {behind}", "List them in order.")
    return [links[index] for index, _ in route]


def longest_route(links: dict[int, Link]) -> list[Link]:
    """From a dead end, straight on at every switch."""

    def onward(link: Link | None) -> Iterator[Link]:
        seen = set()
        while link and link.idx_curr not in seen:
            seen.add(link.idx_curr)
            yield link
            link = links.get(link.idx_next)

    starts = [each for each in links.values() if each.idx_prev not in links] or [*links.values()][
        :1
    ]
    routes = (list(onward(each)) for each in starts[:500])
    return max(routes, key=lambda route: sum(each.length_m for each in route), default=[])
