import pytest
from hypothesis import given
from hypothesis import strategies as st

from hal.files.bad_input import BadInput
from hil.train.consist_file import load_consist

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
    ],
    ids=range(6),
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
        (CLEAN.replace("ac4400", "tank"), "Put the lead locomotive first"),
        ("kind,tons\nsd40,190", "no length_ft column"),
        ("kind,tons,length_ft,format\nsd40,190,69,2", "newer than this release"),
        ("kind,tons,length_ft\n", "lists no vehicles"),
    ],
    ids=range(11),
)
def test_a_mistake_is_named_with_its_line(write, text, message):
    with pytest.raises(BadInput) as error:
        load_consist(write("train.csv", text))
    assert message in str(error.value)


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
