import json
from math import radians

import pytest

from hal.files.bad_input import BadInput
from hil.files.library import built_ins
from hil.files.lines.altrios import import_altrios
from hil.files.lines.loading import load_line
from hil.files.lines.warnings import warnings_about
from onboard.track.database import TrackDatabase

CHART = "milepost,grade,curve,speed\n0,0,,50\n4,-1.25,,\n6,,3.5,40\n7,0,,50\n10,,,\n"


@pytest.mark.parametrize(
    "saved",
    [
        CHART.replace(",", ";").replace(".", ","),
        "Chart\nMP,Elevation (ft),Curvature (deg),Speed Limit (mph),Note\n0,1 000,,50,a\n4,\"1,000\",,,\n6,,-3.5,40,\n7,802.0,,50,\n10,802,,,\n",
        "From MP,To MP,Grade %,Curve,MPH\n7,10,level,,50\n0,4,0,tangent,50\n4,6,-1.25%,,50\n6,7,−1.25,3°30',40\n",
    ],
    ids=range(3),
)  # fmt: skip
def test_a_track_chart_reads_the_same_however_it_was_drawn_up(write, saved):
    clean = load_line(write("line.csv", CHART))
    assert [(each.from_mp, each.to_mp, each.percent) for each in clean.grade] == [(4, 7, -1.25)]
    assert load_line(write("line.csv", saved)) == clean


def test_a_metric_chart_is_converted(write):
    line = load_line(
        write(
            "l.csv",
            "km;Elevation (m);Radius (m);Speed (km/h)\n0;100;582;80\n1,609344;116,09344;;\n",
        )
    )
    assert (line.to_mp, line.grade[0].percent) == (1, 1)
    assert (line.curve[0].degrees, line.speed[0].mph) == pytest.approx((3, 49.71), abs=0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CHART.replace("6,,3.5", "3,,3.5"), "line 4: milepost 3 is out of order"),
        ("mp,grade\n9,1\n0,\n", "the mileposts fall"),
        ("km,elevation\n0,1\n9,2\n", "elevation has no unit"),
        ("mp,elevation\n0,0\n0.1,900\n", "line 3: this elevation makes a grade of 170.5%"),
        ("mp,grade,elevation\n0,1,900\n2,,794\n", "line 2: this grade disagrees"),
        ("from,to,speed\n0,5,40\n4,9,30\n", "line 3: this row overlaps line 2"),
        ("mp,speed\n0,40\n", "charts no line"),
        ("mp,speed\n#DIV/0!,40\n4,30\n9,", "line 2: milepost cannot be '#DIV/0!'"),
        ("\n", "is empty"),
    ],
    ids=range(9),
)
def test_a_doubtful_chart_is_refused_with_its_cause(write, text, message):
    with pytest.raises(BadInput, match=message):
        load_line(write("line.csv", text))


def test_gaps_overlaps_and_impossible_values_are_warned_of(write):
    text = """format = 1\nname = "L"\nfrom_mp = 0\nto_mp = 10
    speed = [{ from_mp = 0, to_mp = 5, mph = 60 }, { from_mp = 4, to_mp = 9, mph = 50 }]
    grade = [{ from_mp = 1, to_mp = 2, percent = 1 }, { from_mp = 2.01, to_mp = 12, percent = 5 }]
    curve = [{ from_mp = 1, to_mp = 2, degrees = 10 }]"""
    kinds = [each.split(":")[0] for each in warnings_about(load_line(write("l.toml", text)))]
    assert kinds == ["gap", "gap", "overlap", "unlikely", "impossible", "impossible"]
    assert warnings_about(load_line(built_ins("territories")["mountain"])) == []


def link(index, low_m, high_m, **more):
    mile_m = 1609.344
    return {
        "idx_curr": index, "length_meters": mile_m, **more,
        "elevs": [{"offset_meters": 0, "elev_meters": low_m}, {"offset_meters": mile_m, "elev_meters": high_m}],
        "headings": [{"offset_meters": at * mile_m, "heading_radians": radians((52.8 * (index - 1 + at) - 30) % 360)} for at in (0, 1)],
        "speed_set": {"speed_limits": [{"offset_start_meters": 0, "offset_end_meters": mile_m, "speed_meters_per_second": 22.352}]},
    }  # fmt: skip


NETWORK = json.dumps(
    [{}, [link(1, 0, 16.09344, idx_next=2), link(2, 16.09344, 16.09344, idx_prev=1)]]
)


def test_a_network_s_heights_headings_and_speeds_become_a_line(write):
    line = import_altrios(write("n.yaml", NETWORK), write("r.csv", "link_idx\n1\n2\n"))
    assert line == import_altrios(write("n.yaml", NETWORK), None)
    assert [(each.to_mp, each.percent) for each in line.grade] == [(1, 1)]
    assert [(each.to_mp, each.degrees) for each in line.curve] == [(2, 1)]
    assert [(each.to_mp, each.mph) for each in line.speed] == [(2, 50)]


@pytest.mark.parametrize(
    ("network", "route", "message"),
    [
        (NETWORK, "2\n1", "line 3: link 1 does not follow link 2"),
        (NETWORK, "7", "has no link 7"),
        (NETWORK.replace("length_meters", "size"), "1", "length_meters: field required"),
        ("[" * 100_000, "1", "nest"),
        ("a: [\n", "1", "not valid YAML"),
    ],
    ids=range(5),
)
def test_a_wrong_network_or_route_is_refused(write, network, route, message):
    with pytest.raises(BadInput, match=message):
        import_altrios(write("n.yaml", network), write("r.csv", f"link_idx\n{route}\n"))


def test_the_real_network_keeps_its_length_summit_and_ruling_grades(outside):
    line = import_altrios(
        outside / "altrios/Taconite-NoBalloon.yaml", outside / "altrios/link_path.csv"
    )
    profile = TrackDatabase(line).profile
    rise_m = profile.totals_at(profile.edges_mp)[0] * 0.3048
    assert (line.to_mp, rise_m[-1], rise_m.max()) == pytest.approx((119.4, -70.9, 100.5), abs=0.5)
    assert {each.mph for each in line.speed} == {15, 49, 50}
    miles = [profile.mean_grade(tenth / 10, tenth / 10 + 1) for tenth in range(1184)]
    assert -1.05 <= min(miles) < -0.9 and 0.7 < max(miles) <= 0.85
