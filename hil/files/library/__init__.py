"""The built-in consists, territories, scenarios, lessons and Monte Carlo matrices."""

from pathlib import Path
from typing import Literal

from hal.files.bad_input import BadInput, quoted, suggestion

Shelf = Literal["consists", "territories", "scenarios", "lessons", "matrices"]

_ONE = {
    "consists": "consist",
    "territories": "territory",
    "scenarios": "scenario",
    "lessons": "lesson",
    "matrices": "matrix",
}


def built_ins(shelf: Shelf) -> dict[str, Path]:
    return _files_in(shelf)


def starters() -> dict[str, Path]:
    return _files_in("starters")


def _files_in(folder: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted((Path(__file__).parent / folder).glob("*.*"))}


def find(shelf: Shelf, name: str, beside: Path = Path(), also: Shelf | None = None) -> Path:
    """A file, relative to `beside`; or failing that, the built-in of that name."""
    path = beside / name.replace("\\", "/")
    if is_file(path):
        return path
    known = built_ins(shelf) | (built_ins(also) if also else {})
    if name in known:
        return known[name]
    if path.suffix or "/" in name:
        raise BadInput(f"there is no {_ONE[shelf]} file {path}", "Check the path.")
    cause = f"there is no file or built-in {_ONE[shelf]} named {quoted(name)}"
    raise BadInput(cause, suggestion(name, known))


def is_built_in(path: Path) -> bool:
    return path.parent.parent == Path(__file__).parent


def is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # a name too long to be one
        return False
