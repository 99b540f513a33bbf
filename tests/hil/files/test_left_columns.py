"""Columns whose headings say little, and whose cells matter. All figures are invented."""

import pytest

from hal.files.bad_input import BadInput
from hil.files.consists.loading import COLUMNS, REQUIRED, load_consist
from hil.files.lines.track_chart import load_track_chart
from hil.files.tables.loading import read_sheet


@pytest.fixture
def table(tmp_path):
    def write(text):
        (path := tmp_path / "table.csv").write_text(text.replace("|", "\n"))
        return path

    return write


def train(heading, lead="", trail="", car=""):
    return f"Model,Tons,Length,{heading}|ES44AC,210,73,{lead}|ES44AC,210,73,{trail}|LO,143,60,{car}"


def chart(heading, cells, grades="1 0.5 0", curves="2 0 0"):
    rows = zip(("10", "12", "15"), grades.split(), curves.split(), cells.split(), strict=True)
    return f"MP,Grade,Curve,Speed,{heading}|" + "|".join(
        f"{mp},{grade},{curve},40,{cell}" for mp, grade, curve, cell in rows
    )


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Direction", "Ascending Descending Level"),
        ("A/D", "A D L"),
        ("Sign", "+ - +"),
        ("Curve Min", "30 0 0"),
        ("Feet", "2640 0 0"),
        ("Length (mi)", "2 3 1.5"),
        ("Length (ft)", "10560 15840 900"),
        ("Units", "km/h km/h km/h"),
    ],
)
def test_a_chart_column_that_changes_another_is_refused(table, heading, cells):
    with pytest.raises(BadInput, match="is not read, but seems") as refusal:
        load_track_chart(table(chart(heading, cells)))
    assert f'--column "{heading}=ignore"' in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        chart("Direction", "Up Down Level", grades="1 -0.5 0"),
        chart("Direction", "Up Up Down"),
        chart("Class", "A D A"),
        chart("Minutes", "3 5 0", curves="2.5 0 0"),
        chart("Feet", "52800 63360 79200"),
        chart("Length (mi)", "2 3 0"),
        chart("Units", "mph mph mph"),
    ],
)
def test_one_that_changes_nothing_is_left(table, text):
    line = load_track_chart(table(text))
    assert (line.to_mp, line.grade[0].percent, line.speed[0].mph) == (15, 1, 40)


@pytest.mark.parametrize(
    "text",
    [
        train("Status", "Online", "Dead"),
        train("Status", "Working", "Isolated"),
        train("Dead in Tow", trail="X"),
        train("Online", "Y", "N"),
        train("Remarks", trail="DB cut out"),
        train("Remarks", car="Brakes cut out"),
        train("Air", car="C/O"),
        train("Loads", car="40"),
        train("UOM", "m", "m", "m"),
    ],
)
def test_a_consist_column_that_changes_the_train_is_refused(table, text):
    with pytest.raises(BadInput, match="is not read, but seems"):
        load_consist(table(text))


@pytest.mark.parametrize(
    "text",
    [
        train("Status,role", "Online,", "Dead,dead"),
        train("Remarks,DB", trail="DB cut out,out"),
        train("Online", "Y", "Y", "N"),
        train("Remarks", car="Dead"),
        train("Loads", car="1"),
    ],
)
def test_one_that_agrees_with_the_train_is_left(table, text):
    assert len(load_consist(table(text)).vehicles) == 3


@pytest.mark.parametrize(("cell", "left"), [("Corn", ["Load"]), ("110", ["Load"]), ("L", [])])
def test_a_load_column_of_ladings_is_listed_as_left(table, cell, left):
    assert read_sheet(table(train("Load", car=cell)), COLUMNS, REQUIRED).unread == left


@pytest.mark.parametrize(("model", "tons"), [("C408", 200), ("B408", 144), ("B307", 140)])
def test_a_heavy_model_spelt_like_a_type_code_is_a_remote(table, model, tons):
    consist = load_consist(table(train("id") + f"|{model},{tons},66,"))
    assert consist.vehicles[-1].role == "remote"


@pytest.mark.parametrize(("heading", "yes"), [("DB Cut Out", "X"), ("DB Inop", "Y")])
def test_a_mark_under_a_cut_out_heading_cuts_the_dynamic_brake_out(table, heading, yes):
    vehicles = load_consist(table(train(heading, trail=yes))).vehicles
    assert [each.dynamic_cut_out for each in vehicles] == [False, True, False]


def test_a_yard_offices_shorthand(table):
    text = "Type,Nbr of Cars,L/E,GT,Len|ES44AC,1,,210,73' 3\"|tank,2,R,35,59'-6\""
    vehicles = load_consist(table(text)).vehicles
    assert [(e.tons, e.length_ft) for e in vehicles] == [(210, 73.25), (35, 59.5), (35, 59.5)]


def test_a_timetables_shorthand(table):
    line = load_track_chart(table("BMP,EMP,Grade,Psgr MPH,Frt MPH|MP 10.5,M.P. 12,1,60,40"))
    assert (line.from_mp, line.to_mp, line.speed[0].mph) == (10.5, 12, 40)


@pytest.mark.parametrize("heading", ["Dc", "DOC", "Permanent Restriction"])
def test_a_hint_of_a_missing_figure_is_refused(table, heading):
    with pytest.raises(BadInput, match=f"'{heading}' looks as if"):
        load_track_chart(table(f"MP,Grade,{heading}|10,1,10|12,0,10"))


def test_pounds_under_a_bare_heading_are_asked_for_their_unit(table):
    with pytest.raises(BadInput, match="name it in the heading"):
        load_consist(table('Type,Gross Wt,Length|ES44AC,"420,000",73'))
