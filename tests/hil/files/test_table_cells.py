"""All figures here are invented."""

import zipfile

import openpyxl
import pytest

from hal.files.bad_input import BadInput
from hil.files.consists.loading import load_consist
from hil.files.lines.loading import load_line
from hil.files.tables.usage import listening


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def saved(book, folder):
    book.save(folder / "t.xlsx")
    return folder / "t.xlsx"


def graded(folder, value, number_format, heading="Grade"):
    book = workbook(["MP", heading, "Speed"], [0, value, 40], [2])
    book.active["B2"].number_format = number_format
    return load_line(saved(book, folder)).grade[0].percent


@pytest.mark.parametrize(
    ("value", "number_format", "percent"),
    [
        (0.015, "0.00%", 1.5),
        (0.015, "0.00%;[Red]\\-0.00%;\\-", 1.5),
        (-0.015, "0.00%_);[Red]\\(0.00%\\)", -1.5),
        (0.015, '0.0%" up";0.0%" down"', 1.5),
        (-1.5, '0.0" up";0.0" down"', -1.5),
        (0.015, "[>=1]0.0;0.0%", 1.5),
        (1.5, "[>=1]0.0;0.0%", 1.5),
        (1.5, '0.0"%"', 1.5),
        (1.5, "0.0\\%", 1.5),
        (1.5, "0.0_%", 1.5),
        (15, "0‰", 1.5),
        (1500, "0.0,", 1.5),
        (1.5, '_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)', 1.5),
    ],
)
def test_a_cell_means_what_its_format_shows(tmp_path, value, number_format, percent):
    assert graded(tmp_path, value, number_format) == percent


@pytest.mark.parametrize(
    ("value", "number_format", "heading", "cause"),
    [
        (-1.5, "0.0;0.0", "Grade", "hides its sign"),
        (1.5, "\\-0.0", "Grade", "shows it as negative"),
        (1.5, ";;;", "Grade", "hides it"),
        (1.5, "d-mmm", "Grade", "cannot be '1900"),
        (0.015, "0.0%", "Grade (‰)", "cannot be '1.5 %'"),
        ("=1+0.5", "0.0", "Grade", "formula with no saved value"),
    ],
)
def test_a_cell_in_doubt_is_named(tmp_path, value, number_format, heading, cause):
    with pytest.raises(BadInput, match=f"line 2: .*{cause}") as error:
        graded(tmp_path, value, number_format, heading)
    assert heading in error.value.cause


def test_a_format_may_give_a_unit_or_count_in_thousands(tmp_path):
    book = workbook(["Kind", "Weight (lb)", "Length"], ["sd40", 390_000, 21.336])
    book.active["B2"].number_format, book.active["C2"].number_format = '0,"k"', '0.0" m"'
    (unit,) = load_consist(saved(book, tmp_path)).vehicles
    assert (unit.tons, unit.length_ft) == pytest.approx((195, 70))


def test_merged_cells_count_in_every_row_and_hidden_rows_are_told_of(tmp_path):
    book = workbook(["MP", "Curve", "Sum"], [0, 3, "=A2"], [1, None, None, "x"], [2, 0], [3])
    book.active.merge_cells("B2:B3")
    book.active.row_dimensions[4].hidden, usages = True, []
    with listening(usages.append):
        line = load_line(saved(book, tmp_path))
    assert [(each.to_mp, each.degrees) for each in line.curve] == [(2, 3)]
    assert usages[0].notes == [
        "left, for want of a heading: column 4",
        "hidden, and read like the rest: line 4",
    ]


@pytest.mark.parametrize("name", ["t.csv", "t.geojson"])
@pytest.mark.parametrize(
    ("start", "kind"),
    [
        ('{\n"type": "FeatureCollection",', "GeoJSON"),
        ('\ufeff[\n {"mp": 1},', "JSON"),
        ('<?xml version="1.0"?>\n<kml>', "KML"),
        ('<gpx version="1.1">', "GPX"),
        ("%PDF-1.7", "a PDF"),
    ],
)
def test_another_kind_of_file_is_called_that_at_any_size(write, name, start, kind):
    with pytest.raises(BadInput, match=f"is {kind}, which is not read"):
        load_line(write(name, start + "\n1," * 1_500_000))


def test_an_open_document_is_not_taken_for_a_damaged_workbook(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    with pytest.raises(BadInput, match="is an OpenDocument file"):
        load_consist(tmp_path / "t.ods")
