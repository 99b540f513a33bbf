"""Names a file of a kind that is neither a table nor TOML, whatever its size or suffix."""

import re
import zipfile
from pathlib import Path

from hal.files.bad_input import BadInput

_HEAD_BYTES = 4096
_JSON = rb'\s*(\{\s*["}]|\[\s*(\{|\]\s*$|\[\s*-?[\d.]+\s*,|("[^"\n]*"|-?[\d.]+)\s*,))'
_XML = rb"\s*<(\?xml|!--|!doctype|\w+[^<>]*xmlns|kml|gpx|osm|html|table)"
_KINDS = {
    "GeoJSON": rb'(?=%s).*"type"\s*:\s*"(Feature|(Multi)?(LineString|Point|Polygon)")' % _JSON,
    "JSON": _JSON,
    "KML": rb"(?=%s).*<kml" % _XML,
    "GPX": rb"(?=%s).*<gpx" % _XML,
    "a web page": rb"(?=%s).*<html" % _XML,
    "XML": _XML,
    "a PDF": rb"%PDF-",
    "an OpenDocument file": rb"PK\x03\x04.{0,60}mimetype.{0,40}application/vnd\.oasis",
    "a picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
    "a database or GeoPackage": rb"SQLite format 3",
    "a shapefile": rb"'\n.{0,8}\xe8\x03",
    "a compressed file": rb"\x1f\x8b|7z\xbc\xaf",
    "rich text": rb"\{\\rtf",
    "a GPS log": rb"\s*\$G[A-Z]{4},",
}
_ARCHIVES = {
    "workbook.xml": "",
    "workbook.bin": "a binary workbook",
    ".kml": "KMZ",
    ".shp": "a zipped shapefile",
    "word/document.xml": "a Word document",
    ".iwa": "a Numbers or Pages file",
}
_REMEDIES = {
    "a GPS log": "Give it to `headend gps decode`.",
    "YAML": "If it is an ALTRIOS network, give it to `headend import altrios`.",
}


def refuse_other_kinds(path: Path) -> None:
    if kind := other_kind(path):
        usual = "A table is CSV or .xlsx, and Headend's other files are TOML."
        raise BadInput(f"is {kind}, which is not read here", _REMEDIES.get(kind, usual), path)


def other_kind(path: Path) -> str:
    """Blank if it could be one of ours, or cannot be looked at."""
    try:
        if not path.is_file():  # a pipe can be read only once
            return ""
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES).replace(b"\0", b"")  # so that UTF-16 looks the same
    except (OSError, ValueError):
        return ""
    head = re.sub(rb"^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)", b"", head)
    for kind, start in _KINDS.items():
        if re.match(start, head, re.DOTALL | re.IGNORECASE):
            return kind
    if head.startswith(b"PK\x03\x04"):
        return _archive_kind(path)
    is_yaml = re.match(rb"(\s*#.*\n)*\s*(---|- |\w+:\s)", head)
    return "YAML" if is_yaml and path.suffix.lower() in (".yaml", ".yml") else ""


def _archive_kind(path: Path) -> str:
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except Exception:  # whatever a damaged one raises; the workbook's reader will refuse it
        return ""
    kinds = (kind for end, kind in _ARCHIVES.items() if any(each.endswith(end) for each in names))
    return next(kinds, "" if any(each.startswith("xl/") for each in names) else "a zip archive")
