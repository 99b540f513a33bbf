"""Lays an ALTRIOS route out as a single-track territory."""

from itertools import accumulate
from pathlib import Path

import numpy as np

from hal.files.bad_input import BadInput
from hal.files.toml_model import as_bad_input
from hil.files.lines.altrios_network import Link, load_links, load_route, longest_route
from hil.files.lines.stretches import stretches
from onboard.arrays import Floats
from onboard.track.territory import Territory
from onboard.units import M_PER_FT, M_PER_MILE, MPS_PER_MPH

CELL_MILES = 0.1  # surveys are rough: between two near points a grade can seem five times too steep
_LONGEST_MILES = 4000

Placed = list[tuple[float, Link]]  # each link, after the metres to its start


def import_altrios(network: Path, route: Path | None) -> Territory:
    links = load_links(network)
    chosen = load_route(route, links) if route else longest_route(links)
    *starts_m, length_m = accumulate((each.length_m for each in chosen), initial=0.0)
    if not CELL_MILES <= (miles := round(length_m / M_PER_MILE, 4)) <= _LONGEST_MILES:
        remedy = f"Give one of {CELL_MILES} to {_LONGEST_MILES:,} miles."
        raise BadInput(f"its route is {miles:,.1f} miles long", remedy, route or network)
    placed = list(zip(starts_m, chosen, strict=True))
    edges_mp = np.append(np.arange(0, miles - CELL_MILES / 2, CELL_MILES), miles)
    edges_m, cells = edges_mp * M_PER_MILE, (edges_mp[:-1].tolist(), edges_mp[1:].tolist())
    heights = [(at_m + e.offset_m, e.elev_m) for at_m, link in placed for e in link.elevs]
    bearings = [(at_m + e.offset_m, e.radians) for at_m, link in placed for e in link.headings]
    percent = 100 * _slopes(edges_m, heights)
    degrees = np.degrees(np.abs(_slopes(edges_m, bearings, turning=True))) * 100 * M_PER_FT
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
                round((at_m + each.to_m) / M_PER_MILE, 4),
                min(max(round(abs(each.mps) / MPS_PER_MPH), 1), 150),
            )
            for at_m, link in placed
            for each in link.speeds.speed_limits
            if link.speeds.is_head_end == head_end_only
        )
        speeds += [each | {"head_end_only": head_end_only} for each in stretches("mph", spans)]
    return speeds
