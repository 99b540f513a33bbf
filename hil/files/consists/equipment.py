"""The kinds of locomotive and car."""

import re
from functools import cache
from pathlib import Path

from hal.files.toml_model import Document, Table, load

KLB_PER_DYNAMIC_AXLE = 10.0  # CSX glossary


class LocomotiveKind(Table):
    hp: float
    axles: int
    starting_klb: float
    ac: bool = False
    dynamic_axles: int = 0
    dynamic_klb: float | None = None
    extended_range: bool = True
    continuous_mph: float | None = None
    passenger: bool = False
    wind: float = 0.12
    aliases: list[str] = []

    @property
    def retarding_klb(self) -> float:
        return self.dynamic_klb or self.dynamic_axles * KLB_PER_DYNAMIC_AXLE

    @property
    def dynamic_fade_mph(self) -> float:
        """Below this the dynamic brake weakens in proportion to speed."""
        return 2 if self.ac else 7 if self.extended_range else 22


class CarKind(Table):
    loaded_tons: float
    empty_tons: float
    wind: float
    axles: int = 4
    bulk: bool = False
    passenger: bool = False
    aliases: list[str] = []


Kind = LocomotiveKind | CarKind


class _Catalogue(Document):
    locomotive: dict[str, LocomotiveKind]
    car: dict[str, CarKind]


@cache
def kinds() -> dict[str, Kind]:
    catalogue = load(_Catalogue, Path(__file__).with_suffix(".toml"))
    return {**catalogue.car, **catalogue.locomotive}


def kind_named(spelling: str) -> str | None:
    """The kind that a user means, whatever its case, spaces, hyphens, maker or plural."""
    plain = _plain(spelling)
    bare = re.sub(r"^(ge|emd|gm|loaded|empty)|(locomotive|loco|car|wagon)?s?$", "", plain)
    return _spellings().get(plain) or _spellings().get(bare)


def _plain(spelling: str) -> str:
    return re.sub(r"[\s_/‐‑–-]", "", spelling.lower())


@cache
def _spellings() -> dict[str, str]:
    return {_plain(word): name for name, kind in kinds().items() for word in [name, *kind.aliases]}
