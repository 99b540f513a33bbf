"""Lines of text, and the RailDriver's reports."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hal.foreign.lever_travel import LeverTravel
from hal.foreign.raildriver import RailDriver
from hal.foreign.text_lines import LinePattern, LineReader
from hal.live import device_port
from hal.rig_file import load_rig
from tests.foreign_devices import manual_s_rig, report


def good(reader, data, step=1 << 20):
    read = [each for at in range(0, len(data), step) for each in reader.feed(data[at : at + step])]
    return [each for each in read if isinstance(each, dict)]


def levers(*reports):
    return good(RailDriver(LeverTravel(format=1)), b"".join(reports))


@pytest.mark.parametrize(
    ("pattern", "line", "fields"),
    [
        ("{a},{b}", b" 3 , -0.50 ", ("3", "-0.50")),
        ("T{a}B{b}\\r\\n", b"T3B50", ("3", "50")),
        ("{a} {b}", b"3\t FWD", ("3", "FWD")),
        ("Notch: {a} ms={} dir={b};", b"Notch:3 ms=912 dir=R;", ("3", "R")),
        ('{{"a":{a},"b":{b}}}', b'{"a": 3, "b": true}', ("3", "true")),
        ("{a},{b}", b"3,", None),
        ("{a},{b}", b"3,4,5", None),
        ("{a},{b}", b"3,\xb24", None),
        ("{a}-{b}-{}-{}-{}-{}-{}-{}-{}", b"-" * 1000, None),
    ],
    ids=range(9),
)
def test_a_line_fits_its_pattern_or_gives_nothing(pattern, line, fields):
    read = good(LineReader(LinePattern(pattern)), b"\n" + line + b"\r\n")
    assert read == ([dict(zip("ab", fields, strict=True))] if fields else [])


def test_the_line_that_was_under_way_when_the_port_opened_is_not_used():
    assert good(LineReader(LinePattern("{a},{b}")), b"2,5\r\n12,5\r\n", 1) == [
        {"a": "12", "b": "5"}
    ]


@settings(max_examples=50)
@given(
    st.lists(st.tuples(st.integers(0, 1023), st.binary(max_size=20)), max_size=8),
    st.integers(1, 30),
)
def test_noise_costs_only_its_own_line_however_the_bytes_fall(lines, step):
    data = b"".join(
        b"%s\r\n%d,1\r\n" % (noise.replace(b",", b""), number) for number, noise in lines
    )
    assert [int(each["a"]) for each in good(LineReader(LinePattern("{a},{b}")), data, step)] == [
        n for n, _ in lines
    ]


@pytest.mark.parametrize(
    ("captured", "change"),  # from thedave42's fork of JMRI
    [
        ("cf3c4ebf97669c00000000400035", {"alerter": True, "button_38": True}),
        ("cf3b4ebf97669c00000000000435", {"horn": True, "button_42": True}),
        ("443b4fbf97669d00000000000035", {"reverser": "forward"}),
        ("ce3b5143d3669a00000000000035", {"independent": 1, "bail": True}),
    ],
)
def test_a_real_report_differs_from_the_one_at_rest_by_what_was_moved(captured, change):
    rest, moved = levers(bytes.fromhex("cf3b4ebf97669c00000000000035"), bytes.fromhex(captured))
    assert {name: value for name, value in moved.items() if value != rest[name]} == change


def test_the_automatic_lever_passes_each_position_in_order_and_comes_back_to_release():
    read = levers(*(report(automatic=raw) for raw in range(182, 75, -1)), report(automatic=182))
    order = ["release", "minimum", "service_zone", "full_service", "suppression", "emergency"]
    places = [(order.index(each["automatic"]), each["reduction_psi"]) for each in read]
    assert places[:-1] == sorted(places[:-1]) and {place for place, _ in places} == {*range(6)}
    assert read[-1]["automatic"] == "release"


def test_one_lever_gives_every_notch_and_never_power_with_the_dynamic_brake():
    read = levers(*(report(throttle=raw) for raw in range(61, 211)))
    assert {each["throttle"] for each in read} == {*range(9)} and read[0]["dynamic"] == 8
    assert not any(each["throttle"] and each["dynamic"] for each in read)


def test_the_emergency_button_overrides_the_lever_and_the_bell_stays_as_it_is_left():
    read = levers(*(report(buttons=each) for each in ([36], [41], [41], [], [41])))
    assert [each["bell"] for each in read] == [False, True, True, True, False]
    assert [each["automatic"] for each in read[:2]] == ["emergency", "release"]


@settings(max_examples=40)
@given(st.integers(2, 253), st.lists(st.integers(-2, 2), max_size=10))
def test_jitter_moves_no_handle(raw, jitter):
    read = levers(*(report(*[raw + each] * 5) for each in (2, -2, *jitter)))
    assert all(each == read[1] for each in read[1:])


@settings(max_examples=80)
@given(st.integers(0, 13), st.none() | st.integers(0, 255), st.integers(1, 30))
def test_a_byte_lost_or_gained_makes_no_false_report_and_costs_at_most_two(at, stray, step):
    sound = report(throttle=0x35, buttons=[42])
    spoiled = sound[:at] + (sound[at + 1 :] if stray is None else bytes([stray]) + sound[at:])
    read = good(RailDriver(LeverTravel(format=1)), sound + spoiled + sound * 3, step)
    assert len(read) >= 3 and all(each == read[0] for each in read)


def test_the_lights_switch_works_the_headlight_once_it_has_been_turned():
    reports = (report()[:6] + bytes([each]) + report()[7:] for each in (85, 86, 125, 156, 85))
    read = [each["headlight"] for each in levers(*reports)]
    assert read == ["bright", "bright", "dim", "bright", "off"]


def test_the_raildriver_is_found_by_its_usb_number(tmp_path, monkeypatch):
    monkeypatch.setattr(device_port, "HIDRAW", tmp_path)
    with pytest.raises(OSError, match="05f3:00d2"):
        device_port.find_raildriver()
    for name, usb in ("hidraw0", "0000046D:0000C077"), ("hidraw3", "000005F3:000000D2"):
        (tmp_path / name / "device").mkdir(parents=True)
        (tmp_path / name / "device" / "uevent").write_text(
            f"DRIVER=hid-generic\nHID_ID=0003:{usb}\n"
        )
    assert device_port.find_raildriver() == "/dev/hidraw3"


@pytest.mark.parametrize("name", ["arduino.toml", "raildriver.toml"])
def test_noise_that_never_ends_a_message_is_told(name, write):
    reader = load_rig(manual_s_rig(name, write)).foreign[0].reader()
    told = [each for _ in range(20) for each in reader.feed(b"\xf8\x80\x00")]
    assert told and all(isinstance(each, str) for each in told)
