import cantools
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hal.files.bad_input import BadInput
from hal.foreign.dbc_file import DbcFile
from tests.foreign_devices import ACME

HEAD = 'VERSION ""\nNS_ :\nBS_:\nBU_: A\n'


def summary(dbc):
    return [
        (m.frame_id, m.period_s, name, s.start, s.labels)
        for m in dbc.messages
        for name, s in m.signals.items()
    ]


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode("cp1252"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace('" Computer', '"').encode(),
        lambda text: text.replace("2566848528", str(0x18FF0010)).encode(),  # no mark of 29 bits
        lambda text: text.replace(" SG_", "\tSG_").rstrip().encode(),
    ],
)
def test_a_dbc_reads_the_same_however_it_was_saved(saved, write):
    text = ACME + 'CM_ SG_ 129 Pipe "±0,5 kPa at 20 °C;\nsee “Bremsen”";\n'
    assert summary(DbcFile(write("a.dbc", saved(text)))) == summary(DbcFile(write("b.dbc", ACME)))


@st.composite
def layouts(draw):
    size = draw(st.integers(1, 8))
    bits = draw(st.integers(1, min(8 * size, 32)))
    first, motorola = draw(st.integers(0, 8 * size - bits)), draw(st.booleans())
    start = first // 8 * 8 + 7 - first % 8 if motorola else first
    sign, factor, offset = (
        draw(st.sampled_from("+-")),
        draw(st.sampled_from([1, 0.1, -2.5])),
        draw(st.integers(-40, 40)),
    )
    signal = f'SG_ S : {start}|{bits}@{1 - motorola}{sign} ({factor},{offset}) [0|0] "" A'
    return f"{HEAD}BO_ 1 M: {size} A\n {signal}\n", draw(st.binary(min_size=size, max_size=size))


@settings(max_examples=60)
@given(layouts())
def test_any_signal_is_read_and_written_as_cantools_does(tmp_path_factory, layout):
    (text, data), path = layout, tmp_path_factory.getbasetemp() / "any.dbc"
    path.write_text(text)
    (_, signal), theirs = DbcFile(path).find("S"), cantools.database.load_string(text, "dbc")
    value = theirs.decode_message(1, data)["S"]
    assert signal.read(data) == pytest.approx(value)
    assert signal.written(bytes(len(data)), value) == theirs.encode_message(
        1, {"S": value}, strict=False
    )


def test_a_float_is_read_and_written(write):
    text = f'{HEAD}BO_ 1 M: 4 A\n SG_ S : 0|32@1- (1,0) [0|200] "" A\nSIG_VALTYPE_ 1 S : 1;\n'
    _, signal = DbcFile(write("a.dbc", text)).find("M.S")
    assert (
        signal.written(bytes(4), 90.5).hex() == "0000b542"
        and signal.read(bytes.fromhex("0000b542")) == 90.5
    )


@settings(max_examples=40)
@given(st.integers(0, len(ACME)), st.integers(0, 30), st.text(' \n";:|@09Mm-', max_size=3))
def test_a_damaged_dbc_is_read_or_refused_with_its_name(tmp_path_factory, at, cut, stray):
    path = tmp_path_factory.getbasetemp() / "damaged.dbc"
    path.write_text(ACME[:at] + stray + ACME[at + cut :])
    try:
        assert DbcFile(path).messages
    except BadInput as error:
        assert error.file == path and error.remedy


@pytest.mark.parametrize(
    ("definition", "given"), [("", "50"), ("STRING;", '"50"'), ("FLOAT 0 99;", "50.0")]
)
def test_a_cycle_time_is_read_however_it_is_defined(definition, given, write):
    defined = f'BA_DEF_ BO_ "GenMsgCycleTime" {definition}' * bool(definition)
    text = f'{HEAD}BO_ 1 M: 1 A\n{defined}\nBA_ "GenMsgCycleTime" BO_ 1 {given};\n'
    assert DbcFile(write("a.dbc", text)).messages[0].period_s == 0.05


def test_a_slip_in_a_dbc_is_told_with_its_line(write):
    with pytest.raises(BadInput, match=r"a\.dbc, line 11: not valid DBC: 'SG_ Dir"):
        DbcFile(write("a.dbc", ACME.replace("4|2@1+", "4|2")))
