"""A vehicle's weight, from its row's tons or its word for loaded or empty."""

from dataclasses import replace

from hil.files.consists.consist import EMPTY_UNDER_NET_TONS, Vehicle
from hil.files.consists.equipment import CarKind, LocomotiveKind
from hil.files.tables.sheet import Row, Sheet
from hil.files.tables.words import word

_LOADS = {
    "loaded": "l ld lds load loads full yes y true 1",
    "empty": "e mt mty emp empties residue res r no n false 0",
}
_LOAD_WORDS = {*_LOADS, *" ".join(_LOADS.values()).split()}
# These bounds are ours, and wide: they are to catch a slip, and pass every real car.
_HEAVIEST_TARE_SHARE, _HEAVIEST_TARE_EXTRA_TONS = 1.5, 10.0
_LIGHTEST_LADING_TONS = 3.0
_LONGEST_PLATFORM_FT, _USUAL_PLATFORM_FT = 100.0, 60.0
_OVERLOAD_SHARE = 1.1


def has_loads(sheet: Sheet) -> bool:
    return any(row.word("load_or_empty") for row in sheet.rows)


def holds_loads(heading: str, cells: list[str]) -> bool:
    """A column headed Load may hold the lading's name or its weight instead."""
    if word(heading) not in ("load", "loaded"):
        return True
    words = set(map(word, cells))
    amounts = any(each[:1].isdigit() for each in words - _LOAD_WORDS)
    named = words - _LOAD_WORDS - {""}
    says_loaded = words & {"loaded", *_LOADS["loaded"].split()}
    return bool(words & _LOAD_WORDS) and not amounts and bool(says_loaded or not named)


def weighed(vehicle: Vehicle, row: Row, loads: bool) -> Vehicle:
    """`loads` is whether the table says which cars are loaded."""
    spec = vehicle.spec
    if isinstance(spec, LocomotiveKind) or spec.passenger or vehicle.kind == "caboose":
        usual_tons = spec.tons if isinstance(spec, LocomotiveKind) else spec.loaded_tons
        known = loads and not (isinstance(spec, LocomotiveKind) and spec.generic)
        default = vehicle.own.loaded_tons or usual_tons if known else None
        return replace(vehicle, tons=row.number("tons", 10, 1000, default))
    load = row.choice("load_or_empty", _LOADS) if loads else None
    scale = vehicle.axles / spec.axles
    loaded_tons = vehicle.own.loaded_tons or spec.loaded_tons * scale
    usual = {"loaded": loaded_tons, "empty": min(spec.empty_tons * scale, loaded_tons)}
    car = replace(vehicle, tons=row.number("tons", 10, 1000, usual[load] if load else None))
    if car.own.loaded_tons and car.tons > _OVERLOAD_SHARE * loaded_tons:
        cause = f"it weighs {car.tons:g} tons, but its loaded_tons is {loaded_tons:g}"
        raise row.mistake(cause, "Give loaded_tons as the car's gross weight when full.")
    if load and not _could_be(load, car, spec):
        cause = f"this {car.kind} is marked {load}, but it weighs {car.tons:g} tons"
        remedy = f"Correct the load or the tons: {load}, it would weigh about {usual[load]:g}."
        raise row.mistake(cause, remedy)
    if load == "empty" and car.net_tons >= EMPTY_UNDER_NET_TONS:
        return replace(car, own=replace(car.own, empty_tons=car.tons))
    return car


def _could_be(load: str, car: Vehicle, spec: CarKind) -> bool:
    if car.own.loaded_tons and car.kind == "special":  # its tare is unknown
        share = car.tons / car.own.loaded_tons
        return share > 0.25 if load == "loaded" else share < 0.75
    if load == "loaded":
        in_bulk = spec.bulk or car.kind == "tank"
        return car.net_tons >= (EMPTY_UNDER_NET_TONS if in_bulk else _LIGHTEST_LADING_TONS)
    platforms = car.length_ft / _USUAL_PLATFORM_FT if car.length_ft > _LONGEST_PLATFORM_FT else 1
    heaviest_tons = min(
        _HEAVIEST_TARE_SHARE * spec.empty_tons + _HEAVIEST_TARE_EXTRA_TONS,
        (spec.empty_tons + spec.loaded_tons) / 2,
    )
    return car.tons <= heaviest_tons * max(car.axles / spec.axles, platforms)
