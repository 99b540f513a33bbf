import pynmea2
import pytest

from firmware_bridge.nmea import FixReader


def rmc(mode, status="A"):
    body = f"GPRMC,101500.00,{status},3600.0000,N,09600.0000,W,20.0,90.0,220479,,{mode}"
    return f"${body}*{pynmea2.NMEASentence.checksum(body):02X}\r\n"


@pytest.mark.parametrize(
    ("mode", "fixes"), [("", 1), (",A", 1), (",D", 1), (",R,V", 1), (",E", 0), (",N", 0), (",M", 0)]
)
def test_only_a_measured_position_is_a_fix(mode, fixes):
    assert len(FixReader().feed(rmc(mode).encode())) == fixes


@pytest.mark.parametrize(
    ("log", "reason"),
    [
        ("$GPVTG,90.0,T,,M,20.0,N,37.0,K,A*32\n", "no RMC sentence, only VTG"),
        (rmc(",E") * 2 + rmc(",N", "V"), "2 whose mode is estimated; 1 marked void"),
        (rmc(",A").replace("3600", "3601"), "1 with a wrong checksum"),
        (rmc(",A")[:-5] + "\n", "1 with no checksum"),
        ('<?xml version="1.0"?><gpx>', "This is GPX"),
        ("\n", "empty"),
        ("hello", "no NMEA sentence"),
    ],
    ids=range(7),
)
def test_a_log_with_no_fix_says_why(headend, write, log, reason):
    told = headend("gps", "decode", write("log.nmea", log), "--json").json
    assert told["fixes"] == [] and reason in told["reason"]
