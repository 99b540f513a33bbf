import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware_bridge.nmea import Fix, FixReader, rmc_sentence

GOOD = rmc_sentence(100, Fix(36.1, -96.0, 30.0, 270.0))


def checked(body):
    checksum = 0
    for byte in body.encode():
        checksum ^= byte
    return f"${body}*{checksum:02X}\r\n".encode()


@given(st.floats(-89, 89), st.floats(-179.9, 179.9), st.floats(0, 160), st.binary(max_size=200))
def test_a_fix_survives_the_wire_after_any_noise(lat, lon, mph, noise):
    (fix,) = FixReader().feed(noise + rmc_sentence(3600, Fix(lat, lon, mph, 90.0)))
    assert (fix.lat, fix.lon) == pytest.approx((lat, lon), abs=2e-7)
    assert fix.speed_mph == pytest.approx(mph, abs=0.01)


@given(
    st.lists(
        st.sampled_from(["", "A", "N", "W", "3606.0", "9999.9", "nan", "-1", "x", "."]), max_size=14
    )
)
def test_any_fields_give_a_sane_fix_or_none(fields):
    for fix in FixReader().feed(checked(",".join(["GNRMC", "000000", *fields]))):
        assert abs(fix.lat) <= 90 and abs(fix.lon) <= 180


@pytest.mark.parametrize("line", [rmc_sentence(0, None), GOOD.replace(b"36", b"37"), GOOD[10:]])
def test_no_fix_comes_of_a_void_damaged_or_partial_sentence(line):
    assert FixReader().feed(line) == []


def test_a_missing_speed_is_none():
    (fix,) = FixReader().feed(checked("GLRMC,000000,A,3606.0,N,09600.0,W,,,220479,,"))
    assert (fix.lat, fix.speed_mph) == (36.1, None)


@pytest.mark.parametrize(
    ("name", "fixes"),
    [
        ("bundg_zeus_9", 146),
        ("garmin48", 7),
        ("mtk-3301", 4),
        ("telit-he910", 187),
        ("ublox-zed-f9r", 30),
    ],
)
def test_every_fix_from_real_receivers_is_found(outside, name, fixes):
    assert len(FixReader().feed((outside / "gpsd" / f"{name}.nmea").read_bytes() + b"\n")) == fixes
