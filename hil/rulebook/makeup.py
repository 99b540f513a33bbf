"""The figures of a consist that the rules turn on."""

from itertools import takewhile

from hil.files.consists.consist import EMPTY_UNDER_NET_TONS, Consist, Vehicle
from hil.files.consists.equipment import KLB_PER_DYNAMIC_AXLE, CarKind, LocomotiveKind
from hil.files.consists.report import FREIGHT_LOCOMOTIVE_MPH, PASSENGER_MPH, train_type_of

AC_COUNTS_AS_AXLES = 9  # CSX 5502 A
UNIT_TRAIN_CARS = 30  # ours


def is_empty(car: Vehicle) -> bool:
    carries_freight = not car.spec.passenger and car.kind != "caboose"
    return carries_freight and car.net_tons < EMPTY_UNDER_NET_TONS


def powered_axles(units: list[Vehicle]) -> int:
    return sum(AC_COUNTS_AS_AXLES if _rating(each).ac else each.axles for each in units)


def _rating(unit: Vehicle) -> LocomotiveKind:
    assert isinstance(unit.spec, LocomotiveKind)
    return unit.spec


def _dynamic_factor(unit: Vehicle) -> int:
    """CP 7.1 B and H."""
    if not unit.dynamic_axles:
        return 0
    if unit.own.dynamic_axles:  # a factor, like an axle, is 10 klb
        return round(_rating(unit).retarding_klb / KLB_PER_DYNAMIC_AXLE)
    if _rating(unit).ac and unit.axles > 4:
        return 10
    return 6 if unit.kind in ("sd40", "gp60") else 8 if unit.axles > 4 else 4


def _restricted_dynamic_klb(unit: Vehicle) -> float:
    """CP 7.6 allows 60 klb, or 500 amps, which we take as five sevenths of a DC unit's most."""
    if not unit.dynamic_axles:
        return 0.0
    most_klb = _rating(unit).retarding_klb
    return min(60.0, most_klb) if _rating(unit).ac else most_klb * 5 / 7


class Makeup:
    def __init__(self, consist: Consist) -> None:
        vehicles, self.consist = consist.vehicles, consist
        self.cars = [vehicles[index] for index in consist.car_indexes]
        self.head_end = list(takewhile(lambda each: each.role is not None, vehicles))
        lead = [each for each in self.head_end if each.working]
        self.type = train_type_of(consist)
        self.freight = bool(self.cars) and not consist.passenger
        self.powered_axles = powered_axles(lead)
        rear = list(takewhile(lambda each: each.role is not None, reversed(vehicles)))
        shoved = self.cars and any(each.role == "helper" for each in rear)
        self.helper_axles = powered_axles([each for each in rear if each.working]) if shoved else 0
        self.dynamic_axles = sum(each.dynamic_axles for each in lead)
        self.all_dynamic_axles = sum(each.dynamic_axles for each in vehicles)
        self.dynamic_factor = sum(map(_dynamic_factor, lead))
        self.restricted_dynamic_klb = sum(map(_restricted_dynamic_klb, vehicles))
        self.head_end_axles = sum(each.axles for each in self.head_end)
        self.horsepower = sum(_rating(each).hp for each in lead)
        self.all_horsepower = sum(_rating(each).hp for each in vehicles if each.working)
        self.has_dc_units = not all(_rating(each).ac for each in lead)
        self.knuckle_klb = min(each.knuckle_klb for each in vehicles)
        # CSX 5559 counts as trailing any locomotive that gives no dynamic brake.
        self.trailing_tons = sum(each.tons for each in vehicles if not each.dynamic_axles)
        operative = sum(not each.cut_out for each in self.cars)
        self.tons_per_brake = sum(each.tons for each in self.cars) / max(operative, 1)
        self._revenue_cars = [each for each in self.cars if each.kind != "caboose"]
        self.unit_train = len(self._revenue_cars) >= UNIT_TRAIN_CARS and all(
            isinstance(each.spec, CarKind) and each.spec.bulk and not is_empty(each)
            for each in self._revenue_cars
        )
        # CSX 5701, 5953: a brake valve in the rear third stands in for two-way telemetry.
        self.needs_telemetry = self.freight and not any(
            each.working for each in vehicles[2 * len(vehicles) // 3 :]
        )
        self.most_mph, self.speed_rule, self.speed_reason = min(self._speed_limits())

    def operative_percent(self, cut_out: int) -> float:
        """Each locomotive counts as a car (CSX 5002)."""
        return 100 - 100 * cut_out / len(self.consist.vehicles)

    def _speed_limits(self) -> list[tuple[float, str, str]]:
        """Each with its rule, and what it is for."""
        empties = {each.kind for each in self.cars if is_empty(each)}
        fast_empties = {"intermodal", "autorack"}
        loaded_box = any(each.kind == "boxcar" and not is_empty(each) for each in self.cars)
        freight_unit = not all(each.spec.passenger for each in self.head_end)
        limits = (
            (True, PASSENGER_MPH, "CSX 4350", "a passenger locomotive"),
            (freight_unit, FREIGHT_LOCOMOTIVE_MPH, "CSX 4350", "a road freight locomotive"),
            (len(self.consist.vehicles) == 1, 30, "CSX 4350", "a single unit without cars"),
            (self.unit_train, 50, "CSX 4400", "a loaded unit train"),
            (empties - fast_empties, 50, "CSX 4400", "empty cars"),
            (
                empties and {e.kind for e in self.cars} - fast_empties,
                60,
                "CSX 4400",
                "empty racks or flats",
            ),
            (loaded_box, 60, "CSX 4400", "loaded box cars"),
        )
        return [(mph, rule, reason) for applies, mph, rule, reason in limits if applies]
