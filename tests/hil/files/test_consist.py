import itertools
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hal.files.bad_input import BadInput
from hil.files.consists.loading import load_consist

CLEAN = "kind,count,tons,length_ft\nac4400,2,210,73\nhopper,100,143.5,53\n"


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").upper(),
        "Train Q101, Monday\n\n" + CLEAN + ",,,\nTotal,102,14770,5446\n",
        'Length (ft), Tons, Kind, Count, Shipper\n73, 210, CW44AC, 2,\n53, 143.5, Covered hopper, 100, "A, Inc"',
        "sep=;\nSeq;Car Type;Qty;Gross Weight (lb);Net Tons;Length\n1;GE AC4400;2;420.000;;73\n2;Hopper cars;100;287.000;113,5;53'\n;Train total;102;;;",
        'kind,count,Weight (lbs),length_ft\nac4400,2,"420,000",73 ft\nhopper,100,"287,000",53\n',
        "Type|Units|GrossTons|LengthFt|Brakes\nac4400|2|210|73|yes\n---|---|---|---|---\nLO|100|143.5|53|Cut In\n",
        "kind,weight,count,tons,length_ft\nac4400,1,2,210,73\nhopper,1,100,143.5,53\n",
    ],
    ids=itertools.count(),
)
def test_a_consist_reads_the_same_however_it_was_saved(write, saved):
    assert load_consist(write("saved.csv", saved)) == load_consist(write("clean.csv", CLEAN))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("hopper", "hoper"), "line 3: unknown kind 'hoper'. Did you mean 'hopper'?"),
        (CLEAN.replace("count", "cuont"), "line 1: unknown column 'cuont'. Did you mean 'count'?"),
        (CLEAN.replace("143.5", "-1"), "line 3: tons cannot be '-1'"),
        (CLEAN.replace("143.5", ""), "tons is missing"),
        (CLEAN.replace("143.5", "143,5"), "more values than the header"),
        (CLEAN.replace("143.5", '"143,500"'), "decimals or thousands"),
        (CLEAN.replace("100", "2000"), "over the limit of 2,000"),
        (CLEAN + "sd40,1,190,69\n" * 51_000, "over the limit of 50,000 rows"),
        (CLEAN.replace("ac4400", "tank"), "Put the lead locomotive first"),
        ("kind,tons\nsd40,190", "no length_ft column"),
        ("kind,tons,length_ft,format\nsd40,190,69,2", "newer than this release"),
        ("kind,tons,length_ft\n", "lists no vehicles"),
        ("kind,weight,length (m)\nsd40,172,21", "the weights have no unit"),
        ("kind,tonnes,length\nsd40,172,21", "the lengths have no unit"),
        ("kind,tons,length\nsd40,190,21", "look like metres"),
        ("kind,tons,length_ft\nsd40,172 t,69", "tons cannot be '172 t'"),
        ("kind,number,tons,length_ft\nsd40,2,190,69", "could count the cars"),
        ("kind,Weight (t),Weight (lb),length_ft\n", "two tons columns"),
        ("kind;count;tons;length_ft\nsd40;1,000;190;69", "decimals or thousands"),
        (
            'kind,tons,length_ft,id\nsd40,190,69,"a\ntank,99,60,b\ntank,99,60,c',
            "line 2: a quote is opened",
        ),
        ("kind,tons,length_ft\nlocomotive,190,69", "Give its model"),
        (b"PK\3\4 and no more", "not a workbook"),
    ],
    ids=itertools.count(),
)
def test_a_mistake_is_named_with_its_line(write, text, message):
    with pytest.raises(BadInput) as error:
        load_consist(write("train.csv", text))
    assert message in str(error.value)


def test_metric_units_are_converted(write):
    text = "Kind;Mass (t);Length (m)\nsd40;181,437;21,336\ntank;90,7185;18,288\n"
    figures = [(each.tons, each.length_ft) for each in load_consist(write("t.csv", text)).vehicles]
    assert figures == [pytest.approx((200, 70), abs=0.001), pytest.approx((100, 60), abs=0.001)]


def test_the_sample_workbook_is_the_sample_consist():
    samples = Path(__file__).parents[2] / "samples"
    assert load_consist(samples / "consist.xlsx") == load_consist(samples / "consist.csv")


def test_a_locomotive_behind_cars_is_a_remote(write):
    consist = load_consist(write("train.csv", CLEAN + "sd40,2,190,69\n"))
    assert [each.role for each in consist.vehicles if each.role] == [
        "lead",
        "trail",
        "remote",
        "trail",
    ]


@given(st.text('0123456789,;.e-"\n hopersd', max_size=40))
def test_any_rows_are_a_sane_train_or_one_clear_message(write, rows):
    try:
        assert all(
            each.tons >= 10 for each in load_consist(write("train.csv", CLEAN + rows)).vehicles
        )
    except BadInput as error:
        assert error.line >= 4


@pytest.mark.parametrize("far", [["A1000000"], [f"XFD{row}" for row in range(3, 100)]])
def test_a_workbook_of_far_flung_cells_is_refused_not_walked(tmp_path, far):
    book = openpyxl.Workbook()
    for row in ("kind", "tons", "length_ft"), ("sd40", 190, 69):
        book.active.append(row)
    for cell in far:
        book.active[cell] = "x"
    book.save(path := tmp_path / "far.xlsx")
    with pytest.raises(BadInput, match="spreads over"):
        load_consist(path)
