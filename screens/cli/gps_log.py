"""`headend gps decode`."""

import re
from collections import Counter
from pathlib import Path

from firmware_bridge.nmea import FixReader
from hal.files.bad_input import BadInput
from screens.cli.output import print_json

_READ_BYTES, _MOST_LOG_BYTES = 1 << 20, 10**9
_SENTENCE = re.compile(rb"\$[A-OQ-Z][A-Z]([A-Z]{3}),")
_OTHER_KINDS = {
    b"<gpx": "GPX",
    b"<kml": "KML",
    b'"Feature': "GeoJSON",
    b'{"class":': "gpsd's JSON",
    b"\xb5\x62\x01": "u-blox's binary protocol",
    b"\xa0\xa2": "SiRF's binary protocol",
}


def decode_gps(path: Path, as_json: bool) -> None:
    reader, fixes, kinds, top = FixReader(), [], Counter[str](), b""
    try:
        if path.stat().st_size > _MOST_LOG_BYTES:
            raise BadInput(f"is over the limit of {_MOST_LOG_BYTES // 10**9} GB", "Split it.", path)
        with path.open("rb") as file:
            while data := file.read(_READ_BYTES) + file.readline(_READ_BYTES):
                data, top = data.replace(b"\0", b""), top or data[:4096]  # so UTF-16 reads too
                fixes += reader.feed(data)
                kinds.update(each.decode() for each in _SENTENCE.findall(data))
    except OSError as error:
        raise BadInput(f"cannot be read ({error.strerror})", "Check the path.", path) from None
    passed_over = reader.passed_over
    if (unchecked := kinds["RMC"] - len(fixes) - passed_over.total()) > 0:
        passed_over["with no checksum, or cut short"] = unchecked
    why = _reasons(passed_over) if passed_over or fixes else _why_no_rmc(kinds, top)
    if as_json:
        listed = [{"lat": each.lat, "lon": each.lon, "speed_mph": each.speed_mph} for each in fixes]
        print_json({"fixes": listed, "passed_over": passed_over, "reason": why})
        return
    for each in fixes:
        print(
            f"{each.lat:11.6f} {each.lon:11.6f}",
            "" if each.speed_mph is None else f"{each.speed_mph:6.1f} mph",
        )
    print(*filter(None, (why, f"{len(fixes)} fixes")), sep="\n")


def _reasons(passed_over: Counter[str]) -> str:
    counts = "; ".join(f"{count:,} {why}" for why, count in passed_over.most_common())
    return counts and f"RMC sentences that are no fix: {counts}."


def _why_no_rmc(kinds: Counter[str], top: bytes) -> str:
    if kinds:
        only = ", ".join(kind for kind, _ in kinds.most_common(8))
        return f"The log has no RMC sentence, only {only}. Set the receiver to send RMC."
    if not top.strip():
        return "The log is empty."
    if kind := next((name for mark, name in _OTHER_KINDS.items() if mark in top), None):
        return f"This is {kind}, with no RMC sentence. Give a log of NMEA 0183."
    return "The log has no NMEA sentence, so no RMC. Check the receiver's protocol and baud rate."
