"""Lays an ALTRIOS route out as a single-track territory."""

from collections.abc import Callable, Iterator
from itertools import accumulate
from pathlib import Path

import numpy as np

from hal.files.bad_input import BadInput, quoted
from hal.files.toml_model import as_bad_input
from hil.files.lines.altrios_network import Link, load_links
from hil.files.lines.altrios_route import load_route, longest_route
from hil.files.lines.stretches import stretches
from onboard.arrays import Floats
from onboard.track.features import SHARPEST_DEGREES, STEEPEST_PERCENT
from onboard.track.territory import Territory
from onboard.units import M_PER_FT, M_PER_MILE, MPS_PER_MPH

CELL_MILES = 0.1  # surveys are rough: between two near points a grade can seem five times too steep
_LONGEST_MILES = 4000
_ROUNDING_M = 1.0

Placed = list[tuple[float, Link]]  # each link, after the metres to its start


def import_altrios(
    network: Path, route: Path | None, warn: Callable[[str], None] = lambda text: None
) -> Territory:
    """`warn` is told of whatever in the files is left out of the line, or changed."""
    links = load_links(network)
    chosen = load_route(route, links, warn) if route else longest_route(links)
    *starts_m, length_m = accumulate((each.length_m for each in chosen), initial=0.0)
    if not CELL_MILES <= (miles := round(length_m / M_PER_MILE, 4)) <= _LONGEST_MILES:
        remedy = f"Give one of {CELL_MILES} to {_LONGEST_MILES:,} miles."
        raise BadInput(f"its route is {miles:,.1f} miles long", remedy, route or network)
    placed = list(zip(starts_m, chosen, strict=True))
    edges_mp = np.append(np.arange(0, miles - CELL_MILES / 2, CELL_MILES), miles)
    edges_m, cells = edges_mp * M_PER_MILE, (edges_mp[:-1].tolist(), edges_mp[1:].tolist())
    for text in _left_out(chosen):
        warn(text)
    bearings = [
        (at_m + e.offset_m, e.radians)
        for at_m, link in placed
        for e in link.headings
        if _on(link, e.offset_m)
    ]
    percent = _within(100 * _slopes(edges_m, _heights(placed)), STEEPEST_PERCENT, "grade", warn)
    degrees = np.degrees(np.abs(_slopes(edges_m, bearings, turning=True))) * 100 * M_PER_FT
    degrees = _within(degrees, SHARPEST_DEGREES, "curve", warn)
    with as_bad_input(network):
        return Territory.model_validate(
            {
                "format": 1,
                "name": network.stem,
                "note": f"From the ALTRIOS network {network.name}, {len(chosen)} links, under its "
                f"own licence. Grades and curves are averaged over {CELL_MILES} mile. The "
                "mileposts, the directions' names and the place on the globe are invented.",
                "from_mp": 0.0,
                "to_mp": miles,
                "grade": stretches("percent", zip(*cells, percent.round(3).tolist(), strict=True)),
                "curve": stretches("degrees", zip(*cells, degrees.round(1).tolist(), strict=True)),
                "speed": _speeds(placed),
            }
        )


def _on(link: Link, offset_m: float) -> bool:
    return -_ROUNDING_M <= offset_m <= link.length_m + _ROUNDING_M


def _left_out(route: list[Link]) -> Iterator[str]:
    kinds = {
        kind
        for link in route
        for kind, each in link.speed_sets.items()
        if each.speed_limits != link.speeds.speed_limits
    }
    if kinds:
        yield f"left: the speeds for {quoted(', '.join(sorted(kinds)))} trains, which differ"
    if count := sum(bool(link.speeds.speed_params) for link in route):
        yield f"left: the speed_params of {count} links, so their limits hold for every train"
    for link in route:
        offsets_m = [e.offset_m for e in link.elevs] + [e.offset_m for e in link.headings]
        if not all(_on(link, each) for each in offsets_m):
            yield f"left: the survey of link {link.idx_curr} beyond its length"


def _heights(placed: Placed) -> list[tuple[float, float]]:
    """As ALTRIOS does, it takes each link's own rise, and no step between one and the next."""
    points: list[tuple[float, float]] = []
    for at_m, link in placed:
        if own := sorted((each.offset_m, each.elev_m) for each in link.elevs):
            if not _on(link, own[-1][0]):
                end = link.length_m, float(np.interp(link.length_m, *np.array(own).T))
                own = [*(each for each in own if each[0] < link.length_m), end]
            joined = points and at_m + own[0][0] - points[-1][0] < _ROUNDING_M
            step_m = own[0][1] - points[-1][1] if joined else 0.0
            points += [(at_m + offset_m, elev_m - step_m) for offset_m, elev_m in own]
    return points


def _within(values: Floats, most: float, name: str, warn: Callable[[str], None]) -> Floats:
    if count := int((np.abs(values) > most).sum()):
        warn(f"changed: {count * CELL_MILES:.1f} miles of {name} over {most:g} are cut to that")
    return np.clip(values, -most, most)


def _slopes(edges_m: Floats, points: list[tuple[float, float]], turning: bool = False) -> Floats:
    along_m, values = np.array(sorted(points, key=lambda each: each[0]) or [(0.0, 0.0)]).T
    at_edges = np.interp(edges_m, along_m, np.unwrap(values) if turning else values)
    return np.asarray(np.diff(at_edges) / np.diff(edges_m))


def _speeds(placed: Placed) -> list[dict[str, float]]:
    speeds = []
    for head_end_only in False, True:
        spans = (
            (
                round((at_m + each.from_m) / M_PER_MILE, 4),
                round((at_m + min(each.to_m, link.length_m)) / M_PER_MILE, 4),
                min(max(round(abs(each.mps) / MPS_PER_MPH), 1), 150),
            )
            for at_m, link in placed
            for each in link.speeds.speed_limits
            if link.speeds.is_head_end == head_end_only and each.from_m <= link.length_m
        )
        speeds += [each | {"head_end_only": head_end_only} for each in stretches("mph", spans)]
    return speeds
