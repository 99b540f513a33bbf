"""The kinds of locomotive and car."""

from functools import cache, lru_cache
from pathlib import Path

from hal.files.toml_model import Document, Table, load
from onboard.units import LB_PER_TON

KLB_PER_DYNAMIC_AXLE = 10.0  # CSX glossary
_AC_STARTING_SHARE, _DC_STARTING_SHARE = 0.41, 0.28  # of the weight; ours, from the catalogue


class LocomotiveKind(Table):
    hp: float
    tons: float
    axles: int
    starting_klb: float
    ac: bool = False
    dynamic_axles: int = 0
    dynamic_klb: float | None = None
    extended_range: bool = True
    continuous_mph: float | None = None
    passenger: bool = False
    wind: float = 0.12
    generic: bool = False  # no model: the row gives its figures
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


@lru_cache(maxsize=4096)
def rerated(kind: str, tons: float, hp: float | None, dynamic_axles: int | None) -> Kind:
    """A kind of locomotive, with whichever of these figures a row gives for it."""
    spec, changes = kinds()[kind], dict[str, float | None]()
    if not isinstance(spec, LocomotiveKind):
        return spec
    if hp is not None:
        changes["hp"] = hp
    if dynamic_axles not in (None, spec.dynamic_axles):
        changes |= {"dynamic_axles": dynamic_axles, "dynamic_klb": None}
    if spec.generic:
        share = _AC_STARTING_SHARE if spec.ac else _DC_STARTING_SHARE
        changes["starting_klb"] = share * tons * LB_PER_TON / 1000
    return spec.model_copy(update=changes)
