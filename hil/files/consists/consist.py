"""A train's make-up, head end first."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from hil.files.consists.equipment import CarKind, Kind, LocomotiveKind, kinds, rerated

Role = Literal["lead", "trail", "remote", "helper", "dead"]
STANDARD_KNUCKLE_KLB, BULK_KNUCKLE_KLB = 300.0, 400.0  # CP 10.2
EMPTY_UNDER_NET_TONS = 10.0  # ours


@dataclass(frozen=True)
class Figures:
    """What a row says of its own vehicle, in place of what is usual for the kind."""

    hp: float | None = None
    dynamic_axles: int | None = None
    loaded_tons: float | None = None
    empty_tons: float | None = None
    braking_ratio: float | None = None  # shoe force at 65 psi, as a share of the loaded weight


@dataclass(frozen=True)
class Vehicle:
    kind: str
    tons: float
    length_ft: float
    axles: int
    role: Role | None = None  # locomotives only
    cut_out: bool = False
    id: str = ""
    equipment: str = ""  # a name by which a territory may restrict its speed
    dynamic_cut_out: bool = False
    own: Figures = Figures()

    @property
    def spec(self) -> Kind:
        """Its kind, with the power and the dynamic brake that this one has."""
        dynamic_axles = 0 if self.dynamic_cut_out else self.own.dynamic_axles
        if self.own.hp is None and dynamic_axles is None:
            return kinds()[self.kind]
        return rerated(self.kind, self.tons, self.own.hp, dynamic_axles)

    @property
    def working(self) -> bool:
        """A locomotive that is not hauled dead."""
        return self.role not in (None, "dead")

    @property
    def dynamic_axles(self) -> int:
        spec = self.spec
        return spec.dynamic_axles if self.working and isinstance(spec, LocomotiveKind) else 0

    @property
    def knuckle_klb(self) -> float:
        standard = isinstance(spec := self.spec, CarKind) and not spec.bulk
        return STANDARD_KNUCKLE_KLB if standard else BULK_KNUCKLE_KLB

    @property
    def loaded_tons(self) -> float:
        """The weight for which its brakes are built."""
        spec = self.spec
        if isinstance(spec, LocomotiveKind) or spec.passenger:
            return self.tons
        return self.own.loaded_tons or max(self.tons, spec.loaded_tons * self.axles / spec.axles)

    @property
    def net_tons(self) -> float:
        spec = self.spec
        if not isinstance(spec, CarKind):
            return 0.0
        empty_tons = self.own.empty_tons or spec.empty_tons * self.axles / spec.axles
        return max(0.0, self.tons - empty_tons)


@dataclass(frozen=True)
class Consist:
    vehicles: tuple[Vehicle, ...]

    @cached_property
    def locomotives(self) -> int:
        return sum(vehicle.role is not None for vehicle in self.vehicles)

    @property
    def cars(self) -> int:
        return len(self.vehicles) - self.locomotives

    @cached_property
    def tons(self) -> float:
        return sum(vehicle.tons for vehicle in self.vehicles)

    @cached_property
    def length_ft(self) -> float:
        return sum(vehicle.length_ft for vehicle in self.vehicles)

    @property
    def axles(self) -> int:
        return sum(vehicle.axles for vehicle in self.vehicles)

    @cached_property
    def car_indexes(self) -> list[int]:
        """Where car 1, car 2 and so on stand among the vehicles."""
        return [index for index, vehicle in enumerate(self.vehicles) if vehicle.role is None]

    @property
    def standard_psi(self) -> float:
        return 110.0 if self.passenger else 90.0  # CSX 5004

    def from_other_end(self) -> "Consist":
        """The same train, led by its last vehicle."""
        vehicles: list[Vehicle] = []
        for vehicle in reversed(self.vehicles):
            role: Role = (
                "trail" if vehicles and vehicles[-1].role else "remote" if vehicles else "lead"
            )
            vehicles.append(replace(vehicle, role=role) if vehicle.working else vehicle)
        return Consist(tuple(vehicles))

    @cached_property
    def passenger(self) -> bool:
        """Passenger equipment throughout; with any freight car it runs as freight (CSX 5004)."""
        hauled = [self.vehicles[index] for index in self.car_indexes] or self.vehicles
        return all(vehicle.spec.passenger for vehicle in hauled)


def unit_train(
    cars: int,
    tons: float = 143,
    length_ft: float = 53,
    kind: str = "hopper",
    locomotives: int = 2,
) -> Consist:
    """AC4400s ahead of cars that are all alike."""
    power = [Vehicle("ac4400", 210, 73, 6, "trail" if n else "lead") for n in range(locomotives)]
    return Consist((*power, *[Vehicle(kind, tons, length_ft, 4)] * cars))
