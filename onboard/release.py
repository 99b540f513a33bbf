"""Names this onboard, so that a recording can say which one made it."""

import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path

import firmware_bridge
import hal.can_node


@cache
def release() -> str:
    """The version, and a digest of the code and rules that decide what the onboard says."""
    digest = hashlib.sha256()
    folders = Path(__file__).parent, Path(firmware_bridge.__file__).parent
    sources = [each for folder in folders for each in sorted(folder.rglob("*"))]
    for source in *sources, Path(hal.can_node.__file__):
        if source.suffix in (".py", ".toml"):
            digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    try:
        version = metadata.version("headend")
    except metadata.PackageNotFoundError:  # run from a checkout
        version = "0"
    return f"{version}+{digest.hexdigest()[:8]}"
