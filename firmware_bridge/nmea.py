"""NMEA 0183 from a GPS receiver."""

import math
import re
from collections import Counter
from dataclasses import dataclass

import pynmea2
from pynmea2.nmea_utils import dm_to_sd

MPH_PER_KNOT = 1852.0 / 1609.344
_LONGEST_SENTENCE_BYTES = 1024  # the standard allows 82, and receivers send more

# Any talker, and whatever noise stands around the sentence.
_RMC = re.compile(rb"\$[A-OQ-Z][A-Z]RMC,[ -#%-)+-~]*\*[0-9A-Fa-f]{2}")
_UNMEASURED = {"E": "estimated", "N": "invalid", "M": "entered by hand"}  # modes, since NMEA 2.3
_MODE_FIELD = 11


@dataclass(frozen=True)
class Fix:
    lat: float
    lon: float
    speed_mph: float | None = None
    course_deg: float | None = None
    time: str = ""


class FixReader:
    """Finds the valid RMC sentences in a byte stream, and passes over everything else.

    A sentence is taken at its checksum, so that a lost line end does not make it late.
    """

    def __init__(self) -> None:
        self._unfinished = b""
        self.passed_over = Counter[str]()  # RMC sentences, by why each is no fix

    def feed(self, data: bytes) -> list[Fix]:
        if not data:
            return []
        stream = self._unfinished + data
        sentences = list(_RMC.finditer(stream))
        self._unfinished = stream[sentences[-1].end() if sentences else 0 :]
        self._unfinished = self._unfinished[-_LONGEST_SENTENCE_BYTES:]
        read = [_parse(each[0].decode("ascii")) for each in sentences]
        for why in (each for each in read if isinstance(each, str)):
            self.passed_over[why] += 1
        return [each for each in read if isinstance(each, Fix)]


def _parse(sentence: str) -> Fix | str:
    """A fix, or why it is none."""
    try:
        rmc = pynmea2.parse(sentence, check=True)
        time, status, lat_text, north, lon_text, east, *_ = rmc.data
        if status != "A":
            return "marked void by the receiver"
        if mode := _UNMEASURED.get("".join(rmc.data[_MODE_FIELD : _MODE_FIELD + 1]).upper()):
            return f"whose mode is {mode}"
        if not (lat_text and lon_text and north in ("N", "S") and east in ("E", "W")):
            return "with no position"
        lat = dm_to_sd(lat_text) * (1 if north == "N" else -1)
        lon = dm_to_sd(lon_text) * (1 if east == "E" else -1)
        if abs(lat) > 90 or abs(lon) > 180:
            return "with an impossible position"
        knots, course_deg = _measure(rmc.spd_over_grnd), _measure(rmc.true_course)
    except pynmea2.ChecksumError:
        return "with a wrong checksum"
    except ValueError:
        return "with a field that cannot be read"
    speed_mph = None if knots is None else knots * MPH_PER_KNOT
    return Fix(lat, lon, speed_mph, course_deg, time)


def _measure(field: object) -> float | None:
    return field if isinstance(field, float) and math.isfinite(field) and field >= 0 else None


def rmc_sentence(time_s: int, fix: Fix | None) -> bytes:
    clock = f"{time_s // 3600:02d}{time_s // 60 % 60:02d}{time_s % 60:02d}.00"
    fields = ["V", "", "", "", "", "", ""]
    if fix is not None:
        lat, lon = _angle(fix.lat, 2, "NS"), _angle(fix.lon, 3, "EW")
        knots = (fix.speed_mph or 0) / MPH_PER_KNOT
        fields = ["A", *lat, *lon, f"{knots:.2f}", f"{fix.course_deg or 0:.1f}"]
    mode = "N" if fix is None else "A"
    body = ",".join(("GPRMC", clock, *fields, "220479", "", "", mode))
    return f"${body}*{pynmea2.NMEASentence.checksum(body):02X}\r\n".encode()


def _angle(degrees: float, width: int, hemispheres: str) -> tuple[str, str]:
    whole, minutes = divmod(round(abs(degrees) * 60 * 100_000), 60 * 100_000)
    return f"{whole:0{width}d}{minutes / 100_000:08.5f}", hemispheres[degrees < 0]
