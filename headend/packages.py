"""Settles whose package a name means, when a project has a `hal` or a `hil` of its own."""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

NEEDED = "firmware_bridge", "hal", "onboard", "hil"  # by the fixture and the public names
PACKAGES = *NEEDED, "screens"
_HOME = Path(__file__).parents[1]


class HiddenPackage(ImportError):
    def __init__(self, name: str, place: str) -> None:
        super().__init__(
            f"{place} hides Headend's own package `{name}`. Rename it, to `my_{name}` for example.",
            name=name,
        )


class ProjectFirst:
    """An import finder that lets a project's packages win until Headend is used.

    Python would prefer ours to one later on `sys.path`, and to any that has no `__init__.py`.
    """

    headend_is_used = False

    @classmethod
    def find_spec(
        cls, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        usual = PathFinder.find_spec(name) if name in PACKAGES else None
        if usual is None or _foreign_place(usual) or not (theirs := _projects(name)):
            return None
        if theirs.origin:
            return None if cls.headend_is_used else theirs
        # A bare folder such as tests/hil may not be meant as a package, so ours shares the name.
        folders, ours = list(theirs.submodule_search_locations or ()), str(_HOME / name)
        shared = ModuleSpec(name, None, is_package=True)
        shared.submodule_search_locations = (
            [ours, *folders] if cls.headend_is_used else [*folders, ours]
        )
        return shared


def require_ours() -> None:
    """Call before importing any of our packages."""
    __tracebackhide__ = True
    ProjectFirst.headend_is_used = True
    for name in NEEDED:
        if place := _hider(name):
            raise HiddenPackage(name, place)


def clash_behind(error: ImportError) -> HiddenPackage | None:
    """Explains a project's failure to import from its own package, if ours was loaded first."""
    name = (error.name or "").partition(".")[0]
    if name in NEEDED and name in sys.modules and not _foreign_place(sys.modules[name].__spec__):
        if (theirs := _projects(name)) and theirs.origin and (place := _foreign_place(theirs)):
            return HiddenPackage(name, place)
    return None


def _hider(name: str) -> str | None:
    module = sys.modules.get(name)
    spec = module.__spec__ if module else find_spec(name)
    folders, ours = getattr(module, "__path__", []), str(_HOME / name)
    if spec is None or spec.origin or ours not in folders:
        return _foreign_place(spec)
    # The name is shared, so only a module that both have can clash.
    folders.sort(key=lambda folder: folder != ours)
    for each in (_HOME / name).iterdir():
        if inner := sys.modules.get(f"{name}.{each.stem}"):
            if not Path(inner.__file__ or "").is_relative_to(ours):
                return str(folders[1])
    return None


def _projects(name: str) -> ModuleSpec | None:
    """What the name would mean if Headend were not installed."""
    if spec := PathFinder.find_spec(name, [each for each in sys.path if not _is_home(each)]):
        if not spec.origin:  # a namespace's own list would search sys.path again
            folders = (Path(each, name).absolute() for each in sys.path if not _is_home(each))
            spec.submodule_search_locations = [str(each) for each in folders if each.is_dir()]
        return spec
    for finder in sys.meta_path[::-1]:  # editable installs add theirs at the end
        if finder is PathFinder:
            break
        if (spec := finder.find_spec(name, None)) and _foreign_place(spec):
            return spec
    return None


def _foreign_place(spec: ModuleSpec | None) -> str | None:
    """The folder or file of a top-level package, unless it is ours."""
    if spec is None:
        return None
    places = list(spec.submodule_search_locations or filter(None, [spec.origin]))
    if not places or any(_is_home(Path(each).parent) for each in places):
        return None
    return places[0]


def _is_home(folder: str | Path) -> bool:
    return Path(folder, "headend", "packages.py").is_file()
