"""Every network here is invented, in the layouts that ALTRIOS's releases save."""

import json

import msgspec
import pytest
import yaml

from hal.files.bad_input import BadInput
from hil.files.lines.altrios import import_altrios


def speeds(mps, **more):
    return {"speed_limits": [{"offset_start": 0, "offset_end": 4000, "speed": mps}], **more}


def network(first=None, **sets):
    rise = [{"offset": 0, "elev": 100}, {"offset": 4000, "elev": 120}]
    link = {
        "length": 4000,
        "elevs": rise,
        "headings": None,
        **(sets or {"speed_set": speeds(17.9)}),
    }
    return [
        {"idx_curr": 0, "length": 0, "elevs": [], "speed_sets": []},
        link | {"idx_curr": 1, "idx_next": 2} | (first or {}),
        link | {"idx_curr": 2, "idx_prev": 1},
    ]


@pytest.fixture
def imported(tmp_path):
    def read(links, route=None, name="n.yaml", dump=lambda links: yaml.dump(links).encode()):
        (tmp_path / name).write_bytes(dump(links))
        if route:
            (tmp_path / route[0]).write_text(route[1])
        warnings = []
        line = import_altrios(tmp_path / name, route and tmp_path / route[0], warnings.append)
        grades, limits = {each.percent for each in line.grade}, {each.mph for each in line.speed}
        return round(line.to_mp, 2), grades, limits, *warnings

    return read


CLEAN = 4.97, {0.5}, {40}


@pytest.mark.parametrize(
    "sets",
    [
        {"speed_sets": [speeds(17.9, train_type="Freight"), speeds(17.9, train_type="Commuter")]},
        {"speed_sets": {"Freight": speeds(17.9)}, "speed_set": None},
        {"speed_sets": {"Intermodal": speeds(17.9)}},
        {"speed_sets": None, "speed_set": speeds(17.9)},
    ],
    ids=range(4),
)
def test_speeds_are_read_in_each_release_s_layout(imported, sets):
    assert imported(network(**sets)) == CLEAN


def test_json_and_messagepack_read_as_yaml_does(imported):
    assert imported(network(), name="n.json", dump=lambda e: json.dumps(e).encode()) == CLEAN
    assert imported(network(), name="n.msgpack", dump=msgspec.msgpack.encode) == CLEAN


@pytest.mark.parametrize(
    "route",
    [
        ("r.csv", "1\n2\n"),
        ("r.csv", "link points\n1\n2"),
        ("r.yaml", "- {link_idx: 1, time: 0.0}\n- {link_idx: 2, time: 9.5}"),
        ("r.json", "[1, 2]"),
    ],
    ids=range(4),
)
def test_a_route_is_read_in_each_layout(imported, route):
    assert imported(network(), route) == CLEAN


def test_what_is_left_is_named(imported):
    sets = {"Freight": speeds(17.9, speed_params=[{}]), "Passenger": speeds(30)}
    timed = "r.csv", "link_idx,time,Train ID\n1,0,0\n2,5,0\n1,9,1\n"
    too_long = {"elevs": [{"offset": 0, "elev": 100}, {"offset": 8000, "elev": 140}]}
    *line, trains, kinds, params, survey = imported(network(too_long, speed_sets=sets), timed)
    assert tuple(line) == CLEAN
    assert "1 trains" in trains and "Passenger" in kinds
    assert "speed_params" in params and "link 1 beyond its length" in survey


def test_aliases_that_would_unfold_without_limit_are_refused(imported):
    levels = (f"- &a{n + 1} [{', '.join([f'*a{n}'] * 10)}]" for n in range(10))
    with pytest.raises(BadInput, match="unfold"):
        imported("\n".join(["- &a0 [1]", *levels]), dump=str.encode)


def test_geojson_is_called_that(imported):
    with pytest.raises(BadInput, match="is GeoJSON"):
        imported({"type": "FeatureCollection", "features": []})
