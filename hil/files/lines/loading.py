"""Loads a territory in whichever form it comes."""

from pathlib import Path

from hil.files.lines.track_chart import load_track_chart
from onboard.track.territory import Territory, load_territory

_TABLES = (".csv", ".tsv", ".xlsx")


def load_line(path: Path) -> Territory:
    return load_track_chart(path) if path.suffix.lower() in _TABLES else load_territory(path)
