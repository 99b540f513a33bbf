"""Reads a consist from CSV or a workbook."""

import re
from dataclasses import replace
from pathlib import Path
from typing import cast

from hal.files.bad_input import BadInput
from hil.files.consists.consist import Consist, Role, Vehicle
from hil.files.consists.equipment import LocomotiveKind, kinds
from hil.files.consists.left_columns import refuse_left_columns
from hil.files.consists.row_figures import dynamic_cut_out, figures_of
from hil.files.consists.row_kind import kind_of
from hil.files.consists.row_weight import has_loads, holds_loads, weighed
from hil.files.tables import vocabulary
from hil.files.tables.headings import Column
from hil.files.tables.loading import read_sheet
from hil.files.tables.sheet import Row, Sheet
from onboard.units import FT_IN_EACH, TONS_IN_EACH

MAX_VEHICLES = 2000
REQUIRED = ("kind", "length_ft")
COLUMNS = {
    "kind": Column(
        "car_kind car_type kind_car type_car vehicle_type vehicle_kind equipment_type type model "
        "aar_type vehicle aar aar_code aar_car_type car_type_code type_code aar_type_code "
        "mechanical_designation mech_designation mech_desig designation locomotive_model "
        "loco_model unit_model locomotive_type loco_type",
        several=True,
        words=vocabulary.KIND,
    ),
    "tons": Column(
        "gross gross_weight gross_wt weight_gross gross_tonnage gross_mass _ weight wt tonnage "
        "mass car_weight per_car weight_per_car",
        TONS_IN_EACH,
        numeric=True,
        words=vocabulary.WEIGHT,
    ),
    "length_ft": Column(
        "coupled_length length len lgth car_length outside_length length_per_car _",
        FT_IN_EACH,
        numeric=True,
        words=vocabulary.LENGTH,
    ),
    "count": Column(
        "quantity qty car_count number_cars no_cars num_cars cnt cars units amount",
        numeric=True,
        words=vocabulary.COUNT,
    ),
    "id": Column(
        "car_id reporting_mark car_number car_no unit_number equipment_id road_number", label=True
    ),
    "axles": Column("axle_count number_axles no_axles axle", numeric=True, words=vocabulary.AXLES),
    "brakes": Column("air_brakes brake_status brake air_brake", words=vocabulary.BRAKES),
    "role": Column("locomotive_role"),
    "equipment": Column(),
    "load_or_empty": Column(
        "l_e le e_l ld_mt mt_ld load_empty loaded_empty loaded_or_empty loaded load "
        "load_status l_e_status loaded_y_n loaded_yes_no",
        words=vocabulary.LOAD_OR_EMPTY,
        fits=holds_loads,
    ),
    "dynamic_brake": Column(
        "dynamic_brakes dynamic dynamics dyn_brake dyn_brakes dyn db dynamic_brake_status "
        "db_status dynamic_brake_cut_out dynamic_cut_out dyn_brake_cut_out db_cut_out dbco "
        "db_inop db_inoperative",
        words=vocabulary.DYNAMIC_BRAKE,
    ),
    "hp": Column("horsepower horse_power rated_hp", numeric=True, words=vocabulary.HORSEPOWER),
    "dynamic_axles": Column(
        "dynamic_brake_axles db_axles dyn_axles edba", numeric=True, words=vocabulary.DYNAMIC_AXLES
    ),
    "loaded_tons": Column(
        "loaded_weight",
        TONS_IN_EACH,
        words=vocabulary.LOADED_WEIGHT,
        numeric=True,
    ),
    "braking_ratio": Column(
        "braking_ratio brake_ratio net_braking_ratio nbr", {"percent": 1.0}, numeric=True
    ),
    "no": Column("number num n"),  # read only to be sure that it is not a count
}
_BRAKES = {
    "cut_in": "cutin in ok operative working yes y true",
    "cut_out": "cutout out c_o inoperative inop no n false",
}
_ROLES = {
    "lead": "leader leading",
    "trail": "trailing",
    "remote": "dp dpu distributed_power",
    "helper": "pusher",
    "dead": "dit dead_in_tow dead_in_consist",
}
_SHORTEST_LOCOMOTIVE_FT = 30
_HEAVIEST_FOUR_AXLE_TONS = 150
_PUT_IT_FIRST = "Put the lead locomotive first."


class NotLed(BadInput):
    """It may do for a cut, but not for a train."""


def load_consist(path: Path, led: bool = True) -> Consist:
    """One that is not `led` is a cut: it may begin with a car, and its locomotives are dead."""
    sheet, vehicles = read_sheet(path, COLUMNS, REQUIRED), list[Vehicle]()
    loads = has_loads(sheet)
    if "tons" not in sheet.units and not loads:
        raise sheet.missing("tons", ("kind", "tons", "length_ft"))
    _refuse_guesses(sheet)
    of_rows = []
    for row in sheet.rows:
        count = row.whole("count", 1, MAX_VEHICLES, default=1)
        if len(vehicles) + count > MAX_VEHICLES:
            limit = f"the train is over the limit of {MAX_VEHICLES:,} vehicles"
            raise row.mistake(limit, "Use fewer.")
        for _ in range(min(count, 2)):  # the first of a row may differ from the rest in its role
            vehicles.append(_vehicle(row, vehicles, loads, led))
        vehicles += vehicles[-1:] * (count - 2)
        of_rows.append(vehicles[-1])
    refuse_left_columns(sheet, of_rows)
    if not vehicles:
        raise BadInput("lists no vehicles", "Add a row for each, head end first.", path)
    judged = vehicles[:1] if led else vehicles  # a cut has no locomotive to judge by
    if (
        not sheet.units["length_ft"]
        and max(each.length_ft for each in judged) < _SHORTEST_LOCOMOTIVE_FT
    ):
        raise sheet.mistake(
            "the lengths have no unit, and look like metres", "Head them Length (m)."
        )
    return Consist(tuple(vehicles))


def _refuse_guesses(sheet: Sheet) -> None:
    weight, length = sheet.units.get("tons", "tons"), sheet.units["length_ft"]
    if not weight and length.startswith("m"):
        cause = "the lengths are metric, but the weights have no unit"
        raise sheet.mistake(cause, "Head them Weight (t), (kg) or (short tons).")
    if not length and re.search(r"tonne|metric|kg|kilo|^m?t$", weight):
        cause = "the weights are metric, but the lengths have no unit"
        raise sheet.mistake(cause, "Head them Length (m) or Length (ft).")
    values = [row.text("no") for row in sheet.rows]
    in_order = values == [str(n) for n in range(1, len(values) + 1)]
    if "count" not in sheet.units and not in_order:
        if all(each.isdigit() and len(each) < 4 for each in values):
            cause = "its column of numbers could count the cars, or name them"
            raise sheet.mistake(cause, "Head it count, or id.")


def _vehicle(row: Row, ahead: list[Vehicle], loads: bool, led: bool) -> Vehicle:
    kind = kind_of(row, behind_cars=bool(ahead) and ahead[-1].role is None)
    spec = kinds()[kind]
    role: Role | None = None
    if isinstance(spec, LocomotiveKind):
        role = _locomotive_role(row, ahead) if led else "dead"
    if role is None and led and not ahead:
        raise NotLed("the first vehicle is a car", _PUT_IT_FIRST, row.sheet.path, row.line)
    if role is None and row.word("role") not in ("", "car"):
        raise row.mistake("a car cannot have a role", "Leave role empty for cars.")
    vehicle = Vehicle(
        kind=kind,
        tons=0.0,
        length_ft=row.number("length_ft", 20, 400),
        axles=row.whole("axles", 2, 36, default=spec.axles),
        role=role,
        cut_out=row.choice("brakes", _BRAKES) == "cut_out",
        id=row.text("id"),
        equipment=row.word("equipment"),
        dynamic_cut_out=dynamic_cut_out(row, spec),
        own=figures_of(row, spec),
    )
    vehicle = weighed(vehicle, row, loads)
    generic = isinstance(spec, LocomotiveKind) and spec.generic
    if generic and not row.text("axles") and vehicle.tons <= _HEAVIEST_FOUR_AXLE_TONS:
        return replace(vehicle, axles=4)
    return vehicle


def _locomotive_role(row: Row, ahead: list[Vehicle]) -> Role:
    given = cast("Role | None", row.choice("role", _ROLES))
    if not ahead:
        if given not in (None, "lead"):
            raise row.mistake(f"the first locomotive cannot be {given}", "Make its role lead.")
        return "lead"
    behind_cars = ahead[-1].role is None
    if given == "lead" and any(vehicle.role is None for vehicle in ahead):
        raise row.mistake("a locomotive behind cars cannot lead", "Make it remote or helper.")
    if given in (None, "lead", "trail"):
        return "remote" if behind_cars else "trail"
    return given
