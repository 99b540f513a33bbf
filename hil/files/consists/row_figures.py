"""The figures that a row of a consist gives in place of its kind's."""

import re

from hil.files.consists.consist import Figures
from hil.files.consists.equipment import Kind, LocomotiveKind
from hil.files.tables.sheet import Row
from hil.files.tables.words import word

_NOT_GIVEN = ("", "n_a", "na", "none")
_NOT_EQUIPPED = "n_a na none not_equipped no n false 0"
_DYNAMIC_BRAKES = {
    "cut_in": "cutin in c_i ci ok on good operative operable operational working yes y true 1 "
    "enabled equipped e s extended extended_range standard",
    "cut_out": "cutout out c_o co dbco db_cut_out off inoperative inoperable inop not_working "
    f"failed defective bad_order b_o bo disabled isolated {_NOT_EQUIPPED}",
}
_YES_OR_NO = ("yes", "y", "true", "1", "no", "n", "false", "0")
_CUT_OUT_HEADING = re.compile(r"^(?!.*cut_?in|.*in_out).*(cut_?out|dbco|c_o$|inop)")
_LEAST_RATIO, _MOST_RATIO = 0.02, 0.4


def gives(row: Row, column: str) -> bool:
    """A roster fills a column that does not apply with a dash, N/A or zero."""
    return row.word(column) not in _NOT_GIVEN and bool(row.word(column).strip("0_"))


def dynamic_cut_out(row: Row, spec: Kind) -> bool:
    asks_if_out = _CUT_OUT_HEADING.search(word(row.sheet.headings.get("dynamic_brake", "")))
    ticked = bool(asks_if_out) and row.word("dynamic_brake") == "x"
    cut_out = ticked or row.choice("dynamic_brake", _DYNAMIC_BRAKES) == "cut_out"
    if asks_if_out and row.word("dynamic_brake") in _YES_OR_NO:
        cut_out = not cut_out
    if isinstance(spec, LocomotiveKind):
        return cut_out
    if cut_out and row.word("dynamic_brake") not in _NOT_EQUIPPED.split():
        remedy = "Leave dynamic_brake empty for cars; an air brake is cut out under brakes."
        raise row.mistake("a car has no dynamic brake to cut out", remedy)
    return False


def figures_of(row: Row, spec: Kind) -> Figures:
    loaded_tons = row.number("loaded_tons", 10, 1000) if gives(row, "loaded_tons") else None
    ratio = _braking_ratio(row) if gives(row, "braking_ratio") else None
    if not isinstance(spec, LocomotiveKind):
        for column in "hp", "dynamic_axles":
            if gives(row, column):
                raise row.mistake(f"a car cannot have {column}", f"Leave {column} empty for cars.")
        return Figures(loaded_tons=loaded_tons, braking_ratio=ratio)
    hp = None if row.word("hp") in _NOT_GIVEN else row.number("hp", 100, 15_000)
    axles = None
    if row.word("dynamic_axles"):
        axles = row.whole("dynamic_axles", 0, 24, default=0) if gives(row, "dynamic_axles") else 0
    return Figures(hp, axles, loaded_tons, braking_ratio=ratio)


def _braking_ratio(row: Row) -> float:
    """As a share or a percentage, whose ranges do not overlap."""
    given = row.number("braking_ratio", _LEAST_RATIO, 100 * _MOST_RATIO)
    in_percent = "%" in row.text("braking_ratio") or given > _MOST_RATIO
    ratio = given / 100 if in_percent else given
    if ratio < _LEAST_RATIO:
        remedy = (
            f"Give {_LEAST_RATIO} to {_MOST_RATIO}, or {_LEAST_RATIO:.0%} to {_MOST_RATIO:.0%}."
        )
        raise row.mistake(f"braking_ratio cannot be {row.text('braking_ratio')}", remedy)
    return ratio
