"""Writes the code that is made from the DBC: `python -m firmware_bridge.generate`."""

from pathlib import Path

from firmware_bridge.c_codec import c_source
from firmware_bridge.python_codec import python_source


def outputs() -> dict[Path, str]:
    here = Path(__file__).parent
    return {here / "frames.py": python_source(), here / "firmware" / "frames.h": c_source()}


if __name__ == "__main__":
    for path, source in outputs().items():
        path.write_text(source, encoding="utf-8")
