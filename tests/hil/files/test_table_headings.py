"""All figures here are invented."""

import csv
import io
import random

import openpyxl
import pytest

from hal.files.bad_input import BadInput
from hil.files.consists.loading import load_consist
from hil.files.lines.loading import load_line
from hil.files.tables.declared import declaring
from hil.files.tables.usage import listening

CHART = {
    "milepost": [0, 3, 6.5, 9],
    "grade": [0.4, -1.25, 1.5, None],
    "curve": [None, 2.5, None, None],
    "speed": [45, 20, 50, None],
}
CONSIST = {
    "kind": ["sd40", "hopper", "tank"],
    "count": [2, 30, 4],
    "tons": [195, 131.5, 128],
    "length_ft": [69, 58, 56.5],
    "axles": [6, 6, 4],
    "brakes": ["cut in", "cut in", "cut out"],
}
# Each heading that must be read, and what to multiply the column by to suit it.
READ = {
    "milepost": {"M.P.": 1, "Begin Mile Post": 1, "Distance [m]": 1609.344, "Chainage (ft)": 5280, "Station (ft)": 5280, "KP": 1.609344, "Cum. Dist., miles": 1},
    "grade": {"Ruling Grade EB (%)": 1, "Avg. Grade": 1, "Slope (permil)": 10, "Gradient o/oo": 10, "Grade (ft/mile)": 52.8, "Gradient (mm/m)": 10, "GRD PCT": 1, "% of Grade": 1},
    "curve": {"Degree of Curve": 1, "Horiz. Curvature (°)": 1},
    "speed": {"Max Auth. Speed Frt": 1, "Effective Speed Limit": 1, "MAS": 1, "maxspeed": 1, "Freight M.P.H.": 1, "Line speed (km/hr)": 1.609344, "Speed (m/s)": 0.44704},
    "kind": {"Equipment Type Code": 1, "Loco Model": 1},
    "count": {"No. of Units": 1, "Vehicle Qty": 1},
    "tons": {"Gross Wt. (lbs)": 2000, "Actual Gross Tons": 1, "GRS WGT": 1, "Weight (1,000 lb)": 2, "Weight on rail, lb": 2000},
    "length_ft": {"Length Over Couplers (ft)": 1, "Length (in)": 12, "Overall Len.": 1},
    "axles": {"Axles per Car": 1, "# Axles": 1},
    "brakes": {"Air Brake Condition": 1, "Brakes OK?": 1},
}  # fmt: skip
REFUSED = {
    "milepost": ["Distance (yd)", "Chainage (chains)", "Segment distance"],
    "grade": ["Grade WB", "Gradient (1 in N)", "Grade (deg)", "Max Grade", "Gradeint", "Steigung (%)", "Grade (ft)", "Descending"],
    "curve": ["Curve (m)", "Curvature (1/km)"],
    "speed": ["Passenger Speed", "Curve Speed", "Speed (knots)", "Speed Restriction", "Avg speed", "Sped", "Frt"],
    "count": ["Total qty"],
    "tons": ["Tare Weight", "Net Tons", "Load Limit (lbs)", "Total Weight", "Weight (cwt)", "Max Gross Weight"],
    "length_ft": ["Inside Length", "Length (yd)"],
    "axles": ["Axels", "Axles (A end)"],
    "brakes": ["Brakes Cut Out", "Inoperative", "Bad brakes"],
}  # fmt: skip
HARMLESS = {
    "milepost": ["Remarks", "Grade Crossing", "Passenger Speed", "Superelevation (in)", "Curve No.", "Curve Length (ft)", "Rail Weight", "Avg Grade", "Speed Sign", "County", "Type"],
    "kind": ["Remarks", "Commodity", "Tare Weight", "Net Tons", "Load Limit", "Hand Brake", "Brake Type", "Axle Load", "Inside Length", "Road", "Destination", "Trailing Tons"],
}  # fmt: skip
FORMATS = ["0.00", "#,##0.0", "0.0_);(0.0)", "0.0;[Red]0.0", "[Blue]+0.0;[Red]-0.0;0", "0.00E+00", "# ?/8", "@"]  # fmt: skip
DOUBTFUL_FORMATS = ["0.0;0.0", ";;;", "d-mmm", '0.0" furlongs"', "-0.0"]


def saved(folder, table, suffix=".csv", formats=None):
    rows = [list(table), *zip(*table.values(), strict=True)]
    path = folder / f"t{suffix}"
    if suffix == ".csv":
        csv.writer(text := io.StringIO()).writerows(rows)
        path.write_bytes(text.getvalue().encode())
        return path
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for heading, *cells in book.active.iter_cols():
        for cell in cells:
            cell.number_format = (formats or {}).get(heading.value, "General")
    book.save(path)
    return path


def renamed(table, name, heading, times=1):
    values = [each * times if each and times != 1 else each for each in table[name]]
    table = dict((heading, values) if key == name else (key, old) for key, old in table.items())
    # A metric chart must name every unit.
    return {{"speed": "speed (mph)"}.get(key, key): old for key, old in table.items()}


def figures(path, table):
    if table is CONSIST:
        cars = load_consist(path).vehicles
        return [(e.kind, round(e.tons, 3), round(e.length_ft, 3), e.axles, e.cut_out) for e in cars]
    return load_line(path)


def table_with(name):
    return CHART if name in CHART else CONSIST


@pytest.mark.parametrize("name", READ)
def test_a_heading_is_read_by_its_words_and_its_unit(tmp_path, name):
    table = table_with(name)
    clean = figures(saved(tmp_path, table), table)
    for heading, times in READ[name].items():
        assert figures(saved(tmp_path, renamed(table, name, heading, times)), table) == clean, (
            heading
        )


@pytest.mark.parametrize("name", REFUSED)
def test_a_heading_that_is_not_understood_is_named_until_the_user_says_what_it_is(tmp_path, name):
    table = table_with(name)
    clean = figures(saved(tmp_path, table), table)
    for heading in REFUSED[name]:
        path = saved(tmp_path, renamed(table, name, heading))
        with pytest.raises(BadInput, match="--column") as error:
            figures(path, table)
        assert repr(heading) in str(error.value)
        with declaring({heading: f"{name} (tons)" if name == "tons" else name}):
            assert figures(path, table) == clean, heading


@pytest.mark.parametrize("name", HARMLESS)
def test_a_column_of_the_user_s_own_is_left_and_listed(tmp_path, name):
    table, usages = table_with(name), []
    clean = figures(saved(tmp_path, table), table)
    own = {heading: [7] * len(table[name]) for heading in HARMLESS[name]}
    with listening(usages.append):
        assert figures(saved(tmp_path, own | table), table) == clean
    assert (usages[0].unread, list(usages[0].used)) == (HARMLESS[name], list(table))


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("MP,Grade EB,Grade WB\n0,1,-1\n2,,", "'Grade WB'"),
        ("MP,Speed,Curve Speed\n0,50,30\n2,,", "'Curve Speed'"),
        ("MP,Speed,Frt Speed\n0,79,60\n2,,", "'Frt Speed'"),
        ("Chainage,Grade\n0,1\n2500,", "'Chainage' has no unit"),
        ("Begin M.P.,Grade\n", "charts no line"),
        ("Distance (m),Speed\n0,80\n2500,", "speed has no unit"),
        ("MP,Grade,Speed\n,(1 in N),(mph)\n0,5,40\n2,,", r"'Grade \(1 in N\)'"),
    ],
)
def test_a_chart_that_could_be_read_two_ways_is_refused(write, text, named):
    with pytest.raises(BadInput, match=named):
        load_line(write("t.csv", text))


@pytest.mark.parametrize(
    "text",
    [
        "Distance,Grade,Speed\n(ft),(‰),(mph)\n0,-11,40\n10560,,",
        "MP,Grade (%),Speed\nmi,%,mph\n0,-1.1,40\n2,,",
        "Milepost,Ruling,Speed,\n,Grade,Psgr,Frt\n0,(1.1),79,40\n2,,,",
        ",,Max Speed,\nMP,Grade,Psgr,Frt\n0,1.1-,79,40\n2,,,",
        "Milepost,,Grade,Speed\nFrom,To,%,mph\n0,2,(1.1%),40",
        "Begin Milepost;Ending Milepost;Grade;Psgr Speed;Frt Speed\n0;2;(1,1);79;40",
    ],
)
def test_two_row_headers_and_accountants_negatives_are_read(write, text):
    assert load_line(write("t.csv", text)) == load_line(
        write("t.csv", "mp,grade,speed\n0,-1.1,40\n2,,")
    )


@pytest.mark.parametrize(
    ("text", "grades", "speeds", "miles"),
    [
        ("km,Slope (permil),Speed limit (km/h)\n0,-18,80\n4,6,60\n7,,", [-1.8, 0.6], [49.71, 37.28], 4.35),
        ("Milepost,Grade,Effective Speed Limit\n0,0.4,45\n3,-0.2,20\n6,,", [0.4, -0.2], [45, 20], 6),
        ("Distance (m),Gradient (‰)\n0,4\n2500,-6\n6000,", [0.4, -0.6], [], 3.73),
    ],
)  # fmt: skip
def test_no_grade_or_speed_column_is_dropped(write, text, grades, speeds, miles):
    line = load_line(write("t.csv", text))
    assert [each.percent for each in line.grade] == grades
    assert [round(each.mph, 2) for each in line.speed] == speeds
    assert round(line.to_mp, 2) == miles


def changed(draw, table):
    """The table with one column renamed, added or reformatted; that column; and its format."""
    name, how = draw.choice(list(table)), draw.choice(["known", "any", "add", "format"])
    every = [each for lists in (READ, REFUSED, HARMLESS) for of in lists.values() for each in of]
    words = [word for each in every for word in each.split()]
    extra = " ".join(draw.sample(words, draw.randint(1, 2)))
    if how == "known":
        heading, times = draw.choice([*READ[name].items(), *((e, 3) for e in REFUSED.get(name, ()) if name not in ("brakes", "count", "axles"))])  # fmt: skip
        case = draw.choice([str, str.upper, str.lower, lambda each: each.replace(" ", "_")])
        return renamed(table, name, case(heading), times), case(heading), None
    if how == "any":
        heading = draw.choice([f"{name} zq", f"Zq {name}", f"{name} (zq)", "Zq", name[:-1], name[1:]])  # fmt: skip
        return renamed(table, name, heading), heading, None
    if how == "add":
        heading = draw.choice([*every, f"{extra} zq"])
        columns = [*table.items()]
        columns.insert(draw.randint(0, len(table)), (heading, [7] * len(table[name])))
        return dict(columns), heading, None
    if name == "grade" and draw.random() < 0.5:
        return renamed(table, name, name, 0.01), name, draw.choice(["0%", "0.00%_);(0.00%)"])
    return table, name, draw.choice(FORMATS + DOUBTFUL_FORMATS)


@pytest.mark.parametrize("cases", [150, pytest.param(4000, marks=pytest.mark.long)])
def test_change_any_column_and_the_result_is_the_same_or_a_message_names_it(tmp_path, cases):
    draw, same = random.Random(cases), 0
    clean = {id(each): figures(saved(tmp_path, each), each) for each in (CHART, CONSIST)}
    for _ in range(cases):
        table, usages = draw.choice([CHART, CONSIST]), []
        other, heading, number_format = changed(draw, table)
        suffix = ".xlsx" if number_format else draw.choice([".csv", ".csv", ".xlsx"])
        path = saved(tmp_path, other, suffix, {heading: number_format or "General"})
        try:
            with listening(usages.append):
                result = figures(path, table)
        except BadInput as error:
            assert heading in error.cause + error.remedy, other
            continue
        same += result == clean[id(table)]
        # Only a heading with no word of its subject may be left, and then it is listed.
        wordless = heading == "Zq" or heading in [each[1:] for each in table]
        assert result == clean[id(table)] or (wordless and heading in usages[0].unread), other
    assert same > cases / 2
