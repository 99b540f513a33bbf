"""Which kind of vehicle a row of a consist names."""

from hal.files.bad_input import BadInput, quoted
from hil.files.consists.equipment import LocomotiveKind, kinds
from hil.files.consists.names import (
    kind_coded,
    kind_named,
    nearest_car,
    nearest_model,
    sounds_like_a_locomotive,
    traction_named,
)
from hil.files.consists.row_figures import gives
from hil.files.tables.sheet import Row

_SERVICES = ("passenger", "intermodal")  # beside a locomotive's model, these name no car
_FLAT_CARS = {"flat", "intermodal", "autorack"}  # railroads call each by the others' names
_LIGHTEST_SHARE = 0.85  # of a locomotive's usual weight
_HEAVIEST_CAR_TONS = 158  # on four axles: 315,000 lb
_SURELY_A_SLIP = 0.85


def kind_of(row: Row, behind_cars: bool) -> str:
    """From whichever of its columns gives one."""
    texts = row.texts("kind")
    named = {text: kind for text in texts if (kind := _kind(row, text, behind_cars))}
    powered = [
        text
        for text in texts
        if (_is_locomotive(named[text]) if text in named else sounds_like_a_locomotive(text))
    ]
    if powered:
        named = {text: kind for text, kind in named.items() if text.lower() not in _SERVICES}
    if not named:
        return _described(row, powered or texts)
    (first, kind), *others = sorted(named.items(), key=lambda each: each[1] == "special")
    for text, other in others:
        if other not in (kind, "special") and not {kind, other} <= _FLAT_CARS:
            raise _disagreement(row, first, text)
    if powered and (cars := [text for text in named if text not in powered]):
        raise _disagreement(row, cars[0], powered[0])
    return kind


def _is_locomotive(kind: str) -> bool:
    return isinstance(kinds()[kind], LocomotiveKind)


def _has_role(row: Row) -> bool:
    return row.word("role") not in ("", "car")


def _disagreement(row: Row, one: str, other: str) -> BadInput:
    cause = f"its columns disagree on the kind: {quoted(one)} and {quoted(other)}"
    return row.mistake(cause, "Correct one of them.")


def _kind(row: Row, text: str, behind_cars: bool) -> str | None:
    """Some models are spelled like car type codes: C408 may be a C40-8, and C424 is an Alco."""
    kind, car = kind_named(text), kind_coded(text)
    if kind is None or car is None:
        return kind
    spec = kinds()[kind]
    if not isinstance(spec, LocomotiveKind):
        return None if gives(row, "hp") else car
    if _has_role(row) or gives(row, "hp"):
        return kind
    tons = row.number("tons", 10, 1000, default=0)
    if 0 < tons < _LIGHTEST_SHARE * spec.tons:
        return car
    like_a_car = not tons or (row.word("load_or_empty") and tons <= _HEAVIEST_CAR_TONS)
    if behind_cars and like_a_car:
        cause = f"{quoted(text)} could be a {kind} locomotive, or the type code of a {car}"
        raise row.mistake(cause, f"Write {kind} or {car}.")
    return kind


def _described(row: Row, texts: list[str]) -> str:
    """Equipment that we do not know is taken only with the figures that it needs."""
    if not texts:
        raise row.mistake("kind is missing", "Give a locomotive's model, or a kind of car.")
    if gives(row, "hp"):
        return "ac_unit" if "ac" in map(traction_named, texts) else "dc_unit"
    text = next((each for each in texts if any(map(str.isdigit, each))), texts[0])
    cause = f"unknown kind {quoted(text)}"
    if sounds_like_a_locomotive(text) or _has_role(row) or gives(row, "dynamic_axles"):
        near = nearest_model(text)
        ask = f"Did you mean {near!r}? If not," if near else "Give its model in full, or"
        raise row.mistake(cause, f"{ask} describe it in hp and dynamic_axles columns.")
    if gives(row, "loaded_tons") or gives(row, "braking_ratio"):
        if near := nearest_car(text, _SURELY_A_SLIP):
            raise row.mistake(cause, f"Did you mean {near!r}? If not, write special.")
        return "special"
    like_a_code = text[1:2].isdigit()
    if near := nearest_car(text) or (None if like_a_code else nearest_model(text)):
        raise row.mistake(cause, f"Did you mean {near!r}?")
    remedy = (
        "Give a locomotive's model, a kind of car or an AAR code; "
        "or describe it, a locomotive in an hp column and a car in loaded_tons."
    )
    raise row.mistake(cause, remedy)
